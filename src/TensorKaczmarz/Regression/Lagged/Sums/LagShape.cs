namespace TensorKaczmarz.Regression;

/// <summary>
/// The window of a filter. Its values lie row after row with the newest first, so the window for the target at time t
/// starts with the inputs at t + Future, and ends with those at t − Past.
/// </summary>
internal readonly record struct LagShape(int Inputs, int Outputs, int Past, int Future)
{
    public int Taps => Past + Future + 1;

    /// <summary>The values in a window.</summary>
    public int Size => Taps * Inputs;

    /// <summary>The values that a window shares with the next.</summary>
    public int Overlap => Size - Inputs;

    /// <summary>Where the inputs at time t start.</summary>
    public int Present => Future * Inputs;

    /// <summary>Where a window that lies within this one starts.</summary>
    public int StartOf(LagShape inner) => (Future - inner.Future) * Inputs;

    public LagShape WithLags(int past, int future) => new(Inputs, Outputs, past, future);
}
