using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Concurrency;
using Orleans.Placement;

namespace TensorKaczmarz.Cluster;

/// <summary>Holds one attempt. It cannot move, since its work is a thread of this silo.</summary>
[Reentrant]
[Immovable]
[RandomPlacement]
[GrainType("tkz.task")]
internal sealed class TaskGrain(ILocalSiloDetails silo, IServiceProvider services) : Grain, ITaskGrain, IDisposable
{
    private const int PieceLength = 1 << 22;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    // Work that no client has asked after for this long is stopped, as after a client has been killed.
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(10);

    private readonly WorkerService? worker = services.GetService<WorkerService>();
    private readonly CancellationTokenSource stop = new();
    private Task<byte[]>? work;

    public Task<string?> Describe()
    {
        DeactivateOnIdle();
        if (worker is null)
        {
            return Task.FromResult<string?>(null);
        }

        IPEndPoint? gateway = silo.GatewayAddress?.Endpoint;
        var info = new WorkerInfo(worker.Version, silo.SiloAddress, gateway, Environment.ProcessorCount, worker.Keeper);
        return Task.FromResult<string?>(info.ToText());
    }

    public Task Start(string version, string request, bool isRetry)
    {
        if (worker is not null && work is null)
        {
            stop.CancelAfter(Lease);
            CancellationToken token = stop.Token;
            work = Task.Run(() => worker.AnswerAsync(version, request, isRetry, token), token);
        }

        return Task.CompletedTask;
    }

    public async Task<int> Wait()
    {
        if (work is null)
        {
            DeactivateOnIdle();
            return TaskState.Lost;
        }

        stop.CancelAfter(Lease);
        await Task.WhenAny(work, Task.Delay(LongestWait));
        if (!work.IsCompleted)
        {
            return TaskState.Running;
        }

        return work.IsCompletedSuccessfully ? (await work).Length : TaskState.Lost;
    }

    public async Task<byte[]> Read(int offset)
    {
        byte[] reply = work is { IsCompletedSuccessfully: true } ? await work : [];
        return reply[Math.Min(offset, reply.Length)..Math.Min(offset + PieceLength, reply.Length)];
    }

    public Task End()
    {
        DeactivateOnIdle();
        return stop.CancelAsync();
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => stop.CancelAsync();

    public void Dispose() => stop.Dispose();
}
