using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>An array with gaps, in units where an ordinary entry is about 1.</summary>
internal sealed class TubalData
{
    // The centre and the size are measured on at most this many entries.
    private const int Sampled = 20_000;

    // Taking a centre away can add one to the rank, so it is done only where it is this many times the spread around it.
    private const double PlainOffset = 4;

    // A spike beyond this is no different from one at it, and its square is still a number.
    private const double Largest = 1e100;

    // The RMS residual of an exact fit, and what rounding adds to it for each unit of the centre.
    private const double ExactResidual = 1e-11;
    private const double Rounding = Precision.Epsilon;

    private readonly double centre;

    /// <param name="values">The entries, with NaN in the gaps.</param>
    /// <param name="lengths">The axes, of which the last runs fastest.</param>
    /// <param name="robust">Whether some entries may be outliers.</param>
    public TubalData(double[] values, int[] lengths, bool robust)
    {
        if (lengths.Aggregate(1L, (product, length) => product * length) != values.Length)
        {
            throw new ArgumentException($"{values.Length} values do not make a {string.Join('×', lengths)} array.");
        }

        if (!robust && Array.Exists(values, double.IsInfinity))
        {
            throw new ArgumentException("An entry is infinite. Make it a gap, or have it removed as an outlier.");
        }

        double[] finite = Array.FindAll(values, double.IsFinite);
        if (finite is [])
        {
            throw new ArgumentException("Every entry is missing, so there is nothing to go by.");
        }

        double[] sample = [.. Sampling.Spread(finite.Length, Math.Min(finite.Length, Sampled)).Select(at => finite[at])];
        Median = sample.Median();
        double[] measured = robust ? sample : finite;
        centre = Math.Abs(Median) / PlainOffset > SizeAround(Median, measured, robust) ? Median : 0;
        double size = SizeAround(centre, measured, robust);
        Unit = size > 0 ? size : Math.Max(Math.Abs(centre), double.Epsilon);
        Tolerance = ExactResidual + (Rounding * (Math.Abs(centre) / Unit));
        Lengths = lengths;
        IsRobust = robust;
        Values = Scaled(values);
    }

    public double[] Values { get; }

    public int[] Lengths { get; }

    public bool IsRobust { get; }

    /// <summary>The median entry, as it was given.</summary>
    public double Median { get; }

    /// <summary>What 1 stands for.</summary>
    public double Unit { get; }

    /// <summary>The RMS residual that counts as an exact fit.</summary>
    public double Tolerance { get; }

    public double[] Scaled(double[] values) =>
        Array.ConvertAll(values, value => Math.Clamp((value - centre) / Unit, -Largest, Largest));

    public void Unscale(Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = centre + (value * Unit);
        }
    }

    // The RMS distance from the centre, or else the median one. That leaves out a flat background, which would make it zero.
    private static double SizeAround(double centre, double[] values, bool robust)
    {
        double[] distances = Array.ConvertAll(values, value => Math.Abs(value - centre) / Math.Sqrt(values.Length));
        return robust ? distances.Where(distance => distance > 0).Median() * Math.Sqrt(values.Length) : Entrywise.Norm(distances);
    }
}
