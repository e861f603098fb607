using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>Asks for a dense row before a sparse product needs it. The processor cannot guess which row comes next.</summary>
internal static unsafe class RowPrefetch
{
    /// <summary>How many entries ahead to ask: early enough to hide the wait, late enough that the row stays cached.</summary>
    public const int Lookahead = 16;

    private const int CacheLineDoubles = 8;

    /// <summary>Asks for eight cache lines at most. The processor follows a longer row by itself.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Request(double* row, nint length)
    {
        if (!Sse.IsSupported)
        {
            return;
        }

        // Spelled out, since a loop would cost as much as the sums that it serves.
        Sse.Prefetch0(row);
        if (length <= CacheLineDoubles)
        {
            return;
        }

        Sse.Prefetch0(row + CacheLineDoubles);
        if (length <= 2 * CacheLineDoubles)
        {
            return;
        }

        Sse.Prefetch0(row + (2 * CacheLineDoubles));
        Sse.Prefetch0(row + (3 * CacheLineDoubles));
        if (length <= 4 * CacheLineDoubles)
        {
            return;
        }

        Sse.Prefetch0(row + (4 * CacheLineDoubles));
        Sse.Prefetch0(row + (5 * CacheLineDoubles));
        Sse.Prefetch0(row + (6 * CacheLineDoubles));
        Sse.Prefetch0(row + (7 * CacheLineDoubles));
    }
}
