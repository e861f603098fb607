namespace TensorKaczmarz.Kernels;

/// <summary>
/// The size up to which a singular value counts as zero. Its exact value needs σmax, so it is worked out only when
/// the cheap <see cref="Bound"/> on it cannot settle a question.
/// </summary>
internal sealed class RankCutoff(double bound, Func<double> measure)
{
    // The relative cutoff is held above the round-off of tiny systems,
    // and below the condition numbers that tall ones can still resolve.
    private const double SmallestRelative = 16 * Precision.Epsilon;
    private const double LargestRelative = 1e-11;

    private readonly Lazy<double> value = new(measure);

    /// <summary>Drops nothing but zero itself.</summary>
    public static RankCutoff None { get; } = new(0, () => 0);

    public double Bound { get; } = bound;

    public double Value => value.Value;

    /// <summary>The cutoff as a share of σmax: NumPy's rule for bcirc(A), within limits.</summary>
    public static double Relative(int rows, int columns, int depth)
    {
        int frequencies = (depth / 2) + 1;
        double size = 2.0 * frequencies * Math.Max(rows, columns);
        return Math.Clamp(size * Precision.Epsilon, SmallestRelative, LargestRelative);
    }

    /// <summary>Whether a singular value counts as zero, as NaN does.</summary>
    public bool Drops(double singularValue)
    {
        bool kept = singularValue > Bound || singularValue > Value;
        return !kept;
    }
}
