namespace TensorKaczmarz.Kernels;

/// <summary>
/// The token that this thread's kernels watch. A solve names it once, rather than handing it down through every product.
/// <see cref="Workers"/> looks at it before each item and passes it to the helpers, so only a loop that runs long
/// within one item needs a <see cref="Check"/> of its own.
/// </summary>
internal static class Cancellation
{
    [ThreadStatic]
    private static CancellationToken token;

    public static CancellationToken Token => token;

    /// <summary>Makes this thread's kernels watch a token, in place of any other, until the scope ends.</summary>
    public static Scope Watch(CancellationToken watched)
    {
        var scope = new Scope(token);
        token = watched;
        return scope;
    }

    /// <exception cref="OperationCanceledException">The watched token is cancelled.</exception>
    public static void Check() => token.ThrowIfCancellationRequested();

    public readonly struct Scope(CancellationToken previous) : IDisposable
    {
        public void Dispose() => token = previous;
    }
}
