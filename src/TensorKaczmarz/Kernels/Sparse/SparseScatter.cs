using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>The kernel of X = Aᵀ∗Y: each row of Y is added to the rows of X that its entries name, scaled and rotated.</summary>
internal static unsafe class SparseScatter
{
    // Rows are doubled this many at a time, ahead of their use, since a load that straddles two fresh stores stalls.
    private const int BatchRows = 16;

    /// <summary>Adds the terms of A's rows from <paramref name="first"/> up to <paramref name="end"/> to the sums.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Run(SparseRows a, in MatrixView y, in MatrixView sums, int first, int end)
    {
        switch (Simd.Bits)
        {
            case 512:
                Run<Simd512<double>>(a, y, sums, first, end);
                break;
            case 256:
                Run<Simd256<double>>(a, y, sums, first, end);
                break;
            default:
                Run<Simd128<double>>(a, y, sums, first, end);
                break;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Run<TV>(SparseRows a, in MatrixView y, in MatrixView sums, int first, int end)
        where TV : unmanaged, ISimd<TV, double>
    {
        using Arena arena = Arena.Borrow();
        CancellationToken cancellation = Cancellation.Token;
        nint length = y.Columns;
        nint placesPerShift = length / a.Depth;
        nint stride = sums.RowStride;

        // A row written twice over holds each of its rotations in one piece.
        MatrixView doubled = arena.Matrix(2 * y.Columns, BatchRows, complex: false).Transposed;
        fixed (SparseEntry* entries = a.Entries)
        fixed (double* sumData = sums.Data)
        fixed (double* doubledData = doubled.Data)
        {
            double* x = sumData + sums.Offset;
            SparseEntry* lookaheadEnd = entries + a.Count - RowPrefetch.Lookahead;
            for (int row = first; row < end; row++)
            {
                int rowInBatch = (row - first) % BatchRows;
                if (rowInBatch == 0)
                {
                    cancellation.ThrowIfCancellationRequested();
                    int count = Math.Min(BatchRows, end - row);
                    RowWrapping.Wrap(y.RowRange(row, count), doubled.RowRange(0, count));
                }

                double* source = doubledData + doubled.IndexOf(rowInBatch, 0);
                SparseEntry* rowStart = entries + a.Starts[row];
                SparseEntry* rowEnd = entries + a.Starts[row + 1];
                for (SparseEntry* entry = rowStart; entry < rowEnd; entry++)
                {
                    if (entry < lookaheadEnd)
                    {
                        double* upcoming = x + (entry[RowPrefetch.Lookahead].Column * stride);
                        RowPrefetch.Request(upcoming, length);
                    }

                    double* from = source + (entry->Shift * placesPerShift);
                    double* to = x + (entry->Column * stride);
                    TV value = TV.Broadcast(entry->Value);
                    for (nint at = 0; at < length; at += TV.Count)
                    {
                        TV sum = TV.Load(to + at).Plus(value, TV.Load(from + at));
                        sum.Store(to + at);
                    }
                }
            }
        }
    }
}
