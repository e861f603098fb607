using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

// Every stack buffer is written before it is read.
[module: SkipLocalsInit]

namespace TensorKaczmarz.Kernels;

/// <summary>One vector register. Kernels are written once over this, and compiled for each width.</summary>
internal unsafe interface ISimd<TSelf, T>
    where TSelf : unmanaged, ISimd<TSelf, T>
    where T : unmanaged
{
    static abstract int Count { get; }

    static abstract TSelf Broadcast(T value);

    /// <summary>Reads a whole vector. <see cref="Arena"/> leaves slack, so reading past a column's end is safe.</summary>
    static abstract TSelf Load(T* source);

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    /// <summary>this + left·right</summary>
    TSelf Plus(TSelf left, TSelf right);

    /// <summary>this − left·right</summary>
    TSelf Minus(TSelf left, TSelf right);

    /// <summary>Zeroes every lane from <paramref name="count"/> on.</summary>
    TSelf First(int count);

    T Sum();

    void Store(T* target);

    /// <summary>Writes the first <paramref name="count"/> lanes, or all of them if there are fewer.</summary>
    void Store(T* target, int count);
}

internal static unsafe class Simd
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Compiled at full strength on the first call: a kernel is far too slow in the JIT's first tier.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>The widest vector this processor runs well. 128 is the portable path.</summary>
    public static int Bits
    {
        [MethodImpl(Inline)]
        get =>
            Vector512.IsHardwareAccelerated ? 512
            : Vector256.IsHardwareAccelerated ? 256
            : 128;
    }

    /// <summary>The narrowest vector that holds so many lanes, or else the widest there is.</summary>
    public static int BitsFor<T>(int lanes)
        where T : unmanaged =>
        Math.Min(
            Bits,
            lanes <= 16 / sizeof(T) ? 128
                : lanes <= 32 / sizeof(T) ? 256
                : 512
        );

    [MethodImpl(MethodImplOptions.NoInlining | Hot)]
    public static void StoreLanes<TVector, T>(TVector vector, T* target, int count)
        where TVector : unmanaged
        where T : unmanaged
    {
        for (int lane = 0; lane < count; lane++)
        {
            target[lane] = ((T*)&vector)[lane];
        }
    }
}
