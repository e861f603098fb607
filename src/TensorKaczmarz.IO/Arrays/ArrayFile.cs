namespace TensorKaczmarz.IO;

/// <summary>
/// A picture, a volume or an array, in whichever format it was saved. It gives its values as a <see cref="NamedArray"/>,
/// and writes new values back with the file's own sample type and metadata.
/// </summary>
public abstract class ArrayFile
{
    private protected ArrayFile(string format, NamedArray data)
    {
        Format = format;
        Data = data;
    }

    /// <summary>The name of the format: PNG, JPEG, TIFF, NIfTI, npy, npz or MATLAB.</summary>
    public string Format { get; }

    /// <summary>The values, with what the file says of their axes and their precision. A picture's white is 1.</summary>
    public NamedArray Data { get; }

    /// <summary>Sentences for the user on what reading had to skip or guess.</summary>
    public IReadOnlyList<string> Notes { get; internal set; } = [];

    /// <summary>The number by which a GeoTIFF marks its gaps, if it has any: one for <see cref="FillOptions.Missing"/>.</summary>
    public double? NoData { get; internal init; }

    /// <summary>The level that is read as 1 in a picture of whole numbers, such as 255. For any other file it is 1.</summary>
    public virtual double White => 1;

    /// <summary>Whether the format itself says that rows come before columns, as a picture's does.</summary>
    internal virtual bool HasRowsFirst => false;

    /// <summary>
    /// Whether a file is for <see cref="Read"/>, and not a table: it starts as an array does, or is named as one.
    /// </summary>
    public static bool Claims(string path) => ArrayFormats.Claims(path);

    /// <summary>Reads a file, whose format is told from its contents. <c>FILE.mat:NAME</c> picks a variable.</summary>
    /// <exception cref="InvalidDataException">The file is of no such format, is damaged, or passes a limit.</exception>
    public static ArrayFile Read(string path) => ArrayFormats.Read(path);

    /// <summary>
    /// Refuses a name that <see cref="Save(string, NamedArray)"/> would refuse, so that it is found before the work.
    /// </summary>
    /// <exception cref="ArgumentException">The name ends in a format that cannot hold what this file holds.</exception>
    public abstract void CheckOutputName(string path);

    /// <summary>Writes a file like this one with other values. It appears whole or not at all.</summary>
    /// <param name="path">Its ending names the format.</param>
    /// <param name="data">An array with the lengths of <see cref="Data"/>.</param>
    /// <returns>Sentences for the user on what had to be clipped, dropped or changed.</returns>
    /// <exception cref="ArgumentException">The lengths differ, or the format cannot hold what this file holds.</exception>
    public IReadOnlyList<string> Save(string path, NamedArray data)
    {
        using var output = new OutputFile(path);
        IReadOnlyList<string> notes = Save(output, data);
        output.Commit();
        return notes;
    }

    /// <summary>As <see cref="Save(string, NamedArray)"/>, into an output that the caller then commits.</summary>
    public IReadOnlyList<string> Save(OutputFile output, NamedArray data)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(data);
        if (!data.Lengths.SequenceEqual(Data.Lengths))
        {
            throw new ArgumentException($"The file holds {Data}, so it cannot take {data}.", nameof(data));
        }

        CheckOutputName(output.Path);
        List<string> notes = [];
        output.WriteArray(stream => Write(stream, output.Path, data, notes));
        return notes;
    }

    /// <summary>The values as a PSF. A colour picture counts by its brightness, and one of several pages is a volume.</summary>
    /// <param name="blurred">The file that it is for. A NIfTI PSF, which has x first, is turned to suit a picture.</param>
    /// <exception cref="ArgumentException">They sum to zero, are not finite, or are partly transparent.</exception>
    public virtual Psf ToPsf(ArrayFile? blurred) => Psf.FromArray(Data.ValuesAs<double>(), [.. Data.Lengths]);

    private protected static void RequireEnding(string path, string kind, string ending)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (!FileName.EndsIn(path, ending))
        {
            throw new ArgumentException(
                $"The input is {kind}, so the output must end in {ending} or {ending}.gz, and '{path}' does not."
            );
        }
    }

    private protected abstract void Write(Stream stream, string path, NamedArray data, List<string> notes);
}
