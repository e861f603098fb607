using NetVips;

namespace TensorKaczmarz.IO;

/// <summary>Decodes the three picture formats, through libvips. None of its other loaders is ever reached.</summary>
internal static class PictureDecoder
{
    /// <summary>A picture's tables and flags are looked for in so many of its first bytes.</summary>
    public const int HeadLength = 1 << 20;

    static PictureDecoder()
    {
        // The cache would hand back a file's old contents, and the warnings would go to standard error.
        Cache.Max = 0;
        Log.SetLogHandler("VIPS", Enums.LogLevelFlags.Warning, (_, _, _) => { });
    }

    /// <summary>Every page, decoded and upright.</summary>
    public static Image[] Pages(string path, PictureFormat format, ReadOnlySpan<byte> head)
    {
        if (format == PictureFormat.Png && IsAnimated(head))
        {
            throw new InvalidDataException(
                "This PNG is animated, and only its first frame would be kept. Save the frames as a TIFF."
            );
        }

        try
        {
            // Opening reads only the header.
            using Image first = Open(path, format, page: 0);
            int count = format == PictureFormat.Tiff && first.Contains("n-pages") ? (int)first.Get("n-pages") : 1;
            RequireWithinLimits(first, count);
            return [.. Enumerable.Range(0, count).Select(page => Decode(path, format, page, first))];
        }
        catch (VipsException error)
        {
            throw new InvalidDataException(Explain(error), error);
        }
    }

    // The animation's control chunk, of 8 bytes, comes before the first data.
    private static bool IsAnimated(ReadOnlySpan<byte> head)
    {
        int firstData = Math.Max(0, head.IndexOf("IDAT"u8));
        return head[..firstData].IndexOf("\0\0\0\bacTL"u8) >= 0;
    }

    private static Image Open(string path, PictureFormat format, int page) =>
        format switch
        {
            PictureFormat.Png => Image.Pngload(path, access: Enums.Access.Sequential, failOn: Enums.FailOn.Error),
            PictureFormat.Jpeg => Image.Jpegload(path, access: Enums.Access.Sequential, failOn: Enums.FailOn.Error),
            _ => Image.Tiffload(path, page: page, access: Enums.Access.Sequential, failOn: Enums.FailOn.Error),
        };

    private static void RequireWithinLimits(Image first, int count)
    {
        double pixels = (double)first.Width * first.Height * count;
        if (pixels > Limits.Pixels || pixels * first.Bands > Limits.Values)
        {
            throw new InvalidDataException(
                $"The picture has {count} × {first.Width}×{first.Height} pixels of {first.Bands} channels, "
                    + FormattableString.Invariant($"and the limits are {Limits.Pixels:N0} pixels and {Limits.Values:N0} values.")
            );
        }
    }

    private static Image Decode(string path, PictureFormat format, int index, Image first)
    {
        using Image page = Open(path, format, index);
        if (page.Width != first.Width || page.Height != first.Height || page.Bands != first.Bands || page.Format != first.Format)
        {
            throw new InvalidDataException(
                $"Page {index + 1} differs from the first in size or type. Save it as a file of its own."
            );
        }

        return page.CopyMemory().Autorot();
    }

    private static string Explain(VipsException error)
    {
        string cause = error.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries)[^1];
        return cause.Contains("out of range", StringComparison.Ordinal)
            ? $"The picture's sample type or size is not one that is read ({cause}). Save it with 8 or 16 bits, or as float32."
            : $"The picture is truncated or damaged ({cause}).";
    }
}
