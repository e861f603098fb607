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

    private Psf(string name, int[] lengths, double[] values)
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
        this.name = name;
    }

    /// <summary>No blur, which makes restoring plain denoising.</summary>
    public static Psf None { get; } = new("none", [1], [1]);

    /// <summary>A blur that is estimated from the picture. Where none is found, the picture is left unchanged.</summary>
    public static Psf Auto { get; } = new("auto", [1], [1]);

    internal int[] Lengths { get; }

    internal double[] Values { get; }

    /// <summary>For a Gaussian, whose array depends on the data: one deviation for all axes, or one for each.</summary>
    internal double[] Sigmas { get; private init; } = [];

    /// <summary>That of the deviations; empty for samples.</summary>
    internal string Unit { get; private init; } = "";

    /// <summary>Whether its first two axes are y and x even where the data has x first.</summary>
    internal bool NamesAxes { get; private init; }

    /// <summary>The name tells it, since that is what a saved model keeps.</summary>
    internal PsfOrigin Origin =>
        name.Split(':')[0] switch
        {
            "none" or "gaussian" or "disk" => PsfOrigin.Formula,
            "motion" => PsfOrigin.IdealPath,
            _ => PsfOrigin.Measured,
        };

    /// <summary>Whether it spreads along three axes, whatever the data.</summary>
    internal bool IsVolume => Lengths.Count(length => length > 1) == 3 || Sigmas is [_, _, > 0];

    /// <summary>A Gaussian of this deviation in samples, along every axis that the data has.</summary>
    public static Psf Gaussian(double sigma) => Gaussian([Size(sigma, nameof(sigma))]);

    /// <summary>A Gaussian with a deviation in samples for each axis. An axis that has none, or 0, is not blurred.</summary>
    /// <param name="sigmas">In the order of a PSF's axes. A single one serves every axis.</param>
    public static Psf Gaussian(IReadOnlyList<double> sigmas) => Gaussian(sigmas, "");

    /// <summary>A Gaussian in a physical unit, which the data's <see cref="NamedArray.Spacing"/> turns into samples.</summary>
    /// <param name="sigmas">In the order of a PSF's axes. A single one serves every axis.</param>
    /// <param name="unit">m, cm, mm, µm, um or nm; for a signal s, ms or µs; or empty for samples.</param>
    public static Psf Gaussian(IReadOnlyList<double> sigmas, string unit)
    {
        ArgumentNullException.ThrowIfNull(sigmas);
        ArgumentNullException.ThrowIfNull(unit);
        if (unit != "" && GaussianWidths.UnitOf(unit) is null)
        {
            throw new ArgumentException($"A Gaussian's unit is m, cm, mm, µm, um, nm, s, ms or µs, not '{unit}'.");
        }

        Setting.Require(sigmas.Count, sigmas.Count is >= 1 and <= 3, "The number of a Gaussian's widths", "1, 2 or 3");
        double[] widths = [.. sigmas.Select(sigma => Setting.NonNegative(sigma, nameof(sigma)))];
        Size(unit == "" ? widths.Max() : Math.Min(widths.Max(), LargestSize), "sigma");
        string list = string.Join(',', widths.Select(sigma => sigma.ToString(CultureInfo.InvariantCulture)));
        return new Psf($"gaussian:{list}{unit}", [1], [1]) { Sigmas = widths, Unit = unit };
    }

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

    /// <summary>The same PSF, given that its own axes, or a Gaussian's widths, are these.</summary>
    /// <param name="axes">One of <c>z</c>, <c>y</c> and <c>x</c> for each, such as <c>zyx</c>.</param>
    /// <exception cref="ArgumentException">The letters do not name its axes.</exception>
    public Psf WithAxes(string axes)
    {
        const string Own = "yxz";
        ArgumentNullException.ThrowIfNull(axes);
        if (this == Auto)
        {
            throw new ArgumentException("A PSF that is estimated has the picture's own axes, so it takes no letters.");
        }

        int rank = Sigmas is [] ? Lengths.Length : Sigmas.Length;
        if (axes.Length != rank || axes.Intersect(Own).Count() != rank)
        {
            throw new ArgumentException($"The PSF ({name}) takes {rank} of the letters z, y and x, each once, and not '{axes}'.");
        }

        string all = string.Concat(axes.Union(Own));
        return Reordered([.. Own.Select(letter => all.IndexOf(letter))]);
    }

    /// <summary>How the command line would name it.</summary>
    public override string ToString() => name;

    /// <summary>The array for data of this shape, with as many axes.</summary>
    internal (int[] Lengths, double[] Values) On(GridShape shape)
    {
        int[] data = [.. shape.Lengths];
        if (Sigmas is not [])
        {
            // A Gaussian's tails may overhang the data, and so may its core along the thinnest axis of a volume.
            double[] sigmas = SigmasOn(data);
            var longest = data.Zip(sigmas).OrderByDescending(axis => axis.First).Take(2);
            RequireFit(longest.All(axis => axis.First >= GaussianCore * axis.Second), shape);
            return PsfShapes.Gaussian(sigmas);
        }

        // A single row or column of weights also serves a signal.
        int[] own = data.Length == 1 ? [.. Lengths.Where(length => length > 1)] : Lengths;
        int[] padded = [.. own, 1, 1, 1];
        int[] lengths = padded[..data.Length];
        IEnumerable<int> room = data.Select((length, axis) => axis == 2 ? DeepestFor(length) : length);
        bool hasNoMoreAxes = padded[data.Length..].All(length => length == 1);
        RequireFit(hasNoMoreAxes && lengths.Zip(room).All(axis => axis.First <= axis.Second), shape);
        return (lengths, Values);
    }

    /// <summary>The depth of a PSF that reaches from the first of so many slices to the last, and back.</summary>
    internal static int DeepestFor(int slices) => (2 * slices) - 1;

    /// <summary>A Gaussian's deviation along each axis of some data. It is 0 along an axis of length 1.</summary>
    /// <exception cref="ArgumentException">It has a width for an axis that the data lacks.</exception>
    internal double[] SigmasOn(IReadOnlyList<int> data)
    {
        if (Sigmas.Skip(data.Count).Any(sigma => sigma > 0))
        {
            throw new ArgumentException($"The PSF ({name}) has more widths than the data ({string.Join('×', data)}) has axes.");
        }

        double Along(int axis) => Sigmas is [double only] ? only : Sigmas.ElementAtOrDefault(axis);
        return [.. data.Select((length, axis) => length > 1 ? Along(axis) : 0)];
    }

    /// <summary>Other weights under the same name.</summary>
    internal Psf With(int[] lengths, double[] values) => new(name, lengths, values);

    /// <summary>The axes in another order, each entry of which is an old axis, and from then on known by name.</summary>
    internal Psf Reordered(int[] order)
    {
        Psf turned = Sigmas is [] ? PsfFraming.Transposed(this, order) : this;
        double[] sigmas = Sigmas is [] ? [] : [.. order.Select(Sigmas.ElementAtOrDefault)];
        return new Psf(name, turned.Lengths, turned.Values) { Sigmas = sigmas, Unit = Unit, NamesAxes = true };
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
                $"The PSF ({name}) is larger than the data ({string.Join('×', shape.Lengths)}), or has more axes. "
                    + "If the data's axes were mistaken, give --axes (NamedArray.WithAxes), such as tc for a recording."
            );
        }
    }
}
