using Orleans.Runtime.Placement;

namespace TensorKaczmarz.Cluster;

/// <summary>The workers among the silos that Orleans holds to be alive.</summary>
internal sealed class Roster(IGrainFactory grains, string version)
{
    /// <summary>A call that a live worker answers at once is given up after this long.</summary>
    public static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(8);

    private const int MostKeys = 3;

    // Null for a silo that is no worker.
    private readonly Dictionary<SiloAddress, WorkerInfo?> known = [];
    private long key;

    public IReadOnlyList<WorkerInfo> Workers { get; private set; } = [];

    /// <summary>Whether the last refresh met silence, as while Orleans has yet to give a frozen worker up.</summary>
    public bool MetSilence { get; private set; }

    public string Version => version;

    /// <summary>Whether an error means that a call did not get through, or that its answer did not.</summary>
    public static bool IsLostCall(Exception error, CancellationToken token) =>
        !token.IsCancellationRequested && error is OrleansException or TimeoutException or OperationCanceledException;

    /// <summary>Makes the first call to a new grain, which Orleans places on this silo if that is alive.</summary>
    public static Task CallOn(SiloAddress silo, Func<Task> call)
    {
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        try
        {
            return call();
        }
        finally
        {
            RequestContext.Remove(IPlacementDirector.PlacementHintKey);
        }
    }

    public ITaskGrain NewTask() => grains.GetGrain<ITaskGrain>(Guid.NewGuid());

    /// <summary>Asks Orleans again. False if the cluster did not answer. One call may run at a time.</summary>
    /// <exception cref="NotSupportedException">A worker is of another version.</exception>
    public async Task<bool> TryRefreshAsync(CancellationToken token)
    {
        if (await AskOrleansAsync(token).ConfigureAwait(false) is not { } silos)
        {
            return false;
        }

        SiloAddress[] strangers = [.. silos.Keys.Except(known.Keys)];
        IEnumerable<Task<(bool, WorkerInfo?)>> meetings = strangers.Select(silo => MeetAsync(silo, token));
        (bool Answered, WorkerInfo? Info)[] answers = await Task.WhenAll(meetings).ConfigureAwait(false);
        foreach ((SiloAddress silo, (bool answered, WorkerInfo? info)) in strangers.Zip(answers))
        {
            if (answered)
            {
                known[silo] = info;
            }
        }

        Workers = [.. silos.Keys.Order().Select(known.GetValueOrDefault).OfType<WorkerInfo>()];
        return true;
    }

    // Each key's calls keep to one gateway. If that has frozen, another key is likely to get another.
    private async Task<Dictionary<SiloAddress, SiloStatus>?> AskOrleansAsync(CancellationToken token)
    {
        MetSilence = false;
        for (int tries = 0; tries < MostKeys; tries++)
        {
            try
            {
                Task<Dictionary<SiloAddress, SiloStatus>> asking = grains.GetGrain<IManagementGrain>(key).GetHosts(true, token);
                return await asking.WaitAsync(CallTimeout / MostKeys, token).ConfigureAwait(false);
            }
            catch (Exception error) when (!token.IsCancellationRequested && error is not OutOfMemoryException)
            {
                // The membership's own store may have failed, with errors of any kind.
                MetSilence |= error is TimeoutException;
                key++;
            }
        }

        return null;
    }

    private async Task<(bool Answered, WorkerInfo? Info)> MeetAsync(SiloAddress silo, CancellationToken token)
    {
        try
        {
            var describing = (Task<string?>)CallOn(silo, NewTask().Describe);
            if (await describing.WaitAsync(CallTimeout, token).ConfigureAwait(false) is not string text)
            {
                return (true, null);
            }

            // If the silo has just gone, another answers in its place.
            WorkerInfo info = WorkerInfo.Parse(text, silo, version);
            return (info.Silo.Equals(silo), info);
        }
        catch (Exception error) when (IsLostCall(error, token))
        {
            return (false, null);
        }
    }
}
