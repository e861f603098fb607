using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>The kernel of Y = A∗X: each row of Y gathers the rows of X that its entries name, scaled and rotated.</summary>
internal static unsafe class SparseGather
{
    /// <summary>Fills Y with the rows of the product from <paramref name="first"/> on.</summary>
    public static void Run(SparseRows a, int first, in RotatedRows x, in MatrixView y)
    {
        if (y.Columns == 1)
        {
            SparseVector.Gather(a, first, x.Rows, y);
            return;
        }

        switch (RotatedRows.Bits(y.Columns, a.Depth))
        {
            case 512:
                Run<Simd512<double>>(a, first, x, y);
                break;
            case 256:
                Run<Simd256<double>>(a, first, x, y);
                break;
            default:
                Run<Simd128<double>>(a, first, x, y);
                break;
        }
    }

    // Y is cut into strips of as many vectors as stay in registers.
    private static void Run<TV>(SparseRows a, int first, in RotatedRows x, in MatrixView y)
        where TV : unmanaged, ISimd<TV, double>
    {
        int at = 0;
        for (; at + (8 * TV.Count) <= y.Columns; at += 8 * TV.Count)
        {
            Strip<TV, Eight>(a, first, x, y, at);
        }

        if (at + (4 * TV.Count) <= y.Columns)
        {
            Strip<TV, Four>(a, first, x, y, at);
            at += 4 * TV.Count;
        }

        if (at + (2 * TV.Count) <= y.Columns)
        {
            Strip<TV, Two>(a, first, x, y, at);
            at += 2 * TV.Count;
        }

        for (; at < y.Columns; at += TV.Count)
        {
            Strip<TV, One>(a, first, x, y, at);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Strip<TV, TVectors>(SparseRows a, int first, in RotatedRows x, in MatrixView y, int at)
        where TV : unmanaged, ISimd<TV, double>
        where TVectors : struct, IConstant
    {
        nint placesPerShift = y.Columns / a.Depth;
        nint stride = x.Rows.RowStride;
        nint requested = Math.Min(x.Rows.Columns - at, (TVectors.Value + 1) * TV.Count);
        int lanesLeft = y.Columns - at;
        fixed (SparseEntry* entries = a.Entries)
        fixed (double* xStart = &x.Rows.Real(0, 0))
        fixed (double* yStart = &y.Real(0, at))
        fixed (double* places = x.Places.AsSpan())
        {
            double* rows = xStart;
            int* unshifted = (int*)places + y.Columns + at;
            SparseEntry* entry = entries + a.Starts[first];
            SparseEntry* lookaheadEnd = entries + a.Count - RowPrefetch.Lookahead;
            for (int row = 0; row < y.Rows; row++)
            {
                TV sum0 = default;
                TV sum1 = default;
                TV sum2 = default;
                TV sum3 = default;
                TV sum4 = default;
                TV sum5 = default;
                TV sum6 = default;
                TV sum7 = default;
                for (SparseEntry* end = entries + a.Starts[first + row + 1]; entry < end; entry++)
                {
                    if (entry < lookaheadEnd)
                    {
                        SparseEntry* upcoming = entry + RowPrefetch.Lookahead;
                        RowPrefetch.Request(rows + (upcoming->Column * stride) + at, requested);
                    }

                    double* source = rows + (entry->Column * stride);
                    int* place = unshifted - (entry->Shift * placesPerShift);
                    TV value = TV.Broadcast(entry->Value);
                    sum0 = sum0.Plus(value, TV.Load(source + place[0]));
                    if (TVectors.Value > 1)
                    {
                        sum1 = sum1.Plus(value, TV.Load(source + place[TV.Count]));
                    }

                    if (TVectors.Value > 2)
                    {
                        sum2 = sum2.Plus(value, TV.Load(source + place[2 * TV.Count]));
                        sum3 = sum3.Plus(value, TV.Load(source + place[3 * TV.Count]));
                    }

                    if (TVectors.Value > 4)
                    {
                        sum4 = sum4.Plus(value, TV.Load(source + place[4 * TV.Count]));
                        sum5 = sum5.Plus(value, TV.Load(source + place[5 * TV.Count]));
                        sum6 = sum6.Plus(value, TV.Load(source + place[6 * TV.Count]));
                        sum7 = sum7.Plus(value, TV.Load(source + place[7 * TV.Count]));
                    }
                }

                double* target = yStart + ((nint)row * y.RowStride);
                if (TVectors.Value == 1)
                {
                    sum0.Store(target, lanesLeft);
                    continue;
                }

                sum0.Store(target);
                sum1.Store(target + TV.Count);
                if (TVectors.Value > 2)
                {
                    sum2.Store(target + (2 * TV.Count));
                    sum3.Store(target + (3 * TV.Count));
                }

                if (TVectors.Value > 4)
                {
                    sum4.Store(target + (4 * TV.Count));
                    sum5.Store(target + (5 * TV.Count));
                    sum6.Store(target + (6 * TV.Count));
                    sum7.Store(target + (7 * TV.Count));
                }
            }
        }
    }

    private struct Eight : IConstant
    {
        public static int Value => 8;
    }
}
