using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>A vector of 128 bits.</summary>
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
    public Simd128<T> Minus(Simd128<T> left, Simd128<T> right)
    {
        if (typeof(T) == typeof(double) && Fma.IsSupported)
        {
            return new(Fma.MultiplyAddNegated(left.lanes.AsDouble(), right.lanes.AsDouble(), lanes.AsDouble()).As<double, T>());
        }

        if (typeof(T) == typeof(double) && AdvSimd.Arm64.IsSupported)
        {
            Vector128<double> sum = lanes.AsDouble();
            return new(AdvSimd.Arm64.FusedMultiplySubtract(sum, left.lanes.AsDouble(), right.lanes.AsDouble()).As<double, T>());
        }

        return new(lanes - (left.lanes * right.lanes));
    }

    [MethodImpl(Simd.Inline)]
    public static void Add(ref Simd128<T> sum, Simd128<T> left, Simd128<T> right)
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
    public static void Subtract(ref Simd128<T> sum, Simd128<T> left, Simd128<T> right)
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
        else
        {
            StorePart(lanes, target, count);
        }
    }

    /// <summary>Writes less than a whole vector, in pieces, since AVX's masked store is slow on AMD's cores.</summary>
    [MethodImpl(Simd.Inline)]
    public static void StorePart(Vector128<T> lanes, T* target, int count)
    {
        if (count >= Count / 2)
        {
            *(double*)target = lanes.AsDouble().ToScalar();
        }

        // Of four floats, the first or the third may be left.
        if (Count == 4 && count == 1)
        {
            target[0] = lanes.ToScalar();
        }
        else if (Count == 4 && count == 3)
        {
            target[2] = lanes.GetElement(2);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector128<T> Mask(int count) =>
        Vector128.LessThan(Vector128<int>.Indices, Vector128.Create(count * (sizeof(T) / sizeof(int)))).As<int, T>();
}
