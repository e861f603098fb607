namespace TensorKaczmarz.Restoration;

/// <summary>An array with a value in every gap.</summary>
/// <param name="Values">In the data's units. Only those in the gaps are meant to be used.</param>
/// <param name="Method">How they were found, in words.</param>
/// <param name="Error">The RMS error on hidden entries, in the data's units, or null if none were hidden.</param>
/// <param name="RelativeError">The same over the data's deviation.</param>
internal sealed record CompletedArray(double[] Values, string Method, double? Error, double? RelativeError)
{
    /// <summary>False if a fit of low tubal rank was used although it had not come to rest.</summary>
    public bool Converged { get; init; } = true;

    /// <summary>The share of the gaps that lie in holes much larger than any that was hidden.</summary>
    public double UntestedShare { get; init; }
}
