namespace TensorKaczmarz.Kernels;

/// <summary>
/// A = U·Σ·Vᴴ, by <see cref="BidiagonalSvd"/> where that suits. A small matrix, or one whose rows or columns differ widely in
/// size, takes a rank-revealing QR and Jacobi's rotations, which keep its small singular values accurate.
/// </summary>
internal static class MatrixSvd
{
    // A remainder below this share of the norm is lost in its round-off, and is not factored further.
    private const double Negligible = Precision.Epsilon / 8;

    // Jacobi's sweeps take about this many flops for each n³.
    private const double SweepFlops = 25;

    // The bidiagonal route takes as long as this many of Jacobi's flops for each n²·(m + n).
    private const double BidiagonalFlops = 0.8;

    /// <summary>Roughly what it costs to find this matrix's leading vectors, in Jacobi's flops.</summary>
    public static double Flops(in MatrixView a)
    {
        double shorter = Math.Min(a.Rows, a.Columns);
        return BidiagonalSvd.Suits(a) ? BidiagonalFlops * shorter * shorter * (a.Rows + a.Columns) : Flops(a.Rows, a.Columns);
    }

    /// <summary>Roughly what it costs at most to factor a matrix of this shape.</summary>
    public static double Flops(int rows, int columns)
    {
        double shorter = Math.Min(rows, columns);
        return shorter * shorter * ((2.0 * Math.Max(rows, columns)) + (SweepFlops * shorter));
    }

    /// <summary>
    /// Gives the leading values, and their vectors in the column-major U and V. Either may have more columns, or none.
    /// </summary>
    public static void Factor(in MatrixView a, in MatrixView u, Span<double> values, in MatrixView v)
    {
        using Arena arena = Arena.Borrow();
        if (!BidiagonalSvd.Suits(a))
        {
            FactorByJacobi(a, u, values, v, arena);
            return;
        }

        var svd = new BidiagonalSvd(a, arena);
        svd.LeftVectors(u);
        svd.RightVectors(v);
        svd.Values.AsSpan(0, values.Length).CopyTo(values);
    }

    /// <summary>The singular values in no particular order. Some of those within the cutoff may be left out.</summary>
    public static double[] Values(in MatrixView a, double cutoff)
    {
        using Arena arena = Arena.Borrow();
        if (BidiagonalSvd.Suits(a))
        {
            return [.. new BidiagonalSvd(a, arena).Values];
        }

        MatrixView tall = a.Rows < a.Columns ? a.Adjoint : a;
        MatrixView triangle = new OrthogonalDecomposition(tall, cutoff, arena).Triangle(arena);
        MatrixView noVectors = triangle.RowRange(0, 0);
        var values = new double[triangle.Columns];
        JacobiSvd.Orthogonalize(triangle, noVectors, values);
        return values;
    }

    /// <summary>
    /// Such <see cref="Values"/>, though each may err by ε times the largest whatever the units, and Y in a unitary basis that
    /// starts with their left vectors.
    /// </summary>
    public static (ArraySegment<double> Values, MatrixView Coordinates) ToLeftBasis(
        in MatrixView a,
        double cutoff,
        in MatrixView y,
        Arena arena
    )
    {
        if (BidiagonalSvd.Takes(a))
        {
            var svd = new BidiagonalSvd(a, arena);
            return (svd.Values, svd.ToLeftBasis(y, arena));
        }

        var factors = new OrthogonalDecomposition(a, cutoff, arena);
        (MatrixView u, ArraySegment<double> values, _) = factors.CoreSvd(arena);
        MatrixView coordinates = factors.ToLeftBasis(y, arena);
        MatrixView leading = coordinates.RowRange(0, factors.Rank);
        Gemm.Multiply(u.Adjoint, arena.Copy(leading), leading);
        return (values, coordinates);
    }

    private static void FactorByJacobi(in MatrixView a, in MatrixView u, Span<double> values, in MatrixView v, Arena arena)
    {
        // One slice may be far smaller than its tensor, and the rotations take fourth powers.
        MatrixView scaled = arena.Copy(a);
        int exponent = scaled.Normalize();
        var factors = new OrthogonalDecomposition(scaled, Negligible * Math.Sqrt(scaled.SquaredNorm()), arena);
        (MatrixView coreU, ArraySegment<double> unsorted, MatrixView coreV) = factors.CoreSvd(arena);
        int[] order = [.. Enumerable.Range(0, factors.Rank).OrderByDescending(j => unsorted[j]).Take(values.Length)];

        // Past the rank, unit vectors complete each basis.
        MatrixView left = arena.Identity(Math.Max(factors.Rank, u.Columns), u.Columns, a.IsComplex);
        MatrixView right = arena.Identity(Math.Max(factors.Rank, v.Columns), v.Columns, a.IsComplex);
        values.Clear();
        for (int j = 0; j < order.Length; j++)
        {
            values[j] = Math.ScaleB(unsorted[order[j]], exponent);
        }

        coreU.GatherColumns(order.AsSpan(0, Math.Min(order.Length, u.Columns)), left);
        coreV.GatherColumns(order.AsSpan(0, Math.Min(order.Length, v.Columns)), right);

        factors.FromLeftBasis(left, arena).CopyTo(u);
        v.Clear();
        factors.AddFromRightBasis(right, v, arena);
    }
}
