using System.Globalization;
using TensorKaczmarz.Checks;

namespace TensorKaczmarz;

/// <summary>
/// A point-spread function: the blur of a single point. It acts by true convolution, its origin is index ⌊n/2⌋ on each axis,
/// and it is scaled to sum to 1. Its axes are the data's leading ones, so a flat PSF acts on each frontal slice of a volume.
/// </summary>
public sealed class Psf
{
    private const double LargestSize = 2000;

    private readonly string name;

    private Psf(string name, int[] lengths, double[] values, double sigma = 0)
    {
        double sum = values.Sum();
        if (!values.All(double.IsFinite) || !(Math.Abs(sum) > 1e-6 * values.Sum(Math.Abs)))
        {
            throw new ArgumentException(
                values.All(double.IsFinite)
                    ? "The PSF sums to zero, so it erases the mean brightness and cannot be undone."
                    : "The PSF holds NaN or infinity."
            );
        }

        // A PSF that is scaled already keeps its bits, so a saved one restores exactly as before.
        (this.name, Lengths, Values, Sigma) = (
            name,
            lengths,
            Math.Abs(sum - 1) < 1e-9 ? values : [.. values.Select(value => value / sum)],
            sigma
        );
    }

    /// <summary>No blur, which makes restoring plain denoising.</summary>
    public static Psf None { get; } = new("none", [1], [1]);

    internal int[] Lengths { get; }

    internal double[] Values { get; }

    /// <summary>Above 0 for a Gaussian, whose array depends on the data's axes.</summary>
    internal double Sigma { get; }

    /// <summary>No real camera moves quite straight and steadily, so the restoration allows for error in such a PSF.</summary>
    internal bool IsMotion => name.StartsWith("motion:", StringComparison.Ordinal);

    /// <summary>A Gaussian of this deviation in samples, along every axis that the data has.</summary>
    public static Psf Gaussian(double sigma) => new(Named("gaussian", Size(sigma, nameof(sigma))), [1], [1], sigma);

    /// <summary>Defocus: equal weight on each pixel whose centre lies within the radius.</summary>
    public static Psf Disk(double radius)
    {
        int reach = (int)Size(radius, nameof(radius)),
            side = (2 * reach) + 1;
        return new(
            Named("disk", radius),
            [side, side],
            [
                .. Enumerable
                    .Range(0, side * side)
                    .Select(at =>
                        Math.Pow((at / side) - reach, 2) + Math.Pow((at % side) - reach, 2) <= radius * radius ? 1.0 : 0
                    ),
            ]
        );
    }

    /// <summary>A straight, steady move. Each pixel is weighted by the length of the path within it.</summary>
    /// <param name="length">In pixels.</param>
    /// <param name="degrees">Anticlockwise from the horizontal, as the picture is displayed.</param>
    public static Psf Motion(double length, double degrees)
    {
        (double sin, double cos) = double.SinCosPi(
            Setting.Require(degrees, double.IsFinite(degrees), nameof(degrees), "finite") / 180
        );
        int samples = 64 * (int)Math.Ceiling(Size(length, nameof(length)));
        (int Y, int X)[] path =
        [
            .. Enumerable
                .Range(0, samples)
                .Select(i => length * (((i + 0.5) / samples) - 0.5))
                .Select(along => ((int)Math.Round(-along * sin), (int)Math.Round(along * cos))),
        ];
        (int up, int across) = (path.Max(point => Math.Abs(point.Y)), path.Max(point => Math.Abs(point.X)));
        var values = new double[((2 * up) + 1) * ((2 * across) + 1)];
        Array.ForEach(path, point => values[((point.Y + up) * ((2 * across) + 1)) + point.X + across]++);
        return new(Named(Named("motion", length), degrees), [(2 * up) + 1, (2 * across) + 1], values);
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
            int[] axes = [.. data.Where(length => length > 1).OrderDescending().Take(2)];
            RequireFit(axes.All(length => length >= 4 * Sigma), shape);
            int reach = (int)Math.Ceiling(3.5 * Sigma);
            double[] line = [.. Enumerable.Range(-reach, (2 * reach) + 1).Select(at => Math.Exp(-at * at / (2 * Sigma * Sigma)))];
            double sum = line.Sum();
            return (
                [.. data.Select(length => length > 1 ? line.Length : 1)],
                data.Where(length => length > 1)
                    .Aggregate((double[])[1], (product, _) =>
                        [.. product.SelectMany(outer => line.Select(value => outer * value / sum))]
                    )
            );
        }

        // A single row or column of weights also serves a signal.
        int[] own = data.Length == 1 ? [.. Lengths.Where(length => length > 1)] : Lengths;
        int[] lengths = [.. own.Concat(Enumerable.Repeat(1, 3)).Take(data.Length)];
        RequireFit(
            own.Skip(data.Length).All(length => length == 1) && lengths.Zip(data).All(axis => axis.First <= axis.Second),
            shape
        );
        return (lengths, Values);
    }

    internal static Psf FromParts(string name, GridShape shape, double[] values, double sigma) =>
        sigma != 0 ? Gaussian(sigma)
        : shape.Size == values.Length ? new Psf(name, [.. shape.Lengths], values)
        : throw new ArgumentException($"{values.Length} values do not fill a {shape} PSF.", nameof(values));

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
