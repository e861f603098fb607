namespace TensorKaczmarz.IO;

/// <summary>
/// A NIfTI-1 or NIfTI-2 file, plain or gzipped. Saving keeps its header and its extensions byte for byte,
/// and so its affine, voxel sizes, data type and scaling.
/// </summary>
public sealed class NiftiVolume
{
    private readonly NiftiFile file;

    private NiftiVolume(NiftiFile file) => this.file = file;

    /// <summary>The length of each axis, in the file's order: three in space, then time.</summary>
    public IReadOnlyList<int> Shape => file.Data.Lengths;

    internal double[] Values => file.Data.ValuesAs<double>();

    /// <summary>Reads a single-file volume.</summary>
    /// <exception cref="InvalidDataException">The file is not such a volume; the message gives the cause.</exception>
    public static NiftiVolume Read(string path) => InputFile.Read(path, Read);

    /// <inheritdoc cref="Read(string)"/>
    public static NiftiVolume Read(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return new NiftiVolume(NiftiFile.Open(stream));
    }

    /// <summary>The voxels themselves, after slope and intercept, with the last index running fastest.</summary>
    public Span<double> AsSpan() => Values;

    /// <summary>Writes the volume, gzipped if the name ends in <c>.gz</c>. The file appears whole or not at all.</summary>
    public void Save(string path) => OutputFile.Write(path, Save);

    /// <summary>Writes the volume. For an integer type, values are rounded and held within its range.</summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        file.Write(stream, file.Data);
    }
}
