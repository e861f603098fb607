using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

// The three widths are spelled out because .NET keeps its own interface over them internal.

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

internal readonly unsafe struct Simd256<T> : ISimd<Simd256<T>, T>
{
    private readonly Vector256<T> lanes;

    [MethodImpl(Simd.Inline)]
    private Simd256(Vector256<T> lanes) => this.lanes = lanes;

    public static int Count => Vector256<T>.Count;

    [MethodImpl(Simd.Inline)]
    public static Simd256<T> Broadcast(T value) => new(Vector256.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Simd256<T> Load(T* source) => new(Vector256.Load(source));

    [MethodImpl(Simd.Inline)]
    public static Simd256<T> operator +(Simd256<T> left, Simd256<T> right) => new(left.lanes + right.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd256<T> operator -(Simd256<T> left, Simd256<T> right) => new(left.lanes - right.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd256<T> operator *(Simd256<T> left, Simd256<T> right) => new(left.lanes * right.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd256<T> operator /(Simd256<T> left, Simd256<T> right) => new(left.lanes / right.lanes);

    [MethodImpl(Simd.Inline)]
    public Simd256<T> Plus(Simd256<T> left, Simd256<T> right) =>
        new(
            typeof(T) == typeof(double) && Fma.IsSupported
                ? Fma.MultiplyAdd(left.lanes.AsDouble(), right.lanes.AsDouble(), lanes.AsDouble()).As<double, T>()
                : lanes + (left.lanes * right.lanes)
        );

    [MethodImpl(Simd.Inline)]
    public Simd256<T> Minus(Simd256<T> left, Simd256<T> right) =>
        new(
            typeof(T) == typeof(double) && Fma.IsSupported
                ? Fma.MultiplyAddNegated(left.lanes.AsDouble(), right.lanes.AsDouble(), lanes.AsDouble()).As<double, T>()
                : lanes - (left.lanes * right.lanes)
        );

    [MethodImpl(Simd.Inline)]
    public Simd256<T> First(int count) => new(lanes & Mask(count));

    [MethodImpl(Simd.Inline)]
    public T Sum() => Vector256.Sum(lanes);

    [MethodImpl(Simd.Inline)]
    public void Store(T* target) => lanes.Store(target);

    [MethodImpl(Simd.Inline)]
    public void Store(T* target, int count)
    {
        if (count >= Count)
        {
            lanes.Store(target);
        }
        else if (Avx.IsSupported)
        {
            Avx.MaskStore((float*)target, Mask(count).AsSingle(), lanes.AsSingle());
        }
        else
        {
            Simd.StoreLanes(lanes, target, count);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<T> Mask(int count) =>
        Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(count * (sizeof(T) / sizeof(int)))).As<int, T>();
}

internal readonly unsafe struct Simd128<T> : ISimd<Simd128<T>, T>
{
    private readonly Vector128<T> lanes;

    [MethodImpl(Simd.Inline)]
    private Simd128(Vector128<T> lanes) => this.lanes = lanes;

    public static int Count => Vector128<T>.Count;

    [MethodImpl(Simd.Inline)]
    public static Simd128<T> Broadcast(T value) => new(Vector128.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Simd128<T> Load(T* source) => new(Vector128.Load(source));

    [MethodImpl(Simd.Inline)]
    public static Simd128<T> operator +(Simd128<T> left, Simd128<T> right) => new(left.lanes + right.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd128<T> operator -(Simd128<T> left, Simd128<T> right) => new(left.lanes - right.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd128<T> operator *(Simd128<T> left, Simd128<T> right) => new(left.lanes * right.lanes);

    [MethodImpl(Simd.Inline)]
    public static Simd128<T> operator /(Simd128<T> left, Simd128<T> right) => new(left.lanes / right.lanes);

    [MethodImpl(Simd.Inline)]
    public Simd128<T> Plus(Simd128<T> left, Simd128<T> right) =>
        new(
            typeof(T) == typeof(double)
                ? Simd.MultiplyAdd(left.lanes.AsDouble(), right.lanes.AsDouble(), lanes.AsDouble()).As<double, T>()
                : lanes + (left.lanes * right.lanes)
        );

    [MethodImpl(Simd.Inline)]
    public Simd128<T> Minus(Simd128<T> left, Simd128<T> right) =>
        new(
            typeof(T) == typeof(double) && Fma.IsSupported
                ? Fma.MultiplyAddNegated(left.lanes.AsDouble(), right.lanes.AsDouble(), lanes.AsDouble()).As<double, T>()
                : lanes - (left.lanes * right.lanes)
        );

    [MethodImpl(Simd.Inline)]
    public Simd128<T> First(int count) => new(lanes & Mask(count));

    [MethodImpl(Simd.Inline)]
    public T Sum() => Vector128.Sum(lanes);

    [MethodImpl(Simd.Inline)]
    public void Store(T* target) => lanes.Store(target);

    [MethodImpl(Simd.Inline)]
    public void Store(T* target, int count)
    {
        if (count >= Count)
        {
            lanes.Store(target);
        }
        else if (Avx.IsSupported)
        {
            Avx.MaskStore((float*)target, Mask(count).AsSingle(), lanes.AsSingle());
        }
        else
        {
            Simd.StoreLanes(lanes, target, count);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector128<T> Mask(int count) =>
        Vector128.LessThan(Vector128<int>.Indices, Vector128.Create(count * (sizeof(T) / sizeof(int)))).As<int, T>();
}
