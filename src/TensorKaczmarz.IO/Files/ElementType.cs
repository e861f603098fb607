using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TensorKaczmarz.IO;

/// <summary>A binary number type of npy or NIfTI, named as NumPy does: kind b, i, u or f, and a size in bytes.</summary>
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
    public double[] Read(Stream stream, int count)
    {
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

            OrderBytes(bytes);
            Convert(bytes, target, decode: true);
            done += length;
        }

        return values;
    }

    /// <summary>Writes the values. They are held within the type's range, and rounded for an integer one.</summary>
    public void Write(Stream stream, double[] values)
    {
        var buffer = new byte[Math.Min(values.Length, Piece) * Size];
        int done = 0;
        while (done < values.Length)
        {
            int length = Math.Min(Piece, values.Length - done);
            Span<byte> bytes = buffer.AsSpan(0, length * Size);
            Convert(bytes, values.AsSpan(done, length), decode: false);
            OrderBytes(bytes);
            stream.Write(bytes);
            done += length;
        }
    }

    private static InvalidDataException Truncated(long promised, long found) =>
        new($"The file is truncated: its header promises {promised} values, and it holds {found}.");

    private static double[] Grown(double[] values, int mostValues)
    {
        double[] grown = Limits.Allocate(Math.Min(mostValues, GrowthFactor * values.Length));
        values.CopyTo(grown, 0);
        return grown;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Decode<T>(ReadOnlySpan<T> stored, Span<double> values)
        where T : INumberBase<T>
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = double.CreateTruncating(stored[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void EncodeIntegers<T>(ReadOnlySpan<double> values, Span<T> stored)
        where T : INumberBase<T>
    {
        for (int i = 0; i < values.Length; i++)
        {
            stored[i] = T.CreateSaturating(Math.Round(values[i]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void EncodeFloats<T>(ReadOnlySpan<double> values, Span<T> stored)
        where T : INumberBase<T>, IMinMaxValue<T>
    {
        double largest = double.CreateTruncating(T.MaxValue);
        for (int i = 0; i < values.Length; i++)
        {
            // A finite value must not overflow into an infinite one.
            double value = double.IsFinite(values[i]) ? Math.Clamp(values[i], -largest, largest) : values[i];
            stored[i] = T.CreateSaturating(value);
        }
    }

    private void Convert<T>(Span<byte> bytes, Span<double> values, bool decode)
        where T : unmanaged, INumberBase<T>, IMinMaxValue<T>
    {
        Span<T> stored = MemoryMarshal.Cast<byte, T>(bytes);
        if (decode)
        {
            Decode<T>(stored, values);
        }
        else if (Kind == 'f')
        {
            EncodeFloats(values, stored);
        }
        else
        {
            EncodeIntegers(values, stored);
        }
    }

    private void Convert(Span<byte> bytes, Span<double> values, bool decode)
    {
        switch (Kind, Size)
        {
            case ('f', 8) when decode:
                break;
            case ('f', 8):
                MemoryMarshal.AsBytes(values).CopyTo(bytes);
                break;
            case ('f', 4):
                Convert<float>(bytes, values, decode);
                break;
            case ('f', _):
                Convert<Half>(bytes, values, decode);
                break;
            case ('i', 1):
                Convert<sbyte>(bytes, values, decode);
                break;
            case ('i', 2):
                Convert<short>(bytes, values, decode);
                break;
            case ('i', 4):
                Convert<int>(bytes, values, decode);
                break;
            case ('i', _):
                Convert<long>(bytes, values, decode);
                break;
            case (_, 1):
                Convert<byte>(bytes, values, decode);
                break;
            case (_, 2):
                Convert<ushort>(bytes, values, decode);
                break;
            case (_, 4):
                Convert<uint>(bytes, values, decode);
                break;
            default:
                Convert<ulong>(bytes, values, decode);
                break;
        }
    }

    private void OrderBytes(Span<byte> bytes)
    {
        bool inMachineOrder = BigEndian != BitConverter.IsLittleEndian;
        if (inMachineOrder)
        {
            return;
        }

        for (int at = 0; at < bytes.Length; at += Size)
        {
            bytes.Slice(at, Size).Reverse();
        }
    }
}
