using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>Asks for a dense row before a sparse product needs it. The processor cannot guess which row comes next.</summary>
internal static unsafe class RowPrefetch
{
    /// <summary>How many entries ahead to ask: early enough to hide the wait, late enough that the row stays cached.</summary>
    public const int Lookahead = 12;

    private const int CacheLineDoubles = 8;

    // Only a row's start is asked for. The processor follows a longer one by itself.
    private const int LongestRequest = 8 * CacheLineDoubles;

    [MethodImpl(Simd.Inline)]
    public static void Request(double* row, nint length)
    {
        if (!Sse.IsSupported)
        {
            return;
        }

        for (nint at = 0; at < length && at < LongestRequest; at += CacheLineDoubles)
        {
            Sse.Prefetch0(row + at);
        }
    }
}
