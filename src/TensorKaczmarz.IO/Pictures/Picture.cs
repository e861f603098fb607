namespace TensorKaczmarz.IO;

/// <summary>
/// A PNG, JPEG or TIFF picture, turned the way up that it is displayed. Its colour values can be changed in place.
/// Saving keeps its bit depth, alpha, pages, colour profile and other metadata.
/// </summary>
public sealed class Picture
{
    private readonly PictureFile file;
    private readonly float[] values;

    private Picture(PictureFile file)
    {
        this.file = file;
        values = file.ToPages();
        Notes = file.Notes;
    }

    /// <summary>The height, the width and the colours or bands of each page. Alpha is not among them.</summary>
    public GridShape Shape => file.Traits.Shape;

    /// <summary>The number of pages, which only a TIFF has several of. <see cref="ArrayFile"/> tells their axes.</summary>
    public int PageCount => file.Traits.Pages;

    /// <summary>Sentences for the user on what reading, and then the latest save, had to skip, clip or drop.</summary>
    public IReadOnlyList<string> Notes { get; private set; }

    internal double White => file.Traits.White;

    /// <summary>Reads a picture, whose format is told from its contents.</summary>
    /// <exception cref="InvalidDataException">The file is not such a picture, is damaged, or passes a limit.</exception>
    public static Picture Read(string path) => new(PictureFile.Open(path));

    /// <summary>An 8-bit picture from a tensor of height × width × 1 or 3 values, with 0 for black and 1 for white.</summary>
    public static Picture FromTensor(Tensor3 tensor)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        if (tensor.Depth is not (1 or 3))
        {
            throw new ArgumentException($"A picture has 1 or 3 channels, and the tensor is {tensor.Shape}.", nameof(tensor));
        }

        return new Picture(PhotoFile.FromTensor(tensor));
    }

    /// <summary>A page's values themselves, as [row, column, channel], with 0 for black and 1 for white.</summary>
    public Span<float> AsSpan(int page = 0)
    {
        if ((uint)page >= PageCount)
        {
            throw new ArgumentOutOfRangeException(nameof(page), $"The picture has {PageCount} pages.");
        }

        return values.AsSpan(page * Shape.Size, Shape.Size);
    }

    /// <summary>A copy of a page, as height × width × channels.</summary>
    public Tensor3 ToTensor(int page = 0) =>
        new(Page(page), Shape.Lengths[0], Shape.Lengths[1], Shape.Channels, TubeTransform.Fourier);

    /// <summary>
    /// Writes the picture in the format that the name ends in. Values are rounded and clamped. The file appears whole or not at
    /// all.
    /// </summary>
    /// <exception cref="ArgumentException">That format would lose the picture's bit depth, alpha or pages.</exception>
    public void Save(string path) => Notes = [.. file.Notes, .. file.Save(path, file.FromPages(values))];

    /// <summary>As <see cref="Save(string)"/>, into an output that the caller then commits.</summary>
    public void SaveTo(OutputFile output) => Notes = [.. file.Notes, .. file.Save(output, file.FromPages(values))];

    /// <summary>A copy of a page's values.</summary>
    internal double[] Page(int page)
    {
        ReadOnlySpan<float> own = AsSpan(page);
        var copy = new double[own.Length];
        for (int i = 0; i < copy.Length; i++)
        {
            copy[i] = own[i];
        }

        return copy;
    }
}
