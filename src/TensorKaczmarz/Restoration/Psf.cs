using System.Globalization;
using TensorKaczmarz.Checks;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz;

/// <summary>
/// A point-spread function: the blur of a single point. It acts by true convolution, its origin is index ⌊n/2⌋ on each axis,
/// and it is scaled to sum to 1. Its first two axes are the data's y and x, in the order that the data has them, and its third
/// is z. So a flat PSF acts on each slice of a volume.
/// </summary>
public sealed class Psf
{
    private const double LargestSize = 2000;
    private const double LeastSumOverMagnitude = 1e-6;
    private const double SumRoundOff = 1e-9;

    // The core of a Gaussian, which must fit in the data, is this many deviations wide.
    private const double GaussianCore = 4;

    private readonly string name;

    private Psf(string name, int[] lengths, double[] values, double sigma = 0)
    {
        if (!values.All(double.IsFinite))
        {
            throw new ArgumentException("The PSF holds NaN or infinity.");
        }

        double sum = values.Sum();
        if (!(Math.Abs(sum) > LeastSumOverMagnitude * values.Sum(Math.Abs)))
        {
            throw new ArgumentException("The PSF sums to zero, so it erases the mean brightness and cannot be undone.");
        }

        // A PSF that is scaled already keeps its bits, so a saved one restores exactly as before.
        bool scaled = Math.Abs(sum - 1) < SumRoundOff;
        Values = scaled ? values : [.. values.Select(value => value / sum)];
        Lengths = lengths;
        Sigma = sigma;
        this.name = name;
    }

    /// <summary>No blur, which makes restoring plain denoising.</summary>
    public static Psf None { get; } = new("none", [1], [1]);

    internal int[] Lengths { get; }

    internal double[] Values { get; }

    /// <summary>Above 0 for a Gaussian, whose array depends on the data's axes.</summary>
    internal double Sigma { get; }

    /// <summary>The name tells it, since that is what a saved model keeps.</summary>
    internal PsfOrigin Origin =>
        name.Split(':')[0] switch
        {
            "none" or "gaussian" or "disk" => PsfOrigin.Formula,
            "motion" => PsfOrigin.IdealPath,
            _ => PsfOrigin.Measured,
        };

    /// <summary>Whether it is an array that spreads along three axes.</summary>
    internal bool IsVolume => Lengths.Count(length => length > 1) == 3;

    /// <summary>A Gaussian of this deviation in samples, along every axis that the data has.</summary>
    public static Psf Gaussian(double sigma) => new(Named("gaussian", Size(sigma, nameof(sigma))), [1], [1], sigma);

    /// <summary>Defocus: equal weight on each pixel whose centre lies within the radius.</summary>
    public static Psf Disk(double radius)
    {
        (int[] lengths, double[] values) = PsfShapes.Disk(Size(radius, nameof(radius)));
        return new Psf(Named("disk", radius), lengths, values);
    }

    /// <summary>A straight, steady move. Each pixel is weighted by the length of the path within it.</summary>
    /// <param name="length">In pixels.</param>
    /// <param name="degrees">Anticlockwise from the horizontal, as the picture is displayed.</param>
    public static Psf Motion(double length, double degrees)
    {
        Setting.Require(degrees, double.IsFinite(degrees), nameof(degrees), "finite");
        (int[] lengths, double[] values) = PsfShapes.Motion(Size(length, nameof(length)), degrees);
        return new Psf(Named(Named("motion", length), degrees), lengths, values);
    }

    /// <summary>A PSF of your own, with the last index running fastest. Without lengths it has one axis.</summary>
    /// <exception cref="ArgumentException">It sums to zero, or is not finite.</exception>
    public static Psf FromArray(ReadOnlySpan<double> values, params int[] lengths)
    {
        var shape = new GridShape(lengths is null or [] ? [values.Length] : lengths);
        return FromParts($"a {shape} array", shape, values.ToArray(), 0);
    }

    /// <summary>A flat PSF of your own, indexed [row, column].</summary>
    /// <exception cref="ArgumentException">It sums to zero, or is not finite.</exception>
    public static Psf FromArray(double[,] values) =>
        FromArray(Tensor3.FromArray(values).Values, values.GetLength(0), values.GetLength(1));

    /// <summary>How the command line would name it.</summary>
    public override string ToString() => name;

    /// <summary>The array for data of this shape, with as many axes.</summary>
    internal (int[] Lengths, double[] Values) On(GridShape shape)
    {
        int[] data = [.. shape.Lengths];
        if (Sigma > 0)
        {
            // A Gaussian's tails may overhang the data, and so may its core along the thinnest axis of a volume.
            IEnumerable<int> longest = data.Where(length => length > 1).OrderDescending().Take(2);
            RequireFit(longest.All(length => length >= GaussianCore * Sigma), shape);
            return PsfShapes.Gaussian(Sigma, data);
        }

        // A single row or column of weights also serves a signal.
        int[] own = data.Length == 1 ? [.. Lengths.Where(length => length > 1)] : Lengths;
        int[] padded = [.. own, 1, 1, 1];
        int[] lengths = padded[..data.Length];
        bool hasNoMoreAxes = padded[data.Length..].All(length => length == 1);
        RequireFit(hasNoMoreAxes && lengths.Zip(data).All(axis => axis.First <= axis.Second), shape);
        return (lengths, Values);
    }

    internal static Psf FromParts(string name, GridShape shape, double[] values, double sigma)
    {
        if (sigma != 0)
        {
            return Gaussian(sigma);
        }

        if (shape.Size != values.Length)
        {
            throw new ArgumentException($"{values.Length} values do not fill a {shape} PSF.", nameof(values));
        }

        return new Psf(name, [.. shape.Lengths], values);
    }

    private static string Named(string kind, double size) => string.Create(CultureInfo.InvariantCulture, $"{kind}:{size}");

    private static double Size(double size, string name) =>
        Setting.Require(size, size is > 0 and <= LargestSize, name, $"above 0 and at most {LargestSize}");

    private void RequireFit(bool fits, GridShape shape)
    {
        if (!fits)
        {
            throw new ArgumentException(
                $"The PSF ({name}) is larger than the data ({string.Join('×', shape.Lengths)}), or has more axes."
            );
        }
    }
}
