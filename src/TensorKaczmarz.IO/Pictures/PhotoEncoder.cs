using NetVips;

namespace TensorKaczmarz.IO;

/// <summary>Encodes PNG and JPEG through libvips.</summary>
internal static class PhotoEncoder
{
    // These favour speed and fidelity over the size of the file.
    private const int PngCompression = 2;
    private const int JpegQuality = 95;

    /// <summary>An image of interleaved samples of 8 or 16 bits, in the machine's byte order. Alpha is a channel.</summary>
    public static Image FromBytes(byte[] bytes, GridShape shape, ElementType type, bool isCmyk)
    {
        Enums.BandFormat format = type.Size == 1 ? Enums.BandFormat.Uchar : Enums.BandFormat.Ushort;
        Enums.Interpretation interpretation = (type.Size, shape.Channels) switch
        {
            _ when isCmyk => Enums.Interpretation.Cmyk,
            (1, < 3) => Enums.Interpretation.Bw,
            (1, _) => Enums.Interpretation.Srgb,
            (_, < 3) => Enums.Interpretation.Grey16,
            _ => Enums.Interpretation.Rgb16,
        };
        using Image bare = Image.NewFromMemoryCopy<byte>(bytes, shape.Lengths[1], shape.Lengths[0], shape.Channels, format);
        return bare.Copy(interpretation: interpretation);
    }

    /// <param name="path">Its ending names the format.</param>
    /// <param name="image">With the metadata to write.</param>
    public static byte[] Encode(string path, Image image)
    {
        try
        {
            if (PictureTraits.FormatOf(path) == PictureFormat.Jpeg)
            {
                return image.JpegsaveBuffer(q: JpegQuality);
            }

            return image.PngsaveBuffer(
                compression: PngCompression,
                filter: Enums.ForeignPngFilter.Up,
                palette: false,
                bitdepth: image.Format == Enums.BandFormat.Uchar ? 8 : 16
            );
        }
        catch (VipsException error)
        {
            throw new IOException($"Cannot write {path}: {error.Message.ReplaceLineEndings(" ").Trim()}", error);
        }
    }
}
