using System.Numerics;
using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Data;

/// <summary>
/// The values of a <see cref="NamedArray"/>. They are read as doubles, but a picture holds them in half the memory.
/// </summary>
internal abstract class Samples
{
    public abstract int Count { get; }

    public abstract double this[int at] { get; set; }

    /// <summary>target[i] = this[start + i·stride]</summary>
    public abstract void Read(int start, int stride, Span<double> target);

    /// <summary>this[start + i·stride] = source[i]</summary>
    public abstract void Write(int start, int stride, ReadOnlySpan<double> source);

    public abstract Samples Clone();
}

internal sealed class Samples<T>(T[] values) : Samples
    where T : unmanaged, INumberBase<T>
{
    public T[] Values { get; } = values ?? throw new ArgumentNullException(nameof(values));

    public override int Count => Values.Length;

    public override double this[int at]
    {
        get => double.CreateTruncating(Values[at]);
        set => Values[at] = T.CreateTruncating(value);
    }

    [MethodImpl(Simd.Hot)]
    public override void Read(int start, int stride, Span<double> target)
    {
        T[] source = Values;
        for (int i = 0, at = start; i < target.Length; i++, at += stride)
        {
            target[i] = double.CreateTruncating(source[at]);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Write(int start, int stride, ReadOnlySpan<double> source)
    {
        T[] target = Values;
        for (int i = 0, at = start; i < source.Length; i++, at += stride)
        {
            target[at] = T.CreateTruncating(source[i]);
        }
    }

    public override Samples Clone() => new Samples<T>([.. Values]);
}
