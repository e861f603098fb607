using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.IO;

/// <summary>Lets a token stop the readers and writers, which take none, and the models that their rows stream through.</summary>
internal static class FileCancellation
{
    /// <summary>Watches a token on this thread, until the scope is disposed on it.</summary>
    public static IDisposable Watch(CancellationToken token) => Cancellation.Watch(token);

    /// <exception cref="OperationCanceledException">The watched token is cancelled.</exception>
    public static void Check() => Cancellation.Check();
}
