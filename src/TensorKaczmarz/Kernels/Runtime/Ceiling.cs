using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>Rounds counts up. They are never negative.</summary>
internal static class Ceiling
{
    /// <summary>⌈count / size⌉</summary>
    [MethodImpl(Simd.Inline)]
    public static int Divide(int count, int size) => (count + size - 1) / size;

    /// <summary>⌈count / size⌉</summary>
    [MethodImpl(Simd.Inline)]
    public static long Divide(long count, long size) => (count + size - 1) / size;

    /// <summary>The least multiple of <paramref name="step"/> that reaches the count.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Multiple(int count, int step) => Divide(count, step) * step;
}
