namespace TensorKaczmarz.Kernels;

/// <summary>
/// The size up to which a singular value counts as zero. Its exact value needs σmax, so it is worked out only when
/// the cheap <see cref="Bound"/> on it cannot settle a question.
/// </summary>
internal sealed class RankCutoff(double bound, Func<double> measure)
{
    private readonly Lazy<double> value = new(measure);

    public double Bound { get; } = bound;

    public double Value => value.Value;

    /// <summary>
    /// The cutoff as a share of σmax: NumPy's rule for bcirc(A), held above the round-off of tiny systems
    /// and below the condition numbers that tall ones can still resolve.
    /// </summary>
    public static double Relative(int rows, int columns, int depth) =>
        Math.Clamp(2.0 * ((depth / 2) + 1) * Math.Max(rows, columns) * Precision.Epsilon, 16 * Precision.Epsilon, 1e-11);

    public bool Drops(double singularValue) => !(singularValue > Bound || singularValue > Value);
}
