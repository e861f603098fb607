namespace TensorKaczmarz.Kernels;

/// <summary>
/// The sparse t-product, with no transform. Each row of X and Y holds a horizontal slice as [depth, lateral slice], so an entry
/// in frontal slice k scales a row and rotates it by k·K places. All products sweep A by rows, and so walk through Y in order.
/// </summary>
internal static class SparseProduct
{
    // The size of a thread's item of work. Smaller ones even out the load, but are claimed more often.
    private const int EntriesPerItem = 1 << 12;

    // The rows of Y that are worked on together hold about this many values, which stay in the first-level cache.
    private const int BatchValues = 1 << 10;

    // Memory bounds these loops, so each value moved and each row looked up is charged far more than its arithmetic.
    // The charges only decide how many threads a loop gets.
    private const double FlopsPerValue = 10;
    private const double FlopsPerLookup = 100;

    // So many products of single numbers take less time than passing X and Y between two cores.
    private const int MostEntriesOfSmallMatrix = 1 << 14;

    /// <summary>Y = A∗X</summary>
    public static void Multiply(SparseRows a, in MatrixView x, in MatrixView y)
    {
        if (IsSmallMatrix(a, y))
        {
            SparseVector.Gather(a, 0, x, y);
            return;
        }

        using Arena arena = Arena.Borrow();
        RotatedRows rotated = RotatedRows.Of(x, a.Depth, arena);
        int items = Math.Min(a.Rows, (a.Count / EntriesPerItem) + 1);
        Workers.For(items, Flops(a, y.Columns), (a, rotated, y, items), static (job, item) =>
        {
            (int first, int end) = Share(job.a.Rows, job.items, item);
            int batch = BatchRows(job.y.Columns);
            for (int row = first; row < end; row += batch)
            {
                SparseGather.Run(job.a, row, job.rotated, job.y.RowRange(row, Math.Min(batch, end - row)));
            }
        });
    }

    /// <summary>X = Aᵀ∗Y</summary>
    public static void MultiplyTransposed(SparseRows a, in MatrixView y, in MatrixView x)
    {
        if (IsSmallMatrix(a, y))
        {
            x.Clear();
            SparseVector.Scatter(a, 0, y, x);
            return;
        }

        using Arena arena = Arena.Borrow();
        var sums = new PartialSums(a, x, arena);
        Workers.For(sums.Parts, Flops(a, y.Columns), (a, y, sums), static (job, part) =>
        {
            (int first, int end) = Share(job.a.Rows, job.sums.Parts, part);
            ScatterRows(job.a, first, end, job.y, job.sums.Cleared(part));
        });
        sums.AddUp();
    }

    /// <summary>
    /// G = Aᵀ∗(A∗X − B) in one sweep over A, with B = 0 if it is null. Each row of the misfit is used while it is in cache,
    /// and never written to memory.
    /// </summary>
    /// <returns>‖A∗X − B‖²</returns>
    public static double Gradient(SparseRows a, in MatrixView x, MatrixView? b, in MatrixView g)
    {
        using Arena arena = Arena.Borrow();
        RotatedRows rotated = RotatedRows.Of(x, a.Depth, arena);
        var sums = new PartialSums(a, g, arena);
        ArraySegment<double> misfits = arena.Take(sums.Parts);
        Workers.For(sums.Parts, 2 * Flops(a, x.Columns), (a, rotated, b, sums, misfits), static (job, part) =>
        {
            (int first, int end) = Share(job.a.Rows, job.sums.Parts, part);
            job.misfits.AsSpan()[part] = ScatterMisfit(job.a, first, end, job.rotated, job.b, job.sums.Cleared(part));
        });
        sums.AddUp();

        double squaredMisfit = 0;
        foreach (double misfit in misfits.AsSpan())
        {
            squaredMisfit += misfit;
        }

        return squaredMisfit;
    }

    /// <summary>Whether a product with these vectors is one of single numbers, and too small for threads.</summary>
    public static bool IsSmallMatrix(SparseRows a, in MatrixView y) => y.Columns == 1 && a.Count < MostEntriesOfSmallMatrix;

    private static void ScatterRows(SparseRows a, int first, int end, in MatrixView y, in MatrixView sums)
    {
        using Arena arena = Arena.Borrow();
        int batch = BatchRows(y.Columns);
        MatrixView doubled = Rows(batch, 2 * y.Columns, arena);
        for (int row = first; row < end; row += batch)
        {
            Cancellation.Check();
            SparseScatter.Run(a, row, y.RowRange(row, Math.Min(batch, end - row)), doubled, sums);
        }
    }

    private static double ScatterMisfit(SparseRows a, int first, int end, in RotatedRows x, MatrixView? b, in MatrixView sums)
    {
        using Arena arena = Arena.Borrow();
        int batch = BatchRows(sums.Columns);
        MatrixView buffer = Rows(batch, sums.Columns, arena);
        MatrixView doubled = Rows(batch, 2 * sums.Columns, arena);
        double squaredMisfit = 0;
        for (int row = first; row < end; row += batch)
        {
            Cancellation.Check();
            MatrixView misfit = buffer.RowRange(0, Math.Min(batch, end - row));
            SparseGather.Run(a, row, x, misfit);
            if (b is MatrixView sides)
            {
                misfit.Add(sides.RowRange(row, misfit.Rows), -1);
            }

            squaredMisfit += Entrywise.SumOfSquares(misfit.Data.AsSpan(misfit.Offset, misfit.Rows * misfit.Columns));
            SparseScatter.Run(a, row, misfit, doubled, sums);
        }

        return squaredMisfit;
    }

    private static int BatchRows(int length) => Math.Max(1, BatchValues / length);

    // A row-major matrix without gaps.
    private static MatrixView Rows(int rows, int length, Arena arena)
    {
        ArraySegment<double> storage = arena.Take((long)rows * length);
        return new MatrixView(storage.Array!, storage.Offset, rows, length, RowStride: length, ColumnStride: 1);
    }

    private static double Flops(SparseRows a, int length)
    {
        int lookups = a.Count + a.Rows;
        return lookups * (FlopsPerLookup + (FlopsPerValue * length));
    }

    // One of so many even shares of a count.
    private static (int First, int End) Share(int count, int parts, int part)
    {
        int first = (int)((long)count * part / parts);
        int end = (int)((long)count * (part + 1) / parts);
        return (first, end);
    }
}
