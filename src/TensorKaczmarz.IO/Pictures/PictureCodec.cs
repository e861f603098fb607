using NetVips;

namespace TensorKaczmarz.IO;

/// <summary>The three picture formats, through libvips. None of its other loaders is ever reached.</summary>
internal static class PictureCodec
{
    static PictureCodec()
    {
        // The cache would hand back a file's old contents, and the warnings would go to standard error.
        Cache.Max = 0;
        Log.SetLogHandler("VIPS", Enums.LogLevelFlags.Warning, (_, _, _) => { });
    }

    public static int ColorBands(Image image) =>
        image.Interpretation == Enums.Interpretation.Cmyk ? 4
        : image.Bands < 3 || image.Interpretation is Enums.Interpretation.Bw or Enums.Interpretation.Grey16 ? 1
        : 3;

    public static double White(Image image) =>
        image.Format switch
        {
            Enums.BandFormat.Uchar => byte.MaxValue,
            Enums.BandFormat.Ushort => ushort.MaxValue,
            Enums.BandFormat.Short => short.MaxValue,
            Enums.BandFormat.Float => 1,
            _ => throw new InvalidDataException(
                $"The samples are of type {image.Format}. Those of 8 or 16 bits, and single-precision ones, are read."
            ),
        };

    /// <summary>Every page, decoded and upright.</summary>
    public static Image[] Load(string path, out double? jpegError)
    {
        PictureFormat format = PictureSignature.Of(InputFile.Head(path, 8))
            ?? throw new InvalidDataException("This is not a PNG, JPEG or TIFF picture.");
        byte[] head = InputFile.Head(path, 1 << 20);
        jpegError = format == PictureFormat.Jpeg ? JpegQuantization.Error(head) : null;
        if (
            format == PictureFormat.Png
            && head.AsSpan(0, Math.Max(0, head.AsSpan().IndexOf("IDAT"u8))).IndexOf("\0\0\0\bacTL"u8) >= 0
        )
        {
            throw new InvalidDataException(
                "This PNG is animated, and only its first frame would be kept. Save the frames as a TIFF."
            );
        }

        Image Open(int page) =>
            format switch
            {
                PictureFormat.Png => Image.Pngload(path, access: Enums.Access.Sequential, failOn: Enums.FailOn.Error),
                PictureFormat.Jpeg => Image.Jpegload(path, access: Enums.Access.Sequential, failOn: Enums.FailOn.Error),
                _ => Image.Tiffload(path, page: page, access: Enums.Access.Sequential, failOn: Enums.FailOn.Error),
            };
        try
        {
            // Opening reads only the header.
            using Image first = Open(0);
            int count = format == PictureFormat.Tiff && first.Contains("n-pages") ? (int)first.Get("n-pages") : 1;
            double pixels = (double)first.Width * first.Height * count;
            if (pixels > Limits.Pixels || pixels * first.Bands > Limits.Values)
            {
                throw new InvalidDataException(
                    FormattableString.Invariant(
                        $"The picture has {count} × {first.Width}×{first.Height} pixels of {first.Bands} channels, and the limits are {Limits.Pixels:N0} pixels and {Limits.Values:N0} values."
                    )
                );
            }

            return
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(index =>
                    {
                        using Image page = Open(index);
                        return
                            (page.Width, page.Height, page.Bands, page.Format)
                            == (first.Width, first.Height, first.Bands, first.Format)
                            ? page.CopyMemory().Autorot()
                            : throw new InvalidDataException(
                                $"Page {index + 1} differs from the first in size or type. Save it as a file of its own."
                            );
                    }),
            ];
        }
        catch (VipsException error)
        {
            string cause = error.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries)[^1];
            throw new InvalidDataException(
                cause.Contains("out of range", StringComparison.Ordinal)
                    ? $"The picture's sample type or size is not one that is read ({cause}). Save it with 8 or 16 bits, or as float32."
                    : $"The picture is truncated or damaged ({cause}).",
                error
            );
        }
    }

    public static Func<Image, byte[]> Encoder(string path, Image like, int pages)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        (bool deep, bool cmyk) = (like.Format != Enums.BandFormat.Uchar, like.Interpretation == Enums.Interpretation.Cmyk);
        string? lost = extension switch
        {
            ".tif" or ".tiff" => null,
            not (".png" or ".jpg" or ".jpeg") => throw new ArgumentException(
                $"A picture is written as .png, .jpg or .tif, and '{path}' is none of those."
            ),
            _ when pages > 1 => "its pages",
            ".png" => cmyk || like.Bands > 4 ? "its channels"
            : deep && like.Format != Enums.BandFormat.Ushort ? "its sample type"
            : null,
            _ => deep ? "its bit depth"
            : like.Bands > ColorBands(like) ? "its alpha"
            : null,
        };
        return lost is not null
            ? throw new ArgumentException($"As {extension} the picture would lose {lost}. Write it as .tif instead.")
            : image =>
            {
                try
                {
                    return extension switch
                    {
                        ".png" => image.PngsaveBuffer(
                            compression: 2,
                            filter: Enums.ForeignPngFilter.Up,
                            palette: false,
                            bitdepth: deep ? 16 : 8
                        ),
                        ".jpg" or ".jpeg" => image.JpegsaveBuffer(q: 95),
                        _ => image.TiffsaveBuffer(
                            compression: Enums.ForeignTiffCompression.Deflate,
                            pageHeight: like.Height,
                            bigtiff: (double)image.Width * image.Height * image.Bands > 5e8
                        ),
                    };
                }
                catch (VipsException error)
                {
                    throw new IOException($"Cannot write {path}: {error.Message.ReplaceLineEndings(" ").Trim()}", error);
                }
            };
    }
}
