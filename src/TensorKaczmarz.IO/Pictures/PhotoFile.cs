using NetVips;
using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.IO;

/// <summary>A PNG or a JPEG: its colour values, and the decoded image, which holds its alpha and most of its metadata.</summary>
internal sealed class PhotoFile : PictureFile
{
    private readonly Image image;
    private readonly PngChunks? chunks;
    private readonly JpegSegments? segments;

    private PhotoFile(Image image, PngChunks? chunks, JpegSegments? segments)
        : base(segments is null ? PictureFormat.Png : PictureFormat.Jpeg, Named(image, segments), PhotoSamples.TraitsOf(image))
    {
        this.image = image;
        this.chunks = chunks;
        this.segments = segments;
    }

    private protected override bool IsPartlyTransparent =>
        Traits.Alphas > 0 && VipsImages.UseOnce(image, whole => whole.ExtractBand(Traits.Colors).Min()) < Traits.White;

    public static PhotoFile Read(Stream stream, PictureFormat format)
    {
        if (format == PictureFormat.Png)
        {
            var chunks = PngChunks.Read(stream);
            stream.Position = 0;
            return new PhotoFile(PhotoDecoder.Png(stream), chunks, segments: null);
        }

        List<string> notes = [];
        var bytes = new byte[Math.Min(stream.Length, Array.MaxLength)];
        stream.ReadExactly(bytes);
        var segments = JpegSegments.Read(bytes);
        return new PhotoFile(PhotoDecoder.Jpeg(bytes, segments, notes), chunks: null, segments) { Notes = notes };
    }

    public static PhotoFile FromTensor(Tensor3 tensor)
    {
        byte[] bytes = new byte[tensor.Values.Length];
        double[] levels = Array.ConvertAll(tensor.Values, value => value * byte.MaxValue);
        var type = new ElementType('u', 1);
        List<string> notes = [];
        type.NoteClipped(type.Encode(levels, bytes), bytes.Length, notes);

        Image image = PhotoEncoder.FromBytes(bytes, new([tensor.Rows, tensor.Columns], tensor.Depth), type, isCmyk: false);
        return new PhotoFile(image, chunks: null, segments: null) { Notes = notes };
    }

    private protected override void Write(Stream stream, string path, NamedArray data, List<string> notes)
    {
        float[] values = data.ValuesAs<float>();
        PictureFormat format = PictureTraits.FormatOf(path);
        Traits.Type.NoteClipped(PhotoSamples.CountClipped(values, Traits.White), values.Length, notes);
        PhotoSamples.WithValues(image, values, changed =>
        {
            if (format == PictureFormat.Tiff)
            {
                PhotoAsTiff.Write(stream, changed, notes);
            }
            else if (format == PictureFormat.Png && chunks is not null)
            {
                chunks.WriteInto(PhotoEncoder.Encode(path, changed), stream);
            }
            else
            {
                stream.Write(PhotoEncoder.Encode(path, changed));
            }
        });

        string[] dropped = [.. chunks?.DroppedAs(format) ?? [], .. segments?.DroppedAs(format) ?? []];
        if (dropped.Length > 0)
        {
            string names = string.Join(", ", dropped.Distinct());
            notes.Add($"Dropped {dropped.Length} of the input's blocks of metadata, which the output cannot hold: {names}.");
        }
    }

    private static NamedArray Named(Image image, JpegSegments? segments)
    {
        PictureTraits traits = PhotoSamples.TraitsOf(image);
        GridShape shape = traits.Shape;
        MemoryGuard.Require(shape.Size / 2.0, "The picture");
        float[] values = HugePages.Advised(GC.AllocateUninitializedArray<float>(shape.Size));
        PhotoSamples.Read(image, values);

        string axes = shape.Channels > 1 ? "yxc" : "yx";
        int[] lengths = shape.Channels > 1 ? [.. shape.Lengths, shape.Channels] : [.. shape.Lengths];
        return new NamedArray(values, axes, lengths)
        {
            NoiseFloor = ErrorInLevels(segments?.QuantizationError, shape.Channels) / traits.White,
            Range = traits.Type.Range(slope: 1 / traits.White),
            ReadingsOf = number => traits.Type.LevelReadings(number, traits.White),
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
}
