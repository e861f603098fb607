using System.Text;

namespace TensorKaczmarz.IO;

internal enum TiffType : ushort
{
    Byte = 1,
    Ascii = 2,
    Short = 3,
    Long = 4,
    Rational = 5,
    SignedByte = 6,
    Undefined = 7,
    SignedShort = 8,
    SignedLong = 9,
    SignedRational = 10,
    Float = 11,
    Double = 12,
    Ifd = 13,
    Long8 = 16,
    SignedLong8 = 17,
    Ifd8 = 18,
}

/// <summary>One tag of a directory. Its value stays as the file's bytes, so that writing it back changes nothing.</summary>
/// <param name="Tag">What it is.</param>
/// <param name="Type">How its value is stored.</param>
/// <param name="Bytes">The value, in the byte order of its directory.</param>
/// <param name="Child">The directory that it points to, as the EXIF and GPS tags do.</param>
internal sealed record TiffEntry(TiffTag Tag, TiffType Type, byte[] Bytes, TiffDirectory? Child = null)
{
    public int Count => Bytes.Length / SizeOf(Type);

    public string Text => Encoding.UTF8.GetString(Bytes).TrimEnd('\0');

    public static TiffEntry OfText(TiffTag tag, string text) => new(tag, TiffType.Ascii, Encoding.UTF8.GetBytes(text + '\0'));

    /// <summary>The bytes of one value; 0 for a type that is not known.</summary>
    public static int SizeOf(TiffType type) =>
        type is TiffType.Rational or TiffType.SignedRational ? 2 * sizeof(int) : NumberOf(type).Size;

    /// <summary>The type of each number. A rational is two of them.</summary>
    public static ElementType NumberOf(TiffType type) =>
        type switch
        {
            TiffType.Byte or TiffType.Ascii or TiffType.Undefined => new('u', 1),
            TiffType.Short => new('u', 2),
            TiffType.Long or TiffType.Rational or TiffType.Ifd => new('u', 4),
            TiffType.Long8 or TiffType.Ifd8 => new('u', 8),
            TiffType.SignedByte => new('i', 1),
            TiffType.SignedShort => new('i', 2),
            TiffType.SignedLong or TiffType.SignedRational => new('i', 4),
            TiffType.SignedLong8 => new('i', 8),
            TiffType.Float => new('f', 4),
            TiffType.Double => new('f', 8),
            _ => default,
        };
}
