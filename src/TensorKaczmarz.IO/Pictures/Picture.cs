using System.Numerics;
using System.Runtime.CompilerServices;
using NetVips;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.IO;

/// <summary>
/// A PNG, JPEG or TIFF picture, turned the way up that it is displayed. Its colour values can be changed in place.
/// Saving keeps its bit depth, alpha, pages, colour profile and other metadata.
/// </summary>
public sealed class Picture
{
    private const string Description = "image-description";

    private readonly Image[] originals;
    private readonly float[][] pages;

    private Picture(Image[] originals, double? jpegError)
    {
        Image first = originals[0];
        (this.originals, JpegError, White) = (originals, jpegError, PictureCodec.White(first));
        Shape = new GridShape(
            [first.Height, first.Width],
            Math.Min(first.Bands, PictureCodec.ColorBands(first)),
            interleaved: true
        );
        MemoryGuard.Require((double)Shape.Size * originals.Length / 2, "The picture");
        pages = [.. originals.Select(page => Values(page.ExtractBand(0, Shape.Channels)))];
    }

    /// <summary>The height, the width and the colour channels of each page. Alpha is not among them.</summary>
    public GridShape Shape { get; }

    /// <summary>The number of pages, which only a TIFF has several of.</summary>
    public int PageCount => pages.Length;

    /// <summary>The value that stands for white in the file. Floating-point samples are kept as they are.</summary>
    internal double White { get; }

    /// <summary>For a JPEG, the deviation of its brightness error in grey levels.</summary>
    internal double? JpegError { get; }

    internal bool IsOpaque =>
        originals.All(page => page.Bands == Shape.Channels || page.ExtractBand(Shape.Channels).Min() >= White);

    /// <summary>Reads a picture, whose format is told from its contents.</summary>
    /// <exception cref="InvalidDataException">The file is not such a picture, is damaged, or passes a limit.</exception>
    public static Picture Read(string path) =>
        InputFile.Read(path, _ => new Picture(PictureCodec.Load(path, out double? jpegError), jpegError));

    /// <summary>An 8-bit picture from a tensor of height × width × 1 or 3 values, with 0 for black and 1 for white.</summary>
    public static Picture FromTensor(Tensor3 tensor)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        return tensor.Depth is 1 or 3
            ? new Picture(
                [
                    (
                        Image.NewFromMemoryCopy<double>(
                            tensor.Values,
                            tensor.Columns,
                            tensor.Rows,
                            tensor.Depth,
                            Enums.BandFormat.Double
                        ) * 255
                    )
                        .Rint()
                        .Cast(Enums.BandFormat.Uchar)
                        .Copy(interpretation: tensor.Depth == 1 ? Enums.Interpretation.Bw : Enums.Interpretation.Srgb),
                ],
                jpegError: null
            )
            : throw new ArgumentException($"A picture has 1 or 3 channels, and the tensor is {tensor.Shape}.", nameof(tensor));
    }

    /// <summary>A page's values themselves, as [row, column, channel], with 0 for black and 1 for white.</summary>
    public Span<float> AsSpan(int page = 0) => Page(page);

    /// <summary>A copy of a page, as height × width × channels.</summary>
    public Tensor3 ToTensor(int page = 0) =>
        new(
            Array.ConvertAll(Page(page), value => (double)value),
            Shape.Lengths[0],
            Shape.Lengths[1],
            Shape.Channels,
            TubeTransform.Fourier
        );

    /// <summary>Writes the picture in the format that the name ends in. Values are rounded and clamped. The file appears whole or not at all.</summary>
    /// <exception cref="ArgumentException">That format would lose the picture's bit depth, alpha or pages.</exception>
    public void Save(string path) => OutputFile.Write(path, Saver(path));

    internal float[] Page(int page) =>
        (uint)page < pages.Length
            ? pages[page]
            : throw new ArgumentOutOfRangeException(nameof(page), $"The picture has {pages.Length} pages.");

    /// <summary>Checks now that the format can hold the picture, and writes whatever its values are later.</summary>
    internal Action<Stream> Saver(string path)
    {
        Func<Image, byte[]> encode = PictureCodec.Encoder(path, originals[0], pages.Length);
        return stream =>
        {
            Image[] changed = [.. originals.Zip(pages, Rebuild)];
            Image whole = changed.Length == 1 ? changed[0] : Image.Arrayjoin(changed, across: 1);

            // tifffile notes its array's layout here, and would trust the note over the layout that is written now.
            bool notesLayout =
                whole.Contains(Description)
                && whole.Get(Description) is string text
                && text.StartsWith("{\"shape\"", StringComparison.Ordinal);
            stream.Write(encode(notesLayout ? whole.Mutate(image => image.Remove(Description)) : whole));
        };
    }

    // The stored samples are fetched as they are, since a second copy in single precision would double the memory.
    private float[] Values(Image color) =>
        color.Format switch
        {
            Enums.BandFormat.Uchar => Scaled(color.WriteToMemory<byte>()),
            Enums.BandFormat.Ushort => Scaled(color.WriteToMemory<ushort>()),
            Enums.BandFormat.Short => Scaled(color.WriteToMemory<short>()),
            _ => color.WriteToMemory<float>(),
        };

    [MethodImpl(Simd.Hot)]
    private float[] Scaled<T>(T[] samples)
        where T : INumberBase<T>
    {
        (float[] values, float white) = (HugePages.Advised(GC.AllocateUninitializedArray<float>(samples.Length)), (float)White);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = float.CreateTruncating(samples[i]) / white;
        }

        return values;
    }

    // Inserting into the original carries its metadata over.
    private Image Rebuild(Image original, float[] values)
    {
        Image color =
            Image.NewFromMemory(values, original.Width, original.Height, Shape.Channels, Enums.BandFormat.Float) * White;
        color = (White == 1 ? color : color.Rint()).Cast(original.Format);
        return original.Insert(
            original.Bands == Shape.Channels
                ? color
                : color.Bandjoin(original.ExtractBand(Shape.Channels, original.Bands - Shape.Channels)),
            0,
            0
        );
    }
}
