namespace TensorKaczmarz.IO;

internal enum PictureFormat
{
    Png,
    Jpeg,
    Tiff,
}

/// <summary>Tells a picture from its first bytes, without loading the native codecs.</summary>
internal static class PictureSignature
{
    public const int Length = 4;

    public static PictureFormat? Of(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => PictureFormat.Png,
            [0xFF, 0xD8, 0xFF, ..] => PictureFormat.Jpeg,
            [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..] => PictureFormat.Tiff,
            _ => null,
        };
}
