namespace TensorKaczmarz.IO;

/// <summary>
/// A NIfTI-1 or NIfTI-2 file, plain or gzipped. Saving keeps its header and its extensions byte for byte,
/// and so its affine, voxel sizes, data type and scaling.
/// </summary>
public sealed class NiftiVolume
{
    private readonly NiftiHeader header;

    private NiftiVolume(NiftiHeader header, double[] values) => (this.header, Values) = (header, values);

    /// <summary>The length of each axis, in the file's order: three in space, then time.</summary>
    public IReadOnlyList<int> Shape => Array.AsReadOnly(header.Shape);

    internal double[] Values { get; }

    /// <summary>The step between the values that the file can store; 0 for floating point.</summary>
    internal double Quantum => header.Type.Kind == 'f' ? 0 : Math.Abs(header.Slope);

    /// <summary>Reads a single-file volume.</summary>
    /// <exception cref="InvalidDataException">The file is not such a volume; the message gives the cause.</exception>
    public static NiftiVolume Read(string path) => InputFile.Read(path, Read);

    /// <inheritdoc cref="Read(string)"/>
    public static NiftiVolume Read(Stream stream)
    {
        var header = NiftiHeader.Read(stream ?? throw new ArgumentNullException(nameof(stream)));
        double[] values = header.Type.Read(stream, header.Count);

        // Reading on makes gzip check its sum.
        stream.ReadByte();
        for (int i = 0; i < values.Length && (header.Slope, header.Intercept) != (1, 0); i++)
        {
            values[i] = (values[i] * header.Slope) + header.Intercept;
        }

        return new NiftiVolume(header, AxisOrder.FromFortran(values, header.Shape));
    }

    /// <summary>The voxels themselves, after slope and intercept, with the last index running fastest.</summary>
    public Span<double> AsSpan() => Values;

    /// <summary>Writes the volume, gzipped if the name ends in <c>.gz</c>. The file appears whole or not at all.</summary>
    public void Save(string path) => OutputFile.Write(path, Save);

    /// <summary>Writes the volume. For an integer type, values are rounded and held within its range.</summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        double[] stored = AxisOrder.FromFortran(Values, [.. header.Shape.Reverse()]);
        foreach (ref double value in stored.AsSpan())
        {
            value = (value - header.Intercept) / header.Slope;
        }

        stream.Write(header.Bytes);
        header.Type.Write(stream, stored);
    }
}
