using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TensorKaczmarz.IO;

/// <summary>Converts between doubles and the numbers of an <see cref="ElementType"/>, in the machine's byte order.</summary>
internal abstract class ElementCodec
{
    public static ElementCodec For(ElementType type) =>
        (type.Kind, type.Size) switch
        {
            ('f', 8) => new Doubles(),
            ('f', 4) => new Floats<float>(),
            ('f', _) => new Floats<Half>(),
            ('i', 1) => new Integers<sbyte>(sbyte.MaxValue),
            ('i', 2) => new Integers<short>(short.MaxValue),
            ('i', 4) => new Integers<int>(int.MaxValue),
            ('i', _) => new Integers<long>(long.MaxValue),
            ('b', _) => new Integers<byte>(1),
            (_, 1) => new Integers<byte>(byte.MaxValue),
            (_, 2) => new Integers<ushort>(ushort.MaxValue),
            (_, 4) => new Integers<uint>(uint.MaxValue),
            _ => new Integers<ulong>(ulong.MaxValue),
        };

    public abstract void Decode(ReadOnlySpan<byte> bytes, Span<double> values);

    /// <returns>How many values did not fit the type.</returns>
    public abstract int Encode(ReadOnlySpan<double> values, Span<byte> bytes);

    private sealed class Doubles : ElementCodec
    {
        public override void Decode(ReadOnlySpan<byte> bytes, Span<double> values) =>
            MemoryMarshal.Cast<byte, double>(bytes)[..values.Length].CopyTo(values);

        public override int Encode(ReadOnlySpan<double> values, Span<byte> bytes)
        {
            MemoryMarshal.AsBytes(values).CopyTo(bytes);
            return 0;
        }
    }

    private abstract class Numbers<T> : ElementCodec
        where T : unmanaged, INumberBase<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Decode(ReadOnlySpan<byte> bytes, Span<double> values)
        {
            ReadOnlySpan<T> stored = MemoryMarshal.Cast<byte, T>(bytes);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = double.CreateTruncating(stored[i]);
            }
        }
    }

    private sealed class Integers<T>(double highest) : Numbers<T>
        where T : unmanaged, INumberBase<T>, IMinMaxValue<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override int Encode(ReadOnlySpan<double> values, Span<byte> bytes)
        {
            Span<T> stored = MemoryMarshal.Cast<byte, T>(bytes);
            double lowest = double.CreateTruncating(T.MinValue);
            int clipped = 0;
            for (int i = 0; i < values.Length; i++)
            {
                // NaN equals nothing, so it is counted too. It is stored as 0.
                double rounded = Math.Round(values[i]);
                double held = Math.Clamp(rounded, lowest, highest);
                clipped += held == rounded ? 0 : 1;
                stored[i] = T.CreateSaturating(held);
            }

            return clipped;
        }
    }

    private sealed class Floats<T> : Numbers<T>
        where T : unmanaged, INumberBase<T>, IMinMaxValue<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override int Encode(ReadOnlySpan<double> values, Span<byte> bytes)
        {
            Span<T> stored = MemoryMarshal.Cast<byte, T>(bytes);
            double largest = double.CreateTruncating(T.MaxValue);
            int clipped = 0;
            for (int i = 0; i < values.Length; i++)
            {
                // A finite value must not overflow into an infinite one.
                double value = values[i];
                if (double.IsFinite(value) && Math.Abs(value) > largest)
                {
                    value = Math.CopySign(largest, value);
                    clipped++;
                }

                stored[i] = T.CreateSaturating(value);
            }

            return clipped;
        }
    }
}
