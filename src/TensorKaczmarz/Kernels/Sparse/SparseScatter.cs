using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>The kernel of X = Aᵀ∗Y: each row of Y is added to the rows of X that its entries name, scaled and rotated.</summary>
internal static unsafe class SparseScatter
{
    /// <summary>Adds the terms of A's rows from <paramref name="first"/> on, one for each row of Y, to the sums.</summary>
    /// <param name="a">A</param>
    /// <param name="first">The row of A that Y's first belongs to.</param>
    /// <param name="y">A few rows.</param>
    /// <param name="doubled">Room for them at twice their length.</param>
    /// <param name="sums">Its rows have room for whole vectors.</param>
    public static void Run(SparseRows a, int first, in MatrixView y, in MatrixView doubled, in MatrixView sums)
    {
        if (y.Columns == 1)
        {
            SparseVector.Scatter(a, first, y, sums);
            return;
        }

        // A row written twice over holds each of its rotations in one piece.
        MatrixView rows = doubled.RowRange(0, y.Rows);
        RowWrapping.Wrap(y, rows);
        switch (RotatedRows.Bits(y.Columns, a.Depth))
        {
            case 512:
                Run<Simd512<double>>(a, first, rows, sums);
                break;
            case 256:
                Run<Simd256<double>>(a, first, rows, sums);
                break;
            default:
                Run<Simd128<double>>(a, first, rows, sums);
                break;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Run<TV>(SparseRows a, int first, in MatrixView doubled, in MatrixView sums)
        where TV : unmanaged, ISimd<TV, double>
    {
        nint length = sums.Columns;
        nint placesPerShift = length / a.Depth;
        nint stride = sums.RowStride;
        fixed (SparseEntry* entries = a.Entries)
        fixed (double* sumStart = &sums.Real(0, 0))
        fixed (double* yStart = &doubled.Real(0, 0))
        {
            double* x = sumStart;
            SparseEntry* entry = entries + a.Starts[first];
            SparseEntry* lookaheadEnd = entries + a.Count - RowPrefetch.Lookahead;
            for (int row = 0; row < doubled.Rows; row++)
            {
                double* source = yStart + ((nint)row * doubled.RowStride);
                for (SparseEntry* end = entries + a.Starts[first + row + 1]; entry < end; entry++)
                {
                    if (entry < lookaheadEnd)
                    {
                        SparseEntry* upcoming = entry + RowPrefetch.Lookahead;
                        RowPrefetch.Request(x + (upcoming->Column * stride), length);
                    }

                    double* from = source + (entry->Shift * placesPerShift);
                    double* to = x + (entry->Column * stride);
                    TV value = TV.Broadcast(entry->Value);
                    nint at = 0;
                    for (; at + (4 * TV.Count) <= length; at += 4 * TV.Count)
                    {
                        Add(to + at, value, from + at);
                        Add(to + at + TV.Count, value, from + at + TV.Count);
                        Add(to + at + (2 * TV.Count), value, from + at + (2 * TV.Count));
                        Add(to + at + (3 * TV.Count), value, from + at + (3 * TV.Count));
                    }

                    for (; at < length; at += TV.Count)
                    {
                        Add(to + at, value, from + at);
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Add<TV>(double* to, TV value, double* from)
        where TV : unmanaged, ISimd<TV, double> => TV.Load(to).Plus(value, TV.Load(from)).Store(to);
}
