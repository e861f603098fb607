using System.Runtime.InteropServices;

namespace TensorKaczmarz.IO;

/// <summary>A binary number type, named as NumPy does: kind b, i, u or f, and a size in bytes.</summary>
internal readonly record struct ElementType(char Kind, int Size, bool BigEndian = false)
{
    // The values that are converted at a time.
    private const int Piece = 1 << 16;
    private const long GrowthFactor = 4;

    public static ElementType Float64 => new('f', 8);

    public bool IsSupported =>
        Kind switch
        {
            'b' => Size == 1,
            'i' or 'u' => Size is 1 or 2 or 4 or 8,
            'f' => Size is 2 or 4 or 8,
            _ => false,
        };

    private bool IsDouble => Kind == 'f' && Size == sizeof(double);

    /// <summary>Reads so many values. Memory is taken only for values that the stream is seen to hold.</summary>
    public double[] Read(Stream stream, int count) => Read(stream, count, out _);

    /// <summary>Reads so many values, and counts the 64-bit integers among them that a double cannot hold.</summary>
    public double[] Read(Stream stream, int count, out long rounded)
    {
        rounded = 0;
        if (stream.CanSeek && stream.Length - stream.Position < (long)count * Size)
        {
            throw Truncated(count, (stream.Length - stream.Position) / Size);
        }

        double[] values = Limits.Allocate(stream.CanSeek ? count : Math.Min(count, Piece));

        // Doubles are read straight into their places.
        byte[] buffer = IsDouble ? [] : new byte[Math.Min(count, Piece) * Size];
        int done = 0;
        while (done < count)
        {
            int length = Math.Min(Piece, count - done);
            if (done + length > values.Length)
            {
                values = Grown(values, count);
            }

            Span<double> target = values.AsSpan(done, length);
            Span<byte> bytes = IsDouble ? MemoryMarshal.AsBytes(target) : buffer.AsSpan(0, length * Size);
            int found = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            if (found < bytes.Length)
            {
                throw Truncated(count, done + (found / Size));
            }

            Decode(bytes, target);
            rounded += CountRounded(bytes, target);
            done += length;
        }

        return values;
    }

    /// <summary>Writes the values. They are held within the type's range, and rounded for an integer one.</summary>
    /// <returns>How many did not fit, for <see cref="StoredValues.NoteClipped"/>.</returns>
    public long Write(Stream stream, ReadOnlySpan<double> values)
    {
        var buffer = new byte[Math.Min(values.Length, Piece) * Size];
        long clipped = 0;
        int done = 0;
        while (done < values.Length)
        {
            int length = Math.Min(Piece, values.Length - done);
            Span<byte> bytes = buffer.AsSpan(0, length * Size);
            clipped += Encode(values.Slice(done, length), bytes);
            stream.Write(bytes);
            done += length;
        }

        return clipped;
    }

    /// <summary>Converts stored numbers. Their bytes are left in the machine's order.</summary>
    public void Decode(Span<byte> bytes, Span<double> values)
    {
        FileCancellation.Check();
        OrderBytes(bytes);
        ElementCodec.For(this).Decode(bytes, values);
    }

    /// <summary>After <see cref="Decode"/>, counts the values that differ from the stored ones.</summary>
    public int CountRounded(ReadOnlySpan<byte> bytes, ReadOnlySpan<double> values)
    {
        const double AllExactBelow = 1L << 53;
        if (Kind == 'f' || Size < sizeof(long))
        {
            return 0;
        }

        ReadOnlySpan<long> stored = MemoryMarshal.Cast<byte, long>(bytes);
        int rounded = 0;
        for (int i = 0; i < values.Length; i++)
        {
            Int128 exact = Kind == 'i' ? (Int128)stored[i] : (ulong)stored[i];
            rounded += Math.Abs(values[i]) < AllExactBelow || (Int128)values[i] == exact ? 0 : 1;
        }

        return rounded;
    }

    /// <summary>Converts values as <see cref="Write"/> does, and counts those that did not fit.</summary>
    public int Encode(ReadOnlySpan<double> values, Span<byte> bytes)
    {
        FileCancellation.Check();
        int clipped = ElementCodec.For(this).Encode(values, bytes);
        OrderBytes(bytes);
        return clipped;
    }

    /// <summary>As NumPy names it.</summary>
    public override string ToString() =>
        Kind switch
        {
            'b' => "bool",
            'i' => $"int{8 * Size}",
            'u' => $"uint{8 * Size}",
            _ => $"float{8 * Size}",
        };

    private static InvalidDataException Truncated(long promised, long found) =>
        new($"The file is truncated: its header promises {promised} values, and it holds {found}.");

    private static double[] Grown(double[] values, int mostValues)
    {
        double[] grown = Limits.Allocate(Math.Min(mostValues, GrowthFactor * values.Length));
        values.CopyTo(grown, 0);
        return grown;
    }

    /// <summary>Turns numbers between this type's byte order and the machine's.</summary>
    public void OrderBytes(Span<byte> bytes)
    {
        bool inMachineOrder = BigEndian != BitConverter.IsLittleEndian;
        if (inMachineOrder || Size == 1)
        {
            return;
        }

        for (int at = 0; at < bytes.Length; at += Size)
        {
            bytes.Slice(at, Size).Reverse();
        }
    }
}
