namespace TensorKaczmarz.Cluster;

/// <summary>
/// One attempt at one request, on one worker. Only text, numbers and bytes cross it.
/// <see cref="Describe"/> must never change, so that any two versions can tell that they differ.
/// </summary>
[Alias("tkz.task")]
internal interface ITaskGrain : IGrainWithGuidKey
{
    /// <summary>A <see cref="WorkerInfo"/> as text; null on a silo that is no worker.</summary>
    [Alias("describe")]
    Task<string?> Describe();

    /// <summary>Begins the work, which goes on for as long as <see cref="Wait"/> keeps being called.</summary>
    [Alias("start")]
    Task Start(string version, string request, bool isRetry);

    /// <summary>Waits a moment, and gives the reply's length in bytes, or one of <see cref="TaskState"/>.</summary>
    [Alias("wait")]
    Task<int> Wait();

    /// <summary>A piece of the reply, small enough for any silo's limit on a message.</summary>
    [Alias("read")]
    Task<byte[]> Read(int offset);

    /// <summary>Stops the work if it still runs, and forgets it.</summary>
    [Alias("end")]
    Task End();
}

internal static class TaskState
{
    public const int Running = -1;

    /// <summary>The worker that had it has died or is stopping.</summary>
    public const int Lost = -2;
}
