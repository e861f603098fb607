using System.Collections.ObjectModel;
using System.Numerics;
using TensorKaczmarz.Checks;
using TensorKaczmarz.Data;

namespace TensorKaczmarz;

/// <summary>
/// An array that knows what its axes mean. Readers return one, restorers take it, and writers put it back.
/// The last index runs fastest.
/// </summary>
public sealed class NamedArray
{
    private readonly int[] lengths;

    /// <summary>Names the axes of some values. They are not copied.</summary>
    /// <param name="values">The values, with the last index running fastest.</param>
    /// <param name="axes">
    /// A letter for each axis: <c>t</c> for time, <c>z</c> for depth, <c>y</c> for rows, <c>x</c> for columns, <c>c</c> for
    /// channels, and <c>n</c> for independent items. Only <c>n</c> may repeat.
    /// </param>
    /// <param name="lengths">The length of each axis.</param>
    /// <exception cref="ArgumentException">The letters, the lengths and the values do not fit one another.</exception>
    public NamedArray(double[] values, string axes, params int[] lengths)
        : this(new Samples<double>(values), axes, lengths) { }

    /// <inheritdoc cref="NamedArray(double[], string, int[])"/>
    public NamedArray(float[] values, string axes, params int[] lengths)
        : this(new Samples<float>(values), axes, lengths) { }

    internal NamedArray(Samples samples, string axes, int[] lengths)
    {
        ArgumentNullException.ThrowIfNull(lengths);
        double size = lengths.Aggregate(1.0, (product, length) => product * length);
        if (lengths.Length == 0 || lengths.Any(length => length < 1))
        {
            throw new ArgumentException(
                $"[{string.Join(", ", lengths)}] is no shape: it takes positive lengths.",
                nameof(lengths)
            );
        }

        if (size != samples.Count)
        {
            throw new ArgumentException($"{samples.Count} values do not fill the shape {string.Join('×', lengths)}.");
        }

        Axes = AxisLetters.Checked(axes, lengths);
        Samples = samples;
        this.lengths = [.. lengths];
    }

    /// <summary>A letter for each axis, such as <c>yxc</c> for a colour picture.</summary>
    public string Axes { get; }

    /// <summary>Whether the letters are a guess from the lengths, because the file does not name its axes.</summary>
    public bool AxesAreGuessed { get; internal init; }

    /// <summary>The length of each axis.</summary>
    public IReadOnlyList<int> Lengths => Array.AsReadOnly(lengths);

    /// <summary>The voxel size or the sampling interval, by the letter of each axis for which it is known.</summary>
    public IReadOnlyDictionary<char, Spacing> Spacing { get; init; } = ReadOnlyDictionary<char, Spacing>.Empty;

    /// <summary>A name for each channel, or none if they are not known.</summary>
    public IReadOnlyList<string> ChannelNames { get; init; } = [];

    /// <summary>
    /// Whether each channel has a brightness and a noise of its own, as a microscope's do, and so is deblurred alone.
    /// Otherwise the channels are like the colours of a photo.
    /// </summary>
    public bool ChannelsHaveOwnLevels { get; init; }

    /// <summary>
    /// The deviation of the error that storing left in the values, by rounding or JPEG compression. Deblurring never takes the
    /// noise to be less.
    /// </summary>
    public double NoiseFloor
    {
        get;
        init => field = Setting.NonNegative(value, nameof(NoiseFloor));
    }

    /// <summary>The least and the greatest value that the file can store. It is null for floating point.</summary>
    public (double Lowest, double Highest)? Range { get; init; }

    internal Samples Samples { get; }

    /// <summary>Whether the first axis runs over all the pages of a TIFF. Writers often mislabel that one.</summary>
    internal bool FirstAxisIsPages { get; init; }

    /// <summary>
    /// The values that a number which a user names may have become, by its file's precision and scale. The likeliest is first.
    /// </summary>
    internal Func<double, double[]>? ReadingsOf { get; init; }

    /// <summary>The value at one index on each axis.</summary>
    public double this[params int[] index]
    {
        get => Samples[PlaceOf(index)];
        set => Samples[PlaceOf(index)] = value;
    }

    /// <summary>The same values, shared rather than copied, under other letters. Each axis keeps its spacing.</summary>
    /// <exception cref="ArgumentException">The letters do not name these axes.</exception>
    public NamedArray WithAxes(string axes) => Renamed(axes, guessed: false);

    /// <summary>A copy with values of its own.</summary>
    public NamedArray Clone() => Like(Samples.Clone(), Axes, AxesAreGuessed, FirstAxisIsPages);

    /// <summary>A copy of the values, with the last index running fastest.</summary>
    public double[] ToArray()
    {
        var values = new double[Samples.Count];
        Samples.Read(0, 1, values);
        return values;
    }

    /// <summary>The lengths and the letters.</summary>
    public override string ToString() => $"{string.Join('×', lengths)} ({Axes})";

    /// <summary>The values in the precision that is asked for. They are copied only if they are held in the other.</summary>
    internal T[] ValuesAs<T>()
        where T : unmanaged, INumberBase<T> =>
        Samples is Samples<T> same ? same.Values : Array.ConvertAll(ToArray(), T.CreateTruncating);

    internal NamedArray Renamed(string axes, bool guessed) =>
        Like(Samples, AxisLetters.Checked(axes, lengths), guessed, firstAxisIsPages: false);

    /// <summary>How far apart neighbours along an axis are held.</summary>
    internal int StrideOf(int axis) => lengths.Skip(axis + 1).Aggregate(1, (product, length) => product * length);

    /// <summary>The place of each combination of indices on some axes, of which the last runs fastest.</summary>
    internal int[] PlacesAlong(IEnumerable<int> axes)
    {
        int[] places = [0];
        foreach (int axis in axes)
        {
            int stride = StrideOf(axis);
            IEnumerable<int> indices = Enumerable.Range(0, lengths[axis]);
            places = [.. places.SelectMany(start => indices.Select(index => start + (index * stride)))];
        }

        return places;
    }

    private NamedArray Like(Samples samples, string axes, bool guessed, bool firstAxisIsPages)
    {
        Dictionary<char, Spacing> spacing = [];
        for (int axis = 0; axis < axes.Length; axis++)
        {
            if (Spacing.TryGetValue(Axes[axis], out Spacing? known))
            {
                spacing[axes[axis]] = known;
            }
        }

        bool sameChannels = axes.IndexOf(AxisLetters.Channel) == Axes.IndexOf(AxisLetters.Channel);
        return new NamedArray(samples, axes, lengths)
        {
            AxesAreGuessed = guessed,
            Spacing = spacing,
            ChannelNames = sameChannels ? ChannelNames : [],
            ChannelsHaveOwnLevels = ChannelsHaveOwnLevels,
            FirstAxisIsPages = firstAxisIsPages,
            NoiseFloor = NoiseFloor,
            Range = Range,
            ReadingsOf = ReadingsOf,
        };
    }

    private int PlaceOf(int[] index)
    {
        ArgumentNullException.ThrowIfNull(index);
        if (index.Length != lengths.Length)
        {
            throw Outside(index);
        }

        int place = 0;
        for (int axis = 0; axis < lengths.Length; axis++)
        {
            if ((uint)index[axis] >= lengths[axis])
            {
                throw Outside(index);
            }

            place = (place * lengths[axis]) + index[axis];
        }

        return place;
    }

    private ArgumentOutOfRangeException Outside(int[] index) =>
        new(nameof(index), $"The index [{string.Join(", ", index)}] is outside the array {this}.");
}
