using System.Runtime.InteropServices;
using NetVips;

namespace TensorKaczmarz.IO;

/// <summary>
/// What the users of libvips share. Its cache and its log belong to the whole process, so nothing here sets them. Pictures are
/// loaded from streams and sources, which it never caches.
/// </summary>
internal static class VipsImages
{
    public const string IccProfile = "icc-profile-data";
    public const string Exif = "exif-data";
    public const string Xmp = "xmp-data";
    public const string Iptc = "iptc-data";

    public static int ColorBands(Image image) =>
        image.Interpretation switch
        {
            Enums.Interpretation.Cmyk when image.Bands >= 4 => 4,
            Enums.Interpretation.Bw or Enums.Interpretation.Grey16 => 1,
            _ => image.Bands < 3 ? 1 : 3,
        };

    public static ElementType TypeOf(Image image) =>
        image.Format switch
        {
            Enums.BandFormat.Uchar => new('u', 1),
            Enums.BandFormat.Char => new('i', 1),
            Enums.BandFormat.Ushort => new('u', 2),
            Enums.BandFormat.Short => new('i', 2),
            Enums.BandFormat.Uint => new('u', 4),
            Enums.BandFormat.Int => new('i', 4),
            Enums.BandFormat.Float => new('f', 4),
            _ => throw new InvalidDataException($"Samples of type {image.Format} are not read with this compression."),
        };

    /// <summary>The samples, interleaved, in the machine's byte order.</summary>
    public static byte[] Bytes(Image image)
    {
        nint samples = image.WriteToMemory(out ulong length);
        try
        {
            if (length > (ulong)Array.MaxLength)
            {
                throw new InvalidDataException("A page past 2 GiB is not converted.");
            }

            var bytes = new byte[length];
            Marshal.Copy(samples, bytes, 0, bytes.Length);
            return bytes;
        }
        finally
        {
            NetVips.NetVips.Free(samples);
        }
    }

    public static byte[]? Blob(Image image, string name) => image.Contains(name) ? image.Get(name) as byte[] : null;

    /// <summary>Works on an image, and then drops the cached operations that would hold its memory.</summary>
    public static T UseOnce<T>(Image image, Func<Image, T> use)
    {
        try
        {
            return use(image);
        }
        finally
        {
            image.Invalidate();
        }
    }

    /// <summary>What the codec said last. The earlier lines may be about another picture.</summary>
    public static string Cause(VipsException error) => error.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries)[^1];
}
