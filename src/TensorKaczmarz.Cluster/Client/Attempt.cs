using System.Diagnostics;
using TensorKaczmarz.Jobs;

namespace TensorKaczmarz.Cluster;

/// <summary>One try at one request on one worker, from the client's side.</summary>
internal sealed class Attempt
{
    // How long a cancelled attempt waits for the worker to hear of it. Failing that, the work's lease runs out.
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(2);

    private readonly ITaskGrain grain;
    private long lastHeard;

    public Attempt(Roster roster, WorkerInfo worker, int index, WorkRequest request, bool isRetry, CancellationToken token)
    {
        grain = roster.NewTask();
        Worker = worker;
        Index = index;
        Reply = RunAsync(() => grain.Start(roster.Version, request.ToText(), isRetry), token);
    }

    public WorkerInfo Worker { get; }

    public int Index { get; }

    /// <summary>Null if the attempt was lost or cancelled.</summary>
    public Task<Message?> Reply { get; }

    /// <summary>When the worker last answered, as a <see cref="Stopwatch"/> timestamp; 0 if it never took the request.</summary>
    public long LastHeard => Volatile.Read(ref lastHeard);

    private async Task<Message?> RunAsync(Func<Task> start, CancellationToken token)
    {
        try
        {
            await Roster.CallOn(Worker.Silo, start).WaitAsync(Roster.CallTimeout, token).ConfigureAwait(false);
            Volatile.Write(ref lastHeard, Stopwatch.GetTimestamp());
            int state = TaskState.Running;
            while (state == TaskState.Running)
            {
                state = await HearAsync(grain.Wait(), token).ConfigureAwait(false);
            }

            return state == TaskState.Lost ? null : await ReadAsync(state, token).ConfigureAwait(false);
        }
        catch (Exception error) when (token.IsCancellationRequested || Roster.IsLostCall(error, token))
        {
            return null;
        }
        finally
        {
            await EndAsync(waits: token.IsCancellationRequested).ConfigureAwait(false);
        }
    }

    private async Task<Message?> ReadAsync(int length, CancellationToken token)
    {
        var reply = new byte[length];
        int offset = 0;
        while (offset < length)
        {
            byte[] piece = await HearAsync(grain.Read(offset), token).ConfigureAwait(false);
            if (piece is [])
            {
                return null;
            }

            piece.CopyTo(reply, offset);
            offset += piece.Length;
        }

        return Message.FromBytes(reply);
    }

    private async Task<T> HearAsync<T>(Task<T> call, CancellationToken token)
    {
        T answer = await call.WaitAsync(Roster.CallTimeout, token).ConfigureAwait(false);
        Volatile.Write(ref lastHeard, Stopwatch.GetTimestamp());
        return answer;
    }

    private async Task EndAsync(bool waits)
    {
        Task ending = grain.End();
        ending.Ignore();
        if (waits)
        {
            await ending.WaitAsync(Farewell).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
