using System.Net;
using TensorKaczmarz.Jobs;

namespace TensorKaczmarz.Cluster;

/// <summary>Runs a silo's requests under its root, as many at once as it has room for.</summary>
internal sealed class WorkerService(string root) : IDisposable
{
    private readonly Storage storage = Storage.Under(root);
    private readonly SemaphoreSlim cores = new(Environment.ProcessorCount);

    // Restoring a file uses every core, and may use most of the memory.
    private readonly SemaphoreSlim machine = new(1);

    public string Version { get; init; } = WorkerInfo.ThisVersion;

    public IPEndPoint? Keeper { get; init; }

    public async Task<byte[]> AnswerAsync(string version, string text, bool isRetry, CancellationToken token)
    {
        if (version != Version)
        {
            return Message.Refusal(WorkerInfo.Mismatch("The client", version, Version)).ToBytes();
        }

        try
        {
            return (await RunWhenFreeAsync(WorkRequest.Parse(text), isRetry, token).ConfigureAwait(false)).ToBytes();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // Another worker would fail in the same way, so this is the reply.
            return Message.Refusal($"The worker failed: {error.Message}").ToBytes();
        }
    }

    public void Dispose()
    {
        cores.Dispose();
        machine.Dispose();
    }

    private async Task<Message> RunWhenFreeAsync(WorkRequest request, bool isRetry, CancellationToken token)
    {
        SemaphoreSlim? room = request.Weight() switch
        {
            Load.OneCore => cores,
            Load.EveryCore => machine,
            _ => null,
        };
        await (room?.WaitAsync(token) ?? Task.CompletedTask).ConfigureAwait(false);
        try
        {
            // On a thread of its own, so that Orleans's pool stays free to answer its probes.
            Message Answer() => storage.Answer(request, isRetry, token);
            Task<Message> work = Task.Factory.StartNew(Answer, token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            return await work.ConfigureAwait(false);
        }
        finally
        {
            room?.Release();
        }
    }
}
