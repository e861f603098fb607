namespace TensorKaczmarz.Kernels;

/// <summary>Where a transposed product is summed. Each part of A's rows has a copy of X, and the copies add in order.</summary>
internal readonly struct PartialSums
{
    // Each part needs a copy of X, to clear and to add up. Only enough entries repay that.
    private const int EntriesForTwoParts = 1 << 14;
    private const long EntriesPerColumnForFourParts = 256;

    // The rows that a thread adds up at a time, and what a value counts as when the number of threads is picked.
    private const int RowsPerItem = 128;
    private const double FlopsPerValue = 10;

    private readonly MatrixView x;

    // One below another. Their rows hold whole vectors.
    private readonly MatrixView copies;

    public PartialSums(SparseRows a, in MatrixView x, Arena arena)
    {
        this.x = x;
        Parts = PartCount(a);
        int rowStride = x.Columns == 1 ? 1 : Ceiling.Multiple(x.Columns, RotatedRows.Lanes(x.Columns, a.Depth));
        ArraySegment<double> storage = arena.Take((long)Parts * x.Rows * rowStride);
        copies = new MatrixView(storage.Array!, storage.Offset, Parts * x.Rows, x.Columns, rowStride, ColumnStride: 1);
    }

    /// <summary>It depends on A alone, so the result does not depend on the threads.</summary>
    public int Parts { get; }

    /// <summary>A part's copy of X, set to zero.</summary>
    public MatrixView Cleared(int part)
    {
        MatrixView own = copies.RowRange(part * x.Rows, x.Rows);
        own.Data.AsSpan(own.Offset, own.Rows * own.RowStride).Clear();
        return own;
    }

    /// <summary>X = the sum of the copies.</summary>
    public void AddUp()
    {
        double flops = FlopsPerValue * Parts * x.Rows * x.Columns;
        Workers.For(Ceiling.Divide(x.Rows, RowsPerItem), flops, this, static (sums, item) => sums.AddUp(item * RowsPerItem));
    }

    private static int PartCount(SparseRows a)
    {
        if (a.Count < EntriesForTwoParts)
        {
            return 1;
        }

        return a.Count < EntriesPerColumnForFourParts * a.Columns ? 2 : 4;
    }

    private void AddUp(int first)
    {
        int count = Math.Min(RowsPerItem, x.Rows - first);
        MatrixView sum = x.RowRange(first, count);
        copies.RowRange(first, count).CopyTo(sum);
        for (int part = 1; part < Parts; part++)
        {
            sum.Add(copies.RowRange((part * x.Rows) + first, count));
        }
    }
}
