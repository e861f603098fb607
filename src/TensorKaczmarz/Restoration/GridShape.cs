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
        (this.lengths, Channels, Interleaved) =
            lengths.Length is >= 1 and <= 3 && lengths.All(length => length > 0) && channels > 0 && size <= Array.MaxLength
                ? ((int[])[.. lengths], channels, interleaved)
                : throw new ArgumentException(
                    $"{string.Join('×', lengths)} with {channels} channels is no shape: it takes one to three positive lengths that fit in one array."
                );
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
}
