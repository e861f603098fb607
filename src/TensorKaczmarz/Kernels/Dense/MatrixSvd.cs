namespace TensorKaczmarz.Kernels;

/// <summary>A = U·Σ·Vᴴ, by a rank-revealing QR and Jacobi's rotations.</summary>
internal static class MatrixSvd
{
    // A remainder below this share of the norm is lost in its round-off, and is not factored further.
    private const double Negligible = Precision.Epsilon / 8;

    // Jacobi's sweeps take about this many flops for each n³.
    private const double SweepFlops = 25;

    /// <summary>Roughly what it costs to factor a matrix of full rank.</summary>
    public static double Flops(int rows, int columns)
    {
        double shorter = Math.Min(rows, columns);
        return shorter * shorter * ((2.0 * Math.Max(rows, columns)) + (SweepFlops * shorter));
    }

    /// <summary>Fills U and V, which are column-major, with leading vectors, and gives the values of the narrower one.</summary>
    public static void Factor(in MatrixView a, in MatrixView u, Span<double> values, in MatrixView v)
    {
        using Arena arena = Arena.Borrow();
        var factors = new OrthogonalDecomposition(a, Negligible * Math.Sqrt(a.SquaredNorm()), arena);
        (MatrixView coreU, ArraySegment<double> unsorted, MatrixView coreV) = factors.CoreSvd(arena);
        int wanted = Math.Min(u.Columns, v.Columns);
        int[] order = [.. Enumerable.Range(0, factors.Rank).OrderByDescending(j => unsorted[j]).Take(wanted)];

        // Past the rank, unit vectors complete each basis.
        MatrixView left = arena.Identity(Math.Max(factors.Rank, u.Columns), u.Columns, a.IsComplex);
        MatrixView right = arena.Identity(Math.Max(factors.Rank, v.Columns), v.Columns, a.IsComplex);
        values.Clear();
        for (int j = 0; j < order.Length; j++)
        {
            values[j] = unsorted[order[j]];
            coreU.Column(order[j]).CopyTo(left.Block(0, j, factors.Rank, 1));
            coreV.Column(order[j]).CopyTo(right.Block(0, j, factors.Rank, 1));
        }

        factors.FromLeftBasis(left, arena).CopyTo(u);
        v.Clear();
        factors.AddFromRightBasis(right, v, arena);
    }
}
