using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>The kernel of Y = A∗X: each row of Y gathers the rows of X that its entries name, scaled and rotated.</summary>
internal static unsafe class SparseGather
{
    /// <summary>Writes the rows of Y from <paramref name="first"/> up to <paramref name="end"/>, from X's wrapped rows.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Run(SparseRows a, in MatrixView wrapped, in MatrixView y, int first, int end)
    {
        switch (Simd.Bits)
        {
            case 512:
                Run<Simd512<double>>(a, wrapped, y, first, end);
                break;
            case 256:
                Run<Simd256<double>>(a, wrapped, y, first, end);
                break;
            default:
                Run<Simd128<double>>(a, wrapped, y, first, end);
                break;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Run<TV>(SparseRows a, in MatrixView wrapped, in MatrixView y, int first, int end)
        where TV : unmanaged, ISimd<TV, double>
    {
        nint length = y.Columns;
        nint placesPerShift = length / a.Depth;
        nint stride = wrapped.RowStride;
        fixed (SparseEntry* entries = a.Entries)
        fixed (double* xData = wrapped.Data)
        fixed (double* yData = y.Data)
        {
            double* x = xData + wrapped.Offset;
            SparseEntry* lookaheadEnd = entries + a.Count - RowPrefetch.Lookahead;
            for (int row = first; row < end; row++)
            {
                SparseEntry* rowStart = entries + a.Starts[row];
                SparseEntry* rowEnd = entries + a.Starts[row + 1];
                for (SparseEntry* entry = rowStart; entry < rowEnd && entry < lookaheadEnd; entry++)
                {
                    double* upcoming = x + (entry[RowPrefetch.Lookahead].Column * stride);
                    RowPrefetch.Request(upcoming, length + Simd.MostDoubles);
                }

                // Four vectors at a time, whose sums stay in registers.
                double* target = yData + y.IndexOf(row, 0);
                nint at = 0;
                for (; at + (4 * TV.Count) <= length; at += 4 * TV.Count)
                {
                    TV sum0 = default;
                    TV sum1 = default;
                    TV sum2 = default;
                    TV sum3 = default;
                    for (SparseEntry* entry = rowStart; entry < rowEnd; entry++)
                    {
                        double* source = x + (entry->Column * stride);
                        TV value = TV.Broadcast(entry->Value);
                        nint place = at - (entry->Shift * placesPerShift);
                        sum0 = sum0.Plus(value, Rotated<TV>(source, place, length));
                        sum1 = sum1.Plus(value, Rotated<TV>(source, place + TV.Count, length));
                        sum2 = sum2.Plus(value, Rotated<TV>(source, place + (2 * TV.Count), length));
                        sum3 = sum3.Plus(value, Rotated<TV>(source, place + (3 * TV.Count), length));
                    }

                    sum0.Store(target + at);
                    sum1.Store(target + at + TV.Count);
                    sum2.Store(target + at + (2 * TV.Count));
                    sum3.Store(target + at + (3 * TV.Count));
                }

                // The rest, one vector at a time.
                for (; at < length; at += TV.Count)
                {
                    TV sum = default;
                    for (SparseEntry* entry = rowStart; entry < rowEnd; entry++)
                    {
                        double* source = x + (entry->Column * stride);
                        nint place = at - (entry->Shift * placesPerShift);
                        sum = sum.Plus(TV.Broadcast(entry->Value), Rotated<TV>(source, place, length));
                    }

                    sum.Store(target + at, (int)(length - at));
                }
            }
        }
    }

    // The vector that a rotation brings to a place in the row. The place is negative where it comes round from the row's end.
    [MethodImpl(Simd.Inline)]
    private static TV Rotated<TV>(double* row, nint place, nint length)
        where TV : unmanaged, ISimd<TV, double>
    {
        // The shift spreads the sign over every bit, so this takes no branch.
        nint lengthIfNegative = length & (place >> 63);
        return TV.Load(row + place + lengthIfNegative);
    }
}
