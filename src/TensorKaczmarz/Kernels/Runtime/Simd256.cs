using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>A vector of 256 bits.</summary>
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
    public static void Add(ref Simd256<T> sum, Simd256<T> left, Simd256<T> right)
    {
        if (typeof(T) == typeof(double) && Fma.IsSupported)
        {
            Unsafe.AsRef(in sum.lanes) = Fma
                .MultiplyAdd(left.lanes.AsDouble(), right.lanes.AsDouble(), sum.lanes.AsDouble())
                .As<double, T>();
        }
        else
        {
            sum = sum.Plus(left, right);
        }
    }

    [MethodImpl(Simd.Inline)]
    public static void Subtract(ref Simd256<T> sum, Simd256<T> left, Simd256<T> right)
    {
        if (typeof(T) == typeof(double) && Fma.IsSupported)
        {
            Unsafe.AsRef(in sum.lanes) = Fma
                .MultiplyAddNegated(left.lanes.AsDouble(), right.lanes.AsDouble(), sum.lanes.AsDouble())
                .As<double, T>();
        }
        else
        {
            sum = sum.Minus(left, right);
        }
    }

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
        else if (count >= Count / 2)
        {
            lanes.GetLower().Store(target);
            Simd128<T>.StorePart(lanes.GetUpper(), target + (Count / 2), count - (Count / 2));
        }
        else
        {
            Simd128<T>.StorePart(lanes.GetLower(), target, count);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<T> Mask(int count) =>
        Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(count * (sizeof(T) / sizeof(int)))).As<int, T>();
}
