using System.IO.Compression;
using System.Text;

namespace TensorKaczmarz.Tests.IO;

/// <summary>Lays out a MAT-file of version 5 by hand, in the forms that MATLAB writes and SciPy does not.</summary>
internal sealed class MatBytes(bool bigEndian = false)
{
    public const int DoubleClass = 6;
    public const int UInt8Data = 2;

    public byte[] File(params byte[][] variables) =>
        [
            .. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)),
            .. bigEndian ? "\u0001\0MI"u8 : "\0\u0001IM"u8,
            .. variables.SelectMany(bytes => bytes),
        ];

    public byte[] Words(params long[] words) =>
        [.. words.Select(word => BitConverter.GetBytes((uint)word)).SelectMany(bytes => bigEndian ? bytes.Reverse() : bytes)];

    /// <summary>A data element. One of up to four bytes shares its eight with the tag.</summary>
    public byte[] Element(int code, byte[] contents)
    {
        byte[] tag = contents.Length is > 0 and <= 4 ? Words((contents.Length << 16) | code) : Words(code, contents.Length);
        return [.. tag, .. contents, .. new byte[-(tag.Length + contents.Length) & 7]];
    }

    public byte[] Header(string name, int flags, params long[] lengths) =>
        [.. Element(6, Words(flags, 0)), .. Element(5, Words(lengths)), .. Element(1, Encoding.ASCII.GetBytes(name))];

    public byte[] Matrix(params byte[][] parts) => Element(14, [.. parts.SelectMany(bytes => bytes)]);

    public byte[] Compressed(byte[] matrix)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            zlib.Write(matrix);
        }

        return [.. Words(15, packed.Length), .. packed.ToArray()];
    }
}
