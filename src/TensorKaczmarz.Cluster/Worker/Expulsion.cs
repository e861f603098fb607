namespace TensorKaczmarz.Cluster;

/// <summary>Learns that Orleans has given this silo up, where by default it would abort the whole process.</summary>
internal sealed class Expulsion : IFatalErrorHandler
{
    private readonly TaskCompletionSource happened = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Happened => happened.Task;

    public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
        happened.TrySetResult();
}
