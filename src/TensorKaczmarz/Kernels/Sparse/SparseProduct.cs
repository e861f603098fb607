namespace TensorKaczmarz.Kernels;

/// <summary>
/// The sparse t-product, with no transform. Each row of X and Y holds a horizontal slice as [depth, lateral slice], so an entry
/// in frontal slice k scales a row and rotates it by k·K places. Both products sweep A by rows, and so walk through Y in order.
/// </summary>
internal static class SparseProduct
{
    // The size of a thread's item of work. Smaller ones even out the load, but are claimed more often.
    private const int EntriesPerItem = 1 << 12;
    private const int SummedRowsPerItem = 512;

    // Each part of a transposed product needs a copy of X, to clear and to add up. Only enough entries repay that.
    private const int EntriesForTwoParts = 4 * EntriesPerItem;
    private const long EntriesPerColumnForFourParts = 256;

    // Memory bounds these loops, so each value moved and each row looked up is charged far more than its arithmetic.
    // The charges only decide how many threads a loop gets.
    private const double FlopsPerValue = 10;
    private const double FlopsPerLookup = 100;

    /// <summary>Y = A∗X</summary>
    public static void Multiply(SparseRows a, in MatrixView x, in MatrixView y)
    {
        using Arena arena = Arena.Borrow();
        int items = Math.Min(a.Rows, (a.Count / EntriesPerItem) + 1);

        // Each row of X is followed by its own start, so that a vector may run over the seam of a rotation.
        MatrixView wrapped = arena.Matrix(x.Columns + Simd.MostDoubles, x.Rows, complex: false).Transposed;
        Workers.For(items, FlopsPerValue * x.Rows * x.Columns, (x, wrapped, items), static (job, item) =>
        {
            (int first, int end) = Share(job.x.Rows, job.items, item);
            RowWrapping.Wrap(job.x.RowRange(first, end - first), job.wrapped.RowRange(first, end - first));
        });

        Workers.For(items, Flops(a, y), (a, wrapped, y, items), static (job, item) =>
        {
            (int first, int end) = Share(job.a.Rows, job.items, item);
            SparseGather.Run(job.a, job.wrapped, job.y, first, end);
        });
    }

    /// <summary>X = Aᵀ∗Y</summary>
    public static void MultiplyTransposed(SparseRows a, in MatrixView y, in MatrixView x)
    {
        using Arena arena = Arena.Borrow();

        // Each part of A's rows sums into a copy of X of its own, whose rows hold whole vectors.
        int parts = PartCount(a);
        int rowStride = Ceiling.Multiple(x.Columns, Simd.MostDoubles);
        ArraySegment<double> storage = arena.Take((long)parts * x.Rows * rowStride);
        var copies = new MatrixView(storage.Array!, storage.Offset, parts * x.Rows, x.Columns, rowStride, ColumnStride: 1);
        Workers.For(parts, Flops(a, y), (a, y, copies, parts), static (job, part) =>
        {
            (int first, int end) = Share(job.a.Rows, job.parts, part);
            MatrixView own = job.copies.RowRange(part * job.a.Columns, job.a.Columns);
            own.Data.AsSpan(own.Offset, own.Rows * own.RowStride).Clear();
            SparseScatter.Run(job.a, job.y, own, first, end);
        });

        SumCopies(copies, parts, x);
    }

    // It depends on A alone, so the result does not depend on the threads.
    private static int PartCount(SparseRows a)
    {
        if (a.Count < EntriesForTwoParts)
        {
            return 1;
        }

        return a.Count < EntriesPerColumnForFourParts * a.Columns ? 2 : 4;
    }

    // X = the sum of the copies, which lie one below another.
    private static void SumCopies(in MatrixView copies, int parts, in MatrixView x)
    {
        int items = (x.Rows / SummedRowsPerItem) + 1;
        double flops = FlopsPerValue * parts * x.Rows * x.Columns;
        Workers.For(items, flops, (x, copies, parts, items), static (job, item) =>
        {
            (int first, int end) = Share(job.x.Rows, job.items, item);
            int count = end - first;
            MatrixView sum = job.x.RowRange(first, count);
            job.copies.RowRange(first, count).CopyTo(sum);
            for (int part = 1; part < job.parts; part++)
            {
                int copyStart = part * job.x.Rows;
                sum.Add(job.copies.RowRange(copyStart + first, count));
            }
        });
    }

    private static double Flops(SparseRows a, in MatrixView y)
    {
        int lookups = a.Count + a.Rows;
        return lookups * (FlopsPerLookup + (FlopsPerValue * y.Columns));
    }

    // One of so many even shares of a count.
    private static (int First, int End) Share(int count, int parts, int part)
    {
        int first = (int)((long)count * part / parts);
        int end = (int)((long)count * (part + 1) / parts);
        return (first, end);
    }
}
