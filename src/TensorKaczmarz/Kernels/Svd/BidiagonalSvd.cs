namespace TensorKaczmarz.Kernels;

/// <summary>
/// A = U·Σ·Vᴴ by way of a bidiagonal. It is several times faster than Jacobi's rotations, but finds each singular value only to
/// about ε times the largest. The vectors are kept as factors, so that only those which are wanted are formed.
/// </summary>
internal sealed class BidiagonalSvd
{
    // Below this size Jacobi is as fast.
    private const int SmallestSize = 16;

    // Jacobi's error does not grow with the spread in size of the rows or the columns, and this one's does.
    // Up to this ratio of norms, that costs at most three digits of the small singular values.
    private const double WidestSpread = 1e3;

    // Products of squares must not underflow.
    private const double LeastSquaredNorm = 1e-150;

    // With this many rows a column, it is quicker to cut the matrix down to the triangle of its QR first.
    private const double TallRatio = 2.5;

    // The factors below are those of A or Aᴴ, whichever is tall.
    private readonly bool isWide;
    private readonly HouseholderQr? compression;
    private readonly Bidiagonalization reduction;
    private readonly DivideAndConquer core;

    // The core's columns, by falling singular value.
    private readonly int[] order;

    public BidiagonalSvd(in MatrixView a, Arena arena)
    {
        isWide = a.Rows < a.Columns;
        MatrixView tall = isWide ? a.Adjoint : a;
        int size = tall.Columns;
        if (tall.Rows >= TallRatio * size)
        {
            compression = HouseholderQr.Factor(arena.Copy(tall), arena);
            tall = arena.Matrix(size, size, a.IsComplex);
            compression.Value.CopyR(tall);
        }

        reduction = new Bidiagonalization(tall, arena);
        core = new DivideAndConquer(reduction.Diagonal, reduction.Superdiagonal, arena);

        Values = reduction.Diagonal;
        order = [.. Enumerable.Range(0, size)];
        Values.AsSpan().Sort(order.AsSpan());
        Values.AsSpan().Reverse();
        order.AsSpan().Reverse();
    }

    /// <summary>The singular values, in falling order.</summary>
    public ArraySegment<double> Values { get; }

    /// <summary>Whether this route can take the matrix, and is the faster one.</summary>
    public static bool Takes(in MatrixView a) =>
        Math.Min(a.Rows, a.Columns) >= SmallestSize && a.SquaredNorm() >= LeastSquaredNorm;

    /// <summary>Whether it also finds the small singular values about as accurately as Jacobi would.</summary>
    public static bool Suits(in MatrixView a)
    {
        if (!Takes(a))
        {
            return false;
        }

        using Arena arena = Arena.Borrow();
        MatrixView lines = a.RowStride == 1 ? a : a.Transposed;
        Span<double> rowNorms = arena.Take(lines.Rows);
        Span<double> columnNorms = arena.Take(lines.Columns);
        lines.SquaredRowNorms(rowNorms);
        for (int j = 0; j < lines.Columns; j++)
        {
            columnNorms[j] = lines.Column(j).SquaredNorm();
        }

        int size = Math.Min(a.Rows, a.Columns);
        return AreAlike(rowNorms, size) && AreAlike(columnNorms, size);
    }

    /// <summary>Fills a column-major matrix with the leading left vectors, and then with a basis of what is left.</summary>
    public void LeftVectors(in MatrixView u) => Vectors(u, ofLongSide: !isWide);

    /// <summary>Likewise for the right vectors.</summary>
    public void RightVectors(in MatrixView v) => Vectors(v, ofLongSide: isWide);

    /// <summary>Y in a unitary basis that starts with U.</summary>
    public MatrixView ToLeftBasis(in MatrixView y, Arena arena)
    {
        MatrixView coordinates = arena.Copy(y);
        if (isWide)
        {
            reduction.MultiplyRight(coordinates, adjoint: true);
        }
        else
        {
            compression?.MultiplyAdjoint(coordinates);
            reduction.MultiplyLeft(ReducedRows(coordinates), adjoint: true);
        }

        MatrixView leading = coordinates.RowRange(0, order.Length);
        MatrixView rotated = arena.Matrix(order.Length, y.Columns, y.IsComplex);
        MatrixView coreVectors = (isWide ? core.V : core.U).Transposed;
        Gemm.Multiply(coreVectors, leading.RealPart, rotated.RealPart);
        if (y.IsComplex)
        {
            Gemm.Multiply(coreVectors, leading.ImaginaryPart, rotated.ImaginaryPart);
        }

        rotated.GatherRows(order, leading);
        return coordinates;
    }

    // Small lines are let pass if the large ones are twice as many as the rank. Lines of zeros hold nothing to lose.
    private static bool AreAlike(ReadOnlySpan<double> squaredNorms, int fullRank)
    {
        double largest = Entrywise.MaxMagnitude(squaredNorms);
        int large = 0;
        int small = 0;
        foreach (double squaredNorm in squaredNorms)
        {
            if (squaredNorm * WidestSpread * WidestSpread >= largest)
            {
                large++;
            }
            else if (squaredNorm > 0)
            {
                small++;
            }
        }

        return small == 0 || large >= 2 * fullRank;
    }

    private void Vectors(in MatrixView target, bool ofLongSide)
    {
        int count = Math.Min(target.Columns, order.Length);
        target.Clear();
        (ofLongSide ? core.U : core.V).GatherColumns(order.AsSpan(0, count), target.RealPart);
        for (int j = count; j < target.Columns; j++)
        {
            target.Real(j, j) = 1;
        }

        if (!ofLongSide)
        {
            reduction.MultiplyRight(target, adjoint: false);
            return;
        }

        reduction.MultiplyLeft(ReducedRows(target), adjoint: false);
        compression?.Multiply(target);
    }

    private MatrixView ReducedRows(in MatrixView y) => compression is null ? y : y.RowRange(0, order.Length);
}
