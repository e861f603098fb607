namespace TensorKaczmarz.Kernels;

/// <summary>
/// Vector operations on matrices large enough to want threads. Tiles are fixed by the shape, and their sums add in order.
/// </summary>
internal static class Tiled
{
    // 32 kB of each plane: small enough to stay in cache between the steps of one operation.
    private const int TileEntries = 1 << 12;

    // Up to this size, cutting a matrix up costs more than threads could save.
    private const int LargestUntiled = 4 * TileEntries;

    // The side of a square tile, which suits two matrices of opposite layouts alike.
    private const int SquareTileSide = 64;

    // Memory bounds these operations, so an entry is charged far more than its arithmetic.
    private const double FlopsPerEntry = 30;

    // Works on matching tiles of two matrices, and returns their term of a sum.
    private delegate double TileOperation(MatrixView tile, MatrixView other, double factor, double keep);

    public static double SquaredNorm(in MatrixView matrix) =>
        Sum(matrix, matrix, factor: 0, keep: 0, static (tile, _, _, _) => tile.SquaredNorm());

    public static double SquaredDistance(in MatrixView left, in MatrixView right) =>
        Sum(left, right, factor: 0, keep: 0, static (tile, other, _, _) => tile.SquaredDistance(other));

    /// <summary>target = factor·source</summary>
    public static void Copy(in MatrixView source, in MatrixView target, double factor = 1) =>
        Sum(target, source, factor, keep: 0, static (tile, other, factor, _) =>
        {
            other.CopyTo(tile, factor);
            return 0;
        });

    /// <summary>
    /// target = keep·target + factor·source. Returns its new squared norm, which costs little while it is in cache.
    /// </summary>
    public static double Add(in MatrixView target, in MatrixView source, double factor, double keep = 1) =>
        Sum(target, source, factor, keep, static (tile, other, factor, keep) =>
        {
            if (keep != 1)
            {
                tile.Scale(keep);
            }

            tile.Add(other, factor);
            return tile.SquaredNorm();
        });

    private static double Sum(in MatrixView first, in MatrixView second, double factor, double keep, TileOperation operation)
    {
        bool columnMajor = first.RowStride == 1;
        MatrixView a = columnMajor ? first : first.Transposed;
        MatrixView b = columnMajor ? second : second.Transposed;

        // Columns that follow one another without a gap are one long column.
        long entries = (long)a.Rows * a.Columns;
        bool gapless = a.ColumnStride == a.Rows && b.ColumnStride == a.Rows && b.RowStride == 1;
        if (gapless)
        {
            a = a with { Rows = (int)entries, Columns = 1 };
            b = b with { Rows = (int)entries, Columns = 1 };
        }

        if (entries <= LargestUntiled)
        {
            return operation(a, b, factor, keep);
        }

        return SumTiles(a, b, factor, keep, operation);
    }

    private static double SumTiles(in MatrixView a, in MatrixView b, double factor, double keep, TileOperation operation)
    {
        int tallest = b.RowStride == 1 ? TileEntries : SquareTileSide;
        int height = Math.Min(a.Rows, tallest);
        int width = Math.Max(1, TileEntries / height);
        int tilesDown = Ceiling.Divide(a.Rows, height);
        int tiles = tilesDown * Ceiling.Divide(a.Columns, width);
        double flops = FlopsPerEntry * a.Rows * a.Columns;

        using Arena arena = Arena.Borrow();
        ArraySegment<double> terms = arena.Take(tiles);
        Workers.For(tiles, flops, (a, b, factor, keep, operation, terms, height, width, tilesDown), static (job, item) =>
        {
            int row = item % job.tilesDown * job.height;
            int column = item / job.tilesDown * job.width;
            int rows = Math.Min(job.height, job.a.Rows - row);
            int columns = Math.Min(job.width, job.a.Columns - column);
            MatrixView tile = job.a.Block(row, column, rows, columns);
            MatrixView other = job.b.Block(row, column, rows, columns);
            job.terms.AsSpan()[item] = job.operation(tile, other, job.factor, job.keep);
        });

        double sum = 0;
        foreach (double term in terms.AsSpan())
        {
            sum += term;
        }

        return sum;
    }
}
