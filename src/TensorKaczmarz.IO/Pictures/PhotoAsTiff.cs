using NetVips;

namespace TensorKaczmarz.IO;

/// <summary>Writes a PNG's or a JPEG's image as a TIFF. libvips's own writer would drop its EXIF.</summary>
internal static class PhotoAsTiff
{
    private const double MillimetresPerInch = 25.4;
    private const int ResolutionDenominator = 1000;

    public static void Write(Stream stream, Image image, List<string> notes)
    {
        SortedSet<TiffTag> dropped = [];
        TiffPage page = LibTiff.Describe(image, Metadata(image, dropped));
        TiffOutputPage strips = TiffStrips.Of(page.Tags, deflate: true, (_, row, bytes) =>
        {
            page.File.Position = (long)row * bytes.Length;
            page.File.ReadExactly(bytes);
        });
        TiffWriter.Write(stream, [strips], big: false);
        TiffTags.NoteDropped(dropped, notes);
    }

    private static TiffDirectory Metadata(Image image, SortedSet<TiffTag> dropped)
    {
        // The image is upright by now.
        TiffDirectory tags = TiffTags.Portable(Exif(image), dropped).Without(TiffTag.Orientation);
        tags = tags.With(TiffTag.ResolutionUnit, TiffType.Short, (long)ResolutionUnit.Inch)
            .With(TiffTag.XResolution, TiffType.Rational, PerInch(image.Xres), ResolutionDenominator)
            .With(TiffTag.YResolution, TiffType.Rational, PerInch(image.Yres), ResolutionDenominator);
        if (VipsImages.Blob(image, VipsImages.IccProfile) is { } profile)
        {
            tags = tags.With(new TiffEntry(TiffTag.IccProfile, TiffType.Undefined, profile));
        }

        if (VipsImages.Blob(image, VipsImages.Xmp) is { } xmp)
        {
            tags = tags.With(new TiffEntry(TiffTag.Xmp, TiffType.Byte, xmp));
        }

        if (VipsImages.Blob(image, VipsImages.Iptc) is { } iptc)
        {
            tags = tags.With(new TiffEntry(TiffTag.Photoshop, TiffType.Byte, After("Photoshop 3.0\0"u8, iptc)));
        }

        return tags;
    }

    private static long PerInch(double perMillimetre) =>
        (long)Math.Round(perMillimetre * MillimetresPerInch * ResolutionDenominator);

    private static byte[] After(ReadOnlySpan<byte> label, byte[] block) =>
        block.AsSpan().StartsWith(label) ? block[label.Length..] : block;

    // An EXIF block is itself a TIFF, without pixels.
    private static TiffDirectory Exif(Image image)
    {
        var none = new TiffDirectory(BigEndian: false, []);
        if (VipsImages.Blob(image, VipsImages.Exif) is not { } block)
        {
            return none;
        }

        try
        {
            return new TiffDirectoryReader(new MemoryStream(After("Exif\0\0"u8, block))).ReadFirst();
        }
        catch (InvalidDataException)
        {
            return none with { Unreadable = [TiffTag.Exif] };
        }
    }
}
