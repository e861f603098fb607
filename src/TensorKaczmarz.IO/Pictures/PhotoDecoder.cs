using NetVips;

namespace TensorKaczmarz.IO;

/// <summary>Decodes PNG and JPEG through libvips, and turns them upright. None of its other loaders is ever reached.</summary>
internal static class PhotoDecoder
{
    // libjpeg fills a register of so many bytes before it decodes from it.
    private const int ReadAhead = 8;

    // With these libjpeg only warns, and makes up the pixels that it could not decode.
    private static readonly string[] LostPixels =
    [
        "premature end",
        "bad Huffman code",
        "bad arithmetic code",
        "instead of RST",
        "Inconsistent progression",
    ];

    public static Image Png(Stream file) =>
        Decode(() => Image.PngloadStream(file, access: Enums.Access.Sequential, failOn: Enums.FailOn.Error));

    public static Image Jpeg(byte[] file, JpegSegments segments, List<string> notes)
    {
        if (segments.LacksScans)
        {
            notes.Add("The JPEG ends before its last scan, so it lacks some detail or colour. It may have been cut short.");
        }

        byte[] bytes = segments.OnlyScan is int scan ? WithOpenEnd(file, scan) : file;
        try
        {
            return Jpeg(bytes, Enums.FailOn.Warning);
        }
        catch (InvalidDataException error) when (error.InnerException is VipsException warning && !LosesPixels(warning))
        {
            Image image = Jpeg(bytes, Enums.FailOn.Error);
            notes.Add($"The JPEG is irregular ({VipsImages.Cause(warning)}), and was read as far as it could be.");
            return image;
        }
    }

    // At a marker libjpeg fills the rest of a scan with grey. libvips misses that warning in the last rows, or after another one.
    // Without the marker, a scan that is short runs into the end of the data, which is always an error.
    private static byte[] WithOpenEnd(byte[] file, int scan)
    {
        ReadOnlySpan<byte> coded = file.AsSpan(..JpegSegments.NextMarker(file, scan)).TrimEnd((byte)0xFF);
        return [.. coded, .. new byte[ReadAhead]];
    }

    private static bool LosesPixels(VipsException warning) =>
        LostPixels.Any(phrase => VipsImages.Cause(warning).Contains(phrase, StringComparison.OrdinalIgnoreCase));

    private static Image Jpeg(byte[] bytes, Enums.FailOn failOn) =>
        Decode(() => Image.JpegloadStream(new MemoryStream(bytes), access: Enums.Access.Sequential, failOn: failOn));

    private static Image Decode(Func<Image> open)
    {
        try
        {
            // Opening reads only the header.
            using Image header = open();
            PictureLimits.Require(header.Width, header.Height, header.Bands, pages: 1);
            using Image decoded = header.CopyMemory();
            return VipsImages.UseOnce(decoded, image => image.Autorot());
        }
        catch (VipsException error)
        {
            throw new InvalidDataException($"The picture is truncated or damaged ({VipsImages.Cause(error)}).", error);
        }
    }
}
