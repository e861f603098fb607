using System.Buffers.Binary;

namespace TensorKaczmarz.IO;

/// <summary>A way in which a signal file stores its samples, by the number that signal(5) gives it.</summary>
internal sealed record WfdbFormat(int Number, int Bits)
{
    private static readonly WfdbFormat[] Known =
    [
        new(16, Bits: 16),
        new(24, Bits: 24),
        new(32, Bits: 32),
        new(61, Bits: 16),
        new(80, Bits: 8),
        new(160, Bits: 16),
        new(212, Bits: 12),
    ];

    /// <summary>The lowest value, which marks a sample as invalid.</summary>
    public int Invalid { get; } = -1 << (Bits - 1);

    public static WfdbFormat Numbered(int number)
    {
        WfdbFormat? format = Array.Find(Known, known => known.Number == number);
        if (format is null)
        {
            string known = string.Join(", ", Known.Select(one => one.Number));
            throw new InvalidDataException($"Format {number} cannot be read. These can: {known}.");
        }

        return format;
    }

    public long BytesFor(long samples) => ((samples * Bits) + 7) / 8;

    public long SamplesIn(long bytes) => bytes * 8 / Bits;

    public int Read(ReadOnlySpan<byte> bytes, int index)
    {
        ReadOnlySpan<byte> at = bytes[(int)((long)index * Bits / 8)..];
        return Number switch
        {
            16 => BinaryPrimitives.ReadInt16LittleEndian(at),
            24 => BinaryPrimitives.ReadUInt16LittleEndian(at) | ((sbyte)at[2] << 16),
            32 => BinaryPrimitives.ReadInt32LittleEndian(at),
            61 => BinaryPrimitives.ReadInt16BigEndian(at),
            80 => at[0] + Invalid,
            160 => BinaryPrimitives.ReadUInt16LittleEndian(at) + Invalid,
            _ => ReadOfPair(at, isFirst: index % 2 == 0),
        };
    }

    // Format 212 packs two samples in three bytes. The middle one holds the high bits of both, the first's in its low half.
    private static int ReadOfPair(ReadOnlySpan<byte> at, bool isFirst)
    {
        if (isFirst)
        {
            return ((sbyte)(at[1] << 4) << 4) | at[0];
        }

        return ((sbyte)(at[0] & 0xF0) << 4) | at[1];
    }
}
