using System.Diagnostics;
using TensorKaczmarz.Jobs;

namespace TensorKaczmarz.Cluster;

/// <summary>
/// Deals one list of requests out to the workers as they have room. A request is in one place at a time: waiting, in one
/// attempt, or answered. A lost attempt is never looked at again, so each request is answered exactly once.
/// </summary>
internal sealed class Dispatch(Roster roster, IReadOnlyList<WorkRequest> requests, CancellationToken token) : IAsyncDisposable
{
    public const string LikelyCause = "What keeps the cluster's membership may be down: its first worker, or its Redis server.";

    // A request that was in hand at so many deaths may be their cause.
    private const int MostLosses = 3;

    // Statistics wait in memory for those before them, so no more than this many for each core are gathered ahead.
    private const int AheadPerCore = 8;

    private static readonly TimeSpan RosterInterval = TimeSpan.FromSeconds(1);

    // How long nothing may be heard of any request: if every call to the cluster is refused, and otherwise.
    private static readonly TimeSpan SilenceIfGone = TimeSpan.FromSeconds(12);
    private static readonly TimeSpan SilenceIfThere = TimeSpan.FromSeconds(60);

    private readonly CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(token);
    private readonly SortedSet<int> waiting = [.. Enumerable.Range(0, requests.Count)];
    private readonly List<Attempt> running = [];
    private readonly int[] losses = new int[requests.Count];
    private readonly bool[] wasTried = new bool[requests.Count];

    // Workers that have just lost an attempt. They get no more until Orleans has been asked about them again.
    private readonly HashSet<SiloAddress> resting = [];
    private Task<bool>? refresh;
    private long lastHeard = Stopwatch.GetTimestamp();
    private long lastRoster = Stopwatch.GetTimestamp();

    public bool IsDone => waiting.Count == 0 && running.Count == 0;

    /// <summary>Waits for something to happen, and gives the replies that have come. It leaves the workers busy.</summary>
    /// <exception cref="IOException">The cluster has been lost.</exception>
    public async Task<List<(int Index, Message Reply)>> NextAsync()
    {
        StartAttempts();
        refresh ??= RefreshAsync();
        await Task.WhenAny([refresh, .. running.Select(attempt => attempt.Reply)]).ConfigureAwait(false);
        token.ThrowIfCancellationRequested();

        lastHeard = running.Select(attempt => attempt.LastHeard).Append(lastHeard).Max();
        if (refresh.IsCompleted)
        {
            lastRoster = await refresh.ConfigureAwait(false) ? Stopwatch.GetTimestamp() : lastRoster;
            refresh = null;
            resting.Clear();
            RequireLife();
        }

        List<(int Index, Message Reply)> replies = [];
        foreach (Attempt attempt in running.FindAll(attempt => attempt.Reply.IsCompleted))
        {
            running.Remove(attempt);
            if ((await attempt.Reply.ConfigureAwait(false) ?? Retry(attempt)) is { } reply)
            {
                replies.Add((attempt.Index, reply));
            }
        }

        StartAttempts();
        return replies;
    }

    /// <summary>Stops what still runs on the workers.</summary>
    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync().ConfigureAwait(false);
        Task all = Task.WhenAll([refresh ?? Task.CompletedTask, .. running.Select(attempt => attempt.Reply)]);
        await all.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stop.Dispose();
    }

    // One more shard waits its turn on each worker, so that no core idles for a round trip. The last few go to whoever is free.
    private int RoomOn(WorkerInfo worker, WorkRequest request)
    {
        if (request.Weight() != Load.OneCore)
        {
            return 1;
        }

        bool isNearEnd = waiting.Count <= roster.Workers.Sum(one => one.Cores);
        return isNearEnd ? worker.Cores : worker.Cores + 1;
    }

    private async Task<bool> RefreshAsync()
    {
        await Task.Delay(RosterInterval, stop.Token).ConfigureAwait(false);
        return await roster.TryRefreshAsync(stop.Token).ConfigureAwait(false);
    }

    private void StartAttempts()
    {
        while (waiting.Count > 0 && !IsTooFarAhead(waiting.Min) && Idlest(requests[waiting.Min]) is { } worker)
        {
            int index = waiting.Min;
            waiting.Remove(index);
            running.Add(new Attempt(roster, worker, index, requests[index], wasTried[index], stop.Token));
            wasTried[index] = true;
        }
    }

    private bool IsTooFarAhead(int index)
    {
        int oldest = running.Select(attempt => attempt.Index).Append(index).Min();
        return requests[index] is GatherShard && index - oldest >= AheadPerCore * roster.Workers.Sum(worker => worker.Cores);
    }

    // Null if none has room.
    private WorkerInfo? Idlest(WorkRequest request)
    {
        ILookup<SiloAddress, Attempt> inHand = running.ToLookup(attempt => attempt.Worker.Silo);
        double Fullness(WorkerInfo worker) => (double)inHand[worker.Silo].Count() / RoomOn(worker, request);
        return roster.Workers.Where(worker => !resting.Contains(worker.Silo) && Fullness(worker) < 1).MinBy(Fullness);
    }

    // Puts a lost request back, or else gives the refusal that takes the place of its reply.
    private Message? Retry(Attempt attempt)
    {
        resting.Add(attempt.Worker.Silo);
        losses[attempt.Index] += attempt.LastHeard == 0 ? 0 : 1;
        if (losses[attempt.Index] < MostLosses)
        {
            waiting.Add(attempt.Index);
            return null;
        }

        string subject = requests[attempt.Index].Subject() ?? "The request";
        string cause = $"{MostLosses} workers were lost while they worked on it. It may need more memory than they have.";
        return Message.Refusal($"{subject}: {cause}");
    }

    private void RequireLife()
    {
        TimeSpan silence = Stopwatch.GetElapsedTime(lastHeard);
        bool isGone = !roster.MetSilence && silence > SilenceIfGone && Stopwatch.GetElapsedTime(lastRoster) > SilenceIfGone;
        if (isGone || silence > SilenceIfThere)
        {
            throw new IOException($"The cluster was lost: no answer for {silence.TotalSeconds:0} seconds. {LikelyCause}");
        }
    }
}
