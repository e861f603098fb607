namespace TensorKaczmarz.Kernels;

/// <summary>Vector operations on matrices large enough to want threads. Tiles are fixed by the shape, and their sums add in order.</summary>
internal static class Tiled
{
    private const int TileEntries = 1 << 12;

    public static double SquaredNorm(in MatrixView matrix) =>
        Sum(matrix, matrix, 0, 0, static (tile, _, _, _) => tile.SquaredNorm());

    public static double SquaredDistance(in MatrixView left, in MatrixView right) =>
        Sum(left, right, 0, 0, static (tile, other, _, _) => tile.SquaredDistance(other));

    public static void Copy(in MatrixView source, in MatrixView target, double factor = 1) =>
        Sum(target, source, factor, 0, static (tile, other, factor, _) =>
        {
            other.CopyTo(tile, factor);
            return 0;
        });

    /// <summary>target = keep·target + factor·source. Returns its new squared norm, which costs little while it is in cache.</summary>
    public static double Add(in MatrixView target, in MatrixView source, double factor, double keep = 1) =>
        Sum(target, source, factor, keep, static (tile, other, factor, keep) =>
        {
            if (keep != 1)
            {
                tile.CopyTo(tile, keep);
            }

            tile.Add(other, factor);
            return tile.SquaredNorm();
        });

    private static double Sum(
        in MatrixView first,
        in MatrixView second,
        double p,
        double q,
        Func<MatrixView, MatrixView, double, double, double> term
    )
    {
        (MatrixView a, MatrixView b) = first.RowStride == 1 ? (first, second) : (first.Transposed, second.Transposed);

        // Lines that follow one another without a gap are one long line.
        long entries = (long)a.Rows * a.Columns;
        if (a.ColumnStride == a.Rows && b.ColumnStride == a.Rows && b.RowStride == 1)
        {
            (a, b) = (a with { Rows = (int)entries, Columns = 1 }, b with { Rows = (int)entries, Columns = 1 });
        }

        if (entries <= 4 * TileEntries)
        {
            return term(a, b, p, q);
        }

        int height = b.RowStride == 1 ? Math.Min(a.Rows, TileEntries) : Math.Min(a.Rows, 64),
            width = Math.Max(1, TileEntries / height);
        int down = (a.Rows + height - 1) / height,
            count = down * ((a.Columns + width - 1) / width);
        using Arena arena = Arena.Borrow();
        ArraySegment<double> terms = arena.Take(count);
        Workers.For(count, 30.0 * entries, (a, b, p, q, term, terms, height, width, down), static (job, item) =>
        {
            int row = item % job.down * job.height,
                column = item / job.down * job.width;
            int rows = Math.Min(job.height, job.a.Rows - row),
                columns = Math.Min(job.width, job.a.Columns - column);
            job.terms.AsSpan()[item] = job.term(
                job.a.Block(row, column, rows, columns),
                job.b.Block(row, column, rows, columns),
                job.p,
                job.q
            );
        });
        double sum = 0;
        foreach (double value in terms.AsSpan())
        {
            sum += value;
        }

        return sum;
    }
}
