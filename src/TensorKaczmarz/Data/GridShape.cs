using TensorKaczmarz.Data;

namespace TensorKaczmarz;

/// <summary>How a flat array holds a signal, an image or a volume, with the last index running fastest.</summary>
public sealed class GridShape
{
    private readonly int[] lengths;

    /// <summary>Describes an array.</summary>
    /// <param name="lengths">One to three axes: [samples], [height, width], or a volume's three.</param>
    /// <param name="channels">Colours or leads, which share their edges and are restored together.</param>
    /// <param name="interleaved">Whether the channel is the last index, as in [height, width, 3], rather than the first.</param>
    public GridShape(int[] lengths, int channels = 1, bool interleaved = false)
    {
        ArgumentNullException.ThrowIfNull(lengths);
        double size = lengths.Aggregate((double)channels, (product, length) => product * length);
        if (lengths.Length is < 1 or > 3 || lengths.Any(length => length < 1) || channels < 1 || size > Array.MaxLength)
        {
            throw new ArgumentException(
                $"{string.Join('×', lengths)} with {channels} channels is no shape: "
                    + "it takes one to three positive lengths that fit in one array."
            );
        }

        this.lengths = [.. lengths];
        Channels = channels;
        Interleaved = interleaved;
        Points = (int)size / channels;
    }

    /// <summary>The length of each axis, without the channels.</summary>
    public IReadOnlyList<int> Lengths => Array.AsReadOnly(lengths);

    /// <summary>The number of channels.</summary>
    public int Channels { get; }

    /// <summary>Whether the channel is the last index rather than the first.</summary>
    public bool Interleaved { get; }

    /// <summary>The values in the array.</summary>
    public int Size => Points * Channels;

    internal int Points { get; }

    internal int PointStride => Interleaved ? Channels : 1;

    internal int ChannelStride => Interleaved ? 1 : Points;

    /// <summary>The lengths, and the channels if there are several.</summary>
    public override string ToString() => string.Join('×', lengths) + (Channels > 1 ? $" with {Channels} channels" : "");

    /// <summary>The shape of an array whose channels, if it has any, are its first or its last axis.</summary>
    internal static GridShape Of(string axes, IReadOnlyList<int> lengths)
    {
        int channelAxis = axes.IndexOf(AxisLetters.Channel);
        int[] others = [.. lengths.Where((_, axis) => axis != channelAxis)];
        return new GridShape(others, channelAxis < 0 ? 1 : lengths[channelAxis], interleaved: channelAxis > 0);
    }

    /// <summary>Values of this shape as an array with named axes. They are not copied.</summary>
    internal NamedArray Name(double[] values, double noiseFloor = 0)
    {
        if (values.Length != Size)
        {
            throw new ArgumentException($"{values.Length} values do not fill the shape {this}.");
        }

        string grid = AxisGuess.ForGrid(lengths.Length);
        string axes = Interleaved ? grid + AxisLetters.Channel : AxisLetters.Channel + grid;
        int[] whole = Interleaved ? [.. lengths, Channels] : [Channels, .. lengths];
        return new NamedArray(values, axes, whole) { NoiseFloor = noiseFloor };
    }
}
