using System.Buffers.Binary;
using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>
/// The 128 bytes that open a MAT-file of version 5 or 7.3: some text, an offset, the version and the byte order.
/// </summary>
/// <param name="IsHdf5">Whether the version is 7.3.</param>
/// <param name="BigEndian">The byte order of everything in a file of version 5.</param>
/// <param name="SubsystemAt">Where the unnamed variable that holds the contents of objects starts, if there is one.</param>
internal sealed record MatHeader(bool IsHdf5, bool BigEndian, long SubsystemAt)
{
    public const int Length = 128;
    private const int TextLength = 116;

    /// <summary>Null if the bytes do not start such a file.</summary>
    public static MatHeader? Of(ReadOnlySpan<byte> head)
    {
        // The format keeps zeros out of the first four bytes, which is how version 4 and most binary files differ.
        if (head.Length < Length || head[..4].Contains((byte)0))
        {
            return null;
        }

        ReadOnlySpan<byte> offset = head[TextLength..];
        return head[(Length - 4)..Length] switch
        {
            [0, (1 or 2) and byte version, (byte)'I', (byte)'M'] =>
                new MatHeader(version == 2, BigEndian: false, BinaryPrimitives.ReadInt64LittleEndian(offset)),
            [(1 or 2) and byte version, 0, (byte)'M', (byte)'I'] =>
                new MatHeader(version == 2, BigEndian: true, BinaryPrimitives.ReadInt64BigEndian(offset)),
            _ => null,
        };
    }

    /// <summary>The refusal of a file that MATLAB or Octave saved in a form that is not read; null for any other.</summary>
    public static string? WhyNotRead(ReadOnlySpan<byte> head)
    {
        const string Advice = "Load it and save it again with -v7.";
        if (head.StartsWith("MATLAB "u8))
        {
            return "The MAT-file is truncated or damaged within its header.";
        }

        if (head.StartsWith("# Created by Octave"u8) || head.StartsWith("Octave-1-"u8))
        {
            return $"This is in Octave's own format, not MATLAB's. {Advice}";
        }

        if (head is [0x89, (byte)'H', (byte)'D', (byte)'F', ..])
        {
            return $"This is an HDF5 file without the header of a MAT-file. {Advice}";
        }

        bool isVersion4 =
            IsVersion4(head, BinaryPrimitives.ReadInt32LittleEndian) || IsVersion4(head, BinaryPrimitives.ReadInt32BigEndian);
        return isVersion4 ? $"This is a MAT-file of version 4, and versions 5 to 7.3 are read. {Advice}" : null;
    }

    /// <summary>Writes the header of version 5. It holds no date, so the same variables give the same bytes.</summary>
    public void Write(Stream stream)
    {
        stream.Write(Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by TensorKaczmarz".PadRight(TextLength)));
        new ElementType('i', sizeof(long), BigEndian).Write(stream, [SubsystemAt]);
        stream.Write(BigEndian ? "\u0001\0MI"u8 : "\0\u0001IM"u8);
    }

    // Version 4 has no signature. It starts with five integers: four digits for the type, the rows, the columns,
    // whether the values are complex, and the length of the name.
    private static bool IsVersion4(ReadOnlySpan<byte> head, Func<ReadOnlySpan<byte>, int> integer) =>
        head.Length > 20
        && integer(head) is >= 0 and <= 4052
        && integer(head[4..]) >= 0
        && integer(head[8..]) >= 0
        && integer(head[12..]) is 0 or 1
        && integer(head[16..]) is >= 2 and <= 256
        && char.IsAsciiLetter((char)head[20]);
}
