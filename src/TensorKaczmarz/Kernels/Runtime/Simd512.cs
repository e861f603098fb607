using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>A vector of 512 bits.</summary>
internal readonly unsafe struct Simd512<T> : ISimd<Simd512<T>, T>
{
    private readonly Vector512<T> lanes;

    [MethodImpl(Simd.Inline)]
    private Simd512(Vector512<T> lanes) => this.lanes = lanes;

    public static int Count => Vector512<T>.Count;

    [MethodImpl(Simd.Inline)]
    public static Simd512<T> Broadcast(T value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Simd512<T> Load(T* source) => new(Vector512.Load(source));

    [MethodImpl(Simd.Inline)]
    public static Simd512<T> operator +(Simd512<T> left, Simd512<T> right) => new(left.lanes + right.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd512<T> operator -(Simd512<T> left, Simd512<T> right) => new(left.lanes - right.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd512<T> operator *(Simd512<T> left, Simd512<T> right) => new(left.lanes * right.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd512<T> operator /(Simd512<T> left, Simd512<T> right) => new(left.lanes / right.lanes);

    [MethodImpl(Simd.Inline)]
    public Simd512<T> Plus(Simd512<T> left, Simd512<T> right) =>
        new(
            typeof(T) == typeof(double)
                ? Vector512.MultiplyAddEstimate(left.lanes.AsDouble(), right.lanes.AsDouble(), lanes.AsDouble()).As<double, T>()
                : lanes + (left.lanes * right.lanes)
        );

    [MethodImpl(Simd.Inline)]
    public Simd512<T> Minus(Simd512<T> left, Simd512<T> right) =>
        new(
            typeof(T) == typeof(double) && Avx512F.IsSupported
                ? Avx512F.FusedMultiplyAddNegated(left.lanes.AsDouble(), right.lanes.AsDouble(), lanes.AsDouble()).As<double, T>()
                : lanes - (left.lanes * right.lanes)
        );

    [MethodImpl(Simd.Inline)]
    public static void Add(ref Simd512<T> sum, Simd512<T> left, Simd512<T> right)
    {
        if (typeof(T) == typeof(double) && Avx512F.IsSupported)
        {
            Unsafe.AsRef(in sum.lanes) = Avx512F
                .FusedMultiplyAdd(left.lanes.AsDouble(), right.lanes.AsDouble(), sum.lanes.AsDouble())
                .As<double, T>();
        }
        else
        {
            sum = sum.Plus(left, right);
        }
    }

    [MethodImpl(Simd.Inline)]
    public static void Subtract(ref Simd512<T> sum, Simd512<T> left, Simd512<T> right)
    {
        if (typeof(T) == typeof(double) && Avx512F.IsSupported)
        {
            Unsafe.AsRef(in sum.lanes) = Avx512F
                .FusedMultiplyAddNegated(left.lanes.AsDouble(), right.lanes.AsDouble(), sum.lanes.AsDouble())
                .As<double, T>();
        }
        else
        {
            sum = sum.Minus(left, right);
        }
    }

    [MethodImpl(Simd.Inline)]
    public Simd512<T> First(int count) => new(lanes & Mask(count));

    [MethodImpl(Simd.Inline)]
    public T Sum() => Vector512.Sum(lanes);

    [MethodImpl(Simd.Inline)]
    public void Store(T* target) => lanes.Store(target);

    [MethodImpl(Simd.Inline)]
    public void Store(T* target, int count)
    {
        if (count >= Count)
        {
            lanes.Store(target);
        }
        else if (Avx512F.IsSupported)
        {
            Avx512F.MaskStore((float*)target, Mask(count).AsSingle(), lanes.AsSingle());
        }
        else
        {
            Simd.StoreLanes(lanes, target, count);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector512<T> Mask(int count) =>
        Vector512.LessThan(Vector512<int>.Indices, Vector512.Create(count * (sizeof(T) / sizeof(int)))).As<int, T>();
}
