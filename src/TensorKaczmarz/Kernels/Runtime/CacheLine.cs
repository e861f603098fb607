using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

internal static unsafe class CacheLine
{
    public const int Doubles = 8;

    private const int Bytes = Doubles * sizeof(double);

    /// <summary>The first start of a line from here on.</summary>
    [MethodImpl(Simd.Inline)]
    public static double* Align(double* start) => (double*)(((nint)start + (Bytes - 1)) & ~(Bytes - 1));

    /// <summary>Asks for so many doubles to be brought into the cache. It is only a hint, so they need not exist.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Prefetch(double* start, int count)
    {
        if (!Sse.IsSupported)
        {
            return;
        }

        for (double* end = start + count; start < end; start += Doubles)
        {
            Sse.Prefetch0(start);
        }
    }
}
