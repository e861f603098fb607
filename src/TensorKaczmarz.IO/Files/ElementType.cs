using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TensorKaczmarz.IO;

/// <summary>A binary number type, named as NumPy does: kind b, i, u or f, and a size in bytes. npy and NIfTI share it.</summary>
internal readonly record struct ElementType(char Kind, int Size, bool BigEndian = false)
{
    private const int Piece = 1 << 16;

    public static ElementType Float64 => new('f', 8);

    public bool IsSupported =>
        Kind switch
        {
            'b' => Size == 1,
            'i' or 'u' => Size is 1 or 2 or 4 or 8,
            'f' => Size is 2 or 4 or 8,
            _ => false,
        };

    /// <summary>Reads so many values. Memory is taken only for values that the stream is seen to hold.</summary>
    public double[] Read(Stream stream, int count)
    {
        if (stream.CanSeek && stream.Length - stream.Position < (long)count * Size)
        {
            throw Truncated(count, (stream.Length - stream.Position) / Size);
        }

        double[] values = Limits.Allocate(stream.CanSeek ? count : Math.Min(count, Piece));
        byte[] buffer = Kind == 'f' && Size == 8 ? [] : new byte[Math.Min(count, Piece) * Size];
        for (int done = 0, length; done < count; done += length)
        {
            length = Math.Min(Piece, count - done);
            if (done + length > values.Length)
            {
                double[] grown = Limits.Allocate(Math.Min(count, 4L * values.Length));
                values.CopyTo(grown, 0);
                values = grown;
            }

            Span<double> target = values.AsSpan(done, length);
            Span<byte> bytes = buffer.Length == 0 ? MemoryMarshal.AsBytes(target) : buffer.AsSpan(0, length * Size);
            int found = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            if (found < bytes.Length)
            {
                throw Truncated(count, done + (found / Size));
            }

            OrderBytes(bytes);
            Convert(bytes, target, decode: true);
        }

        return values;
    }

    /// <summary>Writes the values. They are held within the type's range, and rounded for an integer one.</summary>
    public void Write(Stream stream, double[] values)
    {
        var buffer = new byte[Math.Min(values.Length, Piece) * Size];
        for (int done = 0, length; done < values.Length; done += length)
        {
            length = Math.Min(Piece, values.Length - done);
            Span<byte> bytes = buffer.AsSpan(0, length * Size);
            Convert(bytes, values.AsSpan(done, length), decode: false);
            OrderBytes(bytes);
            stream.Write(bytes);
        }
    }

    private static InvalidDataException Truncated(long promised, long found) =>
        new($"The file is truncated: its header promises {promised} values, and it holds {found}.");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert<T>(Span<byte> bytes, Span<double> values, bool decode, bool round)
        where T : unmanaged, INumberBase<T>, IMinMaxValue<T>
    {
        double largest = double.CreateTruncating(T.MaxValue);
        Span<T> stored = MemoryMarshal.Cast<byte, T>(bytes);
        for (int i = 0; i < values.Length; i++)
        {
            if (decode)
            {
                values[i] = double.CreateTruncating(stored[i]);
            }
            else
            {
                stored[i] = T.CreateSaturating(
                    round ? Math.Round(values[i])
                    : double.IsFinite(values[i]) ? Math.Clamp(values[i], -largest, largest)
                    : values[i]
                );
            }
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
                Convert<float>(bytes, values, decode, round: false);
                break;
            case ('f', _):
                Convert<Half>(bytes, values, decode, round: false);
                break;
            case ('i', 1):
                Convert<sbyte>(bytes, values, decode, round: true);
                break;
            case ('i', 2):
                Convert<short>(bytes, values, decode, round: true);
                break;
            case ('i', 4):
                Convert<int>(bytes, values, decode, round: true);
                break;
            case ('i', _):
                Convert<long>(bytes, values, decode, round: true);
                break;
            case (_, 1):
                Convert<byte>(bytes, values, decode, round: true);
                break;
            case (_, 2):
                Convert<ushort>(bytes, values, decode, round: true);
                break;
            case (_, 4):
                Convert<uint>(bytes, values, decode, round: true);
                break;
            default:
                Convert<ulong>(bytes, values, decode, round: true);
                break;
        }
    }

    private void OrderBytes(Span<byte> bytes)
    {
        for (int at = 0; BigEndian == BitConverter.IsLittleEndian && at < bytes.Length; at += Size)
        {
            bytes.Slice(at, Size).Reverse();
        }
    }
}
