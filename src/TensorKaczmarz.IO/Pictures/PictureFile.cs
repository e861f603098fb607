using NetVips;
using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.IO;

/// <summary>
/// A picture's colour values as [page, row, column, channel], and the decoded pages, which hold its alpha and metadata.
/// </summary>
internal sealed class PictureFile : ArrayFile
{
    private const string Description = "image-description";

    private readonly Image[] pages;

    private PictureFile(PictureFormat format, Image[] pages, double? jpegError)
        : base(format.ToString().ToUpperInvariant(), Named(pages, jpegError))
    {
        this.pages = pages;
        PageShape = PictureSamples.ShapeOf(pages[0]);
    }

    public GridShape PageShape { get; }

    public int PageCount => pages.Length;

    /// <summary>The value that stands for white in the file.</summary>
    public double White => PictureSamples.White(pages[0]);

    public static PictureFile Open(string path)
    {
        byte[] head = InputFile.Head(path, PictureDecoder.HeadLength);
        return InputFile.Read(path, _ =>
        {
            PictureFormat format =
                PictureSignature.Of(head) ?? throw new InvalidDataException("This is not a PNG, JPEG or TIFF picture.");
            double? jpegError = format == PictureFormat.Jpeg ? JpegQuantization.Error(head) : null;
            return new PictureFile(format, PictureDecoder.Pages(path, format, head), jpegError);
        });
    }

    public static PictureFile FromTensor(Tensor3 tensor)
    {
        Image values = Image.NewFromMemoryCopy<double>(
            tensor.Values,
            tensor.Columns,
            tensor.Rows,
            tensor.Depth,
            Enums.BandFormat.Double
        );
        Image bytes = (values * byte.MaxValue).Rint().Cast(Enums.BandFormat.Uchar);
        Image page = bytes.Copy(interpretation: tensor.Depth == 1 ? Enums.Interpretation.Bw : Enums.Interpretation.Srgb);
        return new PictureFile(PictureFormat.Png, [page], jpegError: null);
    }

    public override void CheckOutputName(string path) => PictureEncoder.Check(path, pages[0], pages.Length);

    public override Psf ToPsf()
    {
        int channels = PageShape.Channels;
        if (pages.Any(page => page.Bands > channels && page.ExtractBand(channels).Min() < White))
        {
            throw new ArgumentException(
                "The PSF's picture is partly transparent, so its weights are ambiguous. Flatten it onto black."
            );
        }

        // A PSF has its depth last.
        float[] values = Data.ValuesAs<float>();
        var brightness = new double[values.Length / channels];
        for (int pixel = 0; pixel < brightness.Length; pixel++)
        {
            (int page, int point) = Math.DivRem(pixel, PageShape.Points);
            brightness[(point * PageCount) + page] = new ArraySegment<float>(values, pixel * channels, channels).Sum();
        }

        return Psf.FromArray(brightness, [.. PageShape.Lengths, PageCount]);
    }

    private protected override void Write(Stream stream, string path, NamedArray data, List<string> notes)
    {
        float[] values = data.ValuesAs<float>();
        int size = PageShape.Size;
        Image[] changed = [.. pages.Select((page, index) => PictureSamples.Replace(page, values.AsMemory(index * size, size)))];
        Image whole = changed.Length == 1 ? changed[0] : Image.Arrayjoin(changed, across: 1);
        stream.Write(PictureEncoder.Encode(path, WithoutLayoutNote(whole), pages[0]));
    }

    private static NamedArray Named(Image[] pages, double? jpegError)
    {
        double white = PictureSamples.White(pages[0]);
        GridShape shape = PictureSamples.ShapeOf(pages[0]);
        MemoryGuard.Require((double)shape.Size * pages.Length / 2, "The picture");
        float[] values = HugePages.Advised(GC.AllocateUninitializedArray<float>(shape.Size * pages.Length));
        for (int page = 0; page < pages.Length; page++)
        {
            PictureSamples.Read(pages[page], values.AsSpan(page * shape.Size, shape.Size));
        }

        string axes = shape.Channels > 1 ? "yxc" : "yx";
        int[] lengths = shape.Channels > 1 ? [.. shape.Lengths, shape.Channels] : [.. shape.Lengths];
        bool paged = pages.Length > 1;
        return new NamedArray(values, paged ? AxisGuess.ForPages(axes) : axes, paged ? [pages.Length, .. lengths] : lengths)
        {
            AxesAreGuessed = paged,
            NoiseFloor = white == 1 ? 0 : ErrorInLevels(jpegError, shape.Channels) / white,
            Range = PictureSamples.TypeOf(pages[0]).Range(slope: 1 / white),
        };
    }

    private static double ErrorInLevels(double? jpegError, int channels)
    {
        if (jpegError is not double brightnessError)
        {
            return Rounding.Noise;
        }

        // The error is the same in every channel, so it adds up along the brightness axis.
        return double.Hypot(brightnessError, 1) * Math.Sqrt(channels);
    }

    // tifffile notes its array's layout in the description, and would trust the note over the layout that is written now.
    private static Image WithoutLayoutNote(Image image)
    {
        bool notesLayout =
            image.Contains(Description)
            && image.Get(Description) is string text
            && text.StartsWith("{\"shape\"", StringComparison.Ordinal);
        return notesLayout ? image.Mutate(copy => copy.Remove(Description)) : image;
    }
}
