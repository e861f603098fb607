using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>Repeats rows end to end, so that a rotated row can be read straight through.</summary>
internal static unsafe class RowWrapping
{
    // The source is fetched this many doubles ahead of the copy.
    private const int PrefetchDistance = 256;

    /// <summary>wrapped[i, j] = x[i, j mod columns], for row-major matrices.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Wrap(in MatrixView x, in MatrixView wrapped)
    {
        int length = x.Columns;
        int wrappedLength = wrapped.Columns;
        fixed (double* source = x.Data)
        fixed (double* target = wrapped.Data)
        {
            double* from = source + x.Offset;
            double* to = target + wrapped.Offset;
            for (int row = 0; row < x.Rows; row++)
            {
                RowPrefetch.Request(from + PrefetchDistance, length);
                for (int start = 0; start < wrappedLength; start += length)
                {
                    Copy(from, to + start, Math.Min(length, wrappedLength - start));
                }

                from += x.RowStride;
                to += wrapped.RowStride;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Copy(double* from, double* to, int count)
    {
        int at = 0;
        for (; at <= count - Vector<double>.Count; at += Vector<double>.Count)
        {
            Vector.Load(from + at).Store(to + at);
        }

        for (; at < count; at++)
        {
            to[at] = from[at];
        }
    }
}
