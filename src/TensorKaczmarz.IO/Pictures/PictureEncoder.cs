using NetVips;

namespace TensorKaczmarz.IO;

/// <summary>Encodes a picture in the format that a name ends in, through libvips.</summary>
internal static class PictureEncoder
{
    // These favour speed and fidelity over the size of the file.
    private const int PngCompression = 2;
    private const int JpegQuality = 95;

    // So many values of four bytes are half of what a classic TIFF can address.
    private const double BigTiffValues = 5e8;

    /// <exception cref="ArgumentException">The name ends in no picture format, or in one that would lose something.</exception>
    public static void Check(string path, Image page, int pages)
    {
        if (Loss(FormatOf(path), page, pages) is { } lost)
        {
            string extension = Path.GetExtension(path).ToLowerInvariant();
            throw new ArgumentException($"As {extension} the picture would lose {lost}. Write it as .tif instead.");
        }
    }

    /// <param name="path">Its ending names the format.</param>
    /// <param name="image">The pages, one above the other.</param>
    /// <param name="page">One of them.</param>
    public static byte[] Encode(string path, Image image, Image page)
    {
        try
        {
            return FormatOf(path) switch
            {
                PictureFormat.Png => image.PngsaveBuffer(
                    compression: PngCompression,
                    filter: Enums.ForeignPngFilter.Up,
                    palette: false,
                    bitdepth: page.Format == Enums.BandFormat.Uchar ? 8 : 16
                ),
                PictureFormat.Jpeg => image.JpegsaveBuffer(q: JpegQuality),
                _ => image.TiffsaveBuffer(
                    compression: Enums.ForeignTiffCompression.Deflate,
                    pageHeight: page.Height,
                    bigtiff: (double)image.Width * image.Height * image.Bands > BigTiffValues
                ),
            };
        }
        catch (VipsException error)
        {
            throw new IOException($"Cannot write {path}: {error.Message.ReplaceLineEndings(" ").Trim()}", error);
        }
    }

    private static PictureFormat FormatOf(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".png" => PictureFormat.Png,
            ".jpg" or ".jpeg" => PictureFormat.Jpeg,
            ".tif" or ".tiff" => PictureFormat.Tiff,
            _ => throw new ArgumentException($"A picture is written as .png, .jpg or .tif, and '{path}' is none of those."),
        };

    private static string? Loss(PictureFormat format, Image page, int pages) =>
        format switch
        {
            PictureFormat.Tiff => null,
            _ when pages > 1 => "its pages",
            PictureFormat.Png when page.Interpretation == Enums.Interpretation.Cmyk || page.Bands > 4 => "its channels",
            PictureFormat.Png when page.Format is not (Enums.BandFormat.Uchar or Enums.BandFormat.Ushort) => "its sample type",
            PictureFormat.Jpeg when page.Format != Enums.BandFormat.Uchar => "its bit depth",
            PictureFormat.Jpeg when page.Bands > PictureSamples.ColorBands(page) => "its alpha",
            _ => null,
        };
}
