namespace TensorKaczmarz.IO;

/// <summary>
/// A NIfTI-1 or NIfTI-2 file, plain or gzipped. Saving keeps its header and its extensions byte for byte,
/// and so its affine, voxel sizes and data type. Its scaling changes only if the voxels would not fit.
/// </summary>
public sealed class NiftiVolume
{
    private readonly NiftiFile file;

    private NiftiVolume(NiftiFile file) => this.file = file;

    /// <summary>The length of each axis, in the file's order: three in space, then time.</summary>
    public IReadOnlyList<int> Shape => file.Data.Lengths;

    /// <summary>Sentences for the user on what the latest save had to clip or rescale.</summary>
    public IReadOnlyList<string> Notes { get; private set; } = [];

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

    /// <summary>
    /// Writes the volume. For an integer type, values are rounded. Those that do not fit get a new slope if the file has a
    /// scaling, and are otherwise held within the type's range.
    /// </summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        List<string> notes = [];
        file.Write(stream, file.Data, mayRescale: file.IsScaled, notes);
        Notes = notes;
    }
}
