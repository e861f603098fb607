using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Shrinks the singular values of a tall matrix that changes little from one call to the next. It keeps the leading left singular
/// vectors, and a few to spare, so that one step of subspace iteration takes the place of an SVD.
/// </summary>
internal sealed class TrackedSlice(int seed)
{
    // The vectors that are followed beyond the rank, so that a singular value is seen as it nears the threshold.
    private const int Spare = 4;

    // Kernels read whole vectors past the end of a column.
    private const int Slack = 4 * Simd.MostDoubles;

    private MatrixView left;
    private int draws;

    public int Rank { get; private set; }

    /// <summary>The largest singular value that was dropped, estimated from below.</summary>
    public double LargestDropped { get; private set; }

    /// <summary>Overwrites a column-major matrix with its shrunken form.</summary>
    /// <param name="a">The matrix.</param>
    /// <param name="shrinkage">What becomes of each singular value.</param>
    /// <param name="widen">Whether to follow more vectors at once if all are kept, rather than at the next call.</param>
    public void Shrink(in MatrixView a, TubalShrinkage shrinkage, bool widen)
    {
        int width = Math.Min(Rank + Spare + (Rank / 8), a.Columns);
        while (!TryShrink(a, shrinkage, width, mustDropOne: widen && width < a.Columns))
        {
            width = Math.Min(2 * width, a.Columns);
        }
    }

    private bool TryShrink(in MatrixView a, TubalShrinkage shrinkage, int width, bool mustDropOne)
    {
        using Arena arena = Arena.Borrow();

        // A ≈ B·Qᴴ
        MatrixView q = RightBasis(a, width, arena);
        MatrixView b = arena.Matrix(a.Rows, width, a.IsComplex);
        Gemm.Multiply(a, q, b);

        // Bᴴ·B = W·Σ²·Wᴴ
        MatrixView gram = arena.Matrix(width, width, a.IsComplex);
        Gemm.LowerGram(b.Adjoint, gram);
        Span<double> squares = arena.Take(width);
        MatrixView w = HermitianEigen.Decompose(gram, squares, arena);

        // U·Σ = B·W
        Reserve(a, width);
        Gemm.Multiply(b, w, left);

        Rank = 0;
        while (Rank < width && Math.Sqrt(squares[Rank]) > shrinkage.Threshold)
        {
            Rank++;
        }

        LargestDropped = Rank < width ? Math.Sqrt(Math.Max(0, squares[Rank])) : shrinkage.Threshold;
        if (mustDropOne && Rank == width)
        {
            return false;
        }

        // A ← U·shrink(Σ)·Vᴴ, with V = Q·W
        MatrixView right = arena.Matrix(a.Columns, Rank, a.IsComplex);
        Gemm.Multiply(q, w.ColumnRange(0, Rank), right);
        for (int j = 0; j < Rank; j++)
        {
            double value = Math.Sqrt(squares[j]);
            right.Column(j).Scale(shrinkage.Of(value) / value);
        }

        Gemm.Multiply(left.ColumnRange(0, Rank), right.Adjoint, a);
        return true;
    }

    // An orthonormal basis of Aᴴ·U, where random vectors make up for those that U lacks.
    private MatrixView RightBasis(in MatrixView a, int width, Arena arena)
    {
        if (width == a.Columns)
        {
            return arena.Identity(width, width, a.IsComplex);
        }

        MatrixView start = arena.Matrix(a.Rows, width, a.IsComplex);
        int known = Math.Min(width, left.Columns);
        if (known > 0)
        {
            left.ColumnRange(0, known).CopyTo(start.ColumnRange(0, known));
        }

        draws++;
        RandomMatrix.Fill(start.ColumnRange(known, width - known), ((long)seed << 32) + draws);

        MatrixView image = arena.Matrix(width, a.Columns, a.IsComplex);
        Gemm.Multiply(start.Adjoint, a, image);
        MatrixView basis = arena.Copy(image.Adjoint);
        HouseholderQr.Orthonormalize(basis);
        return basis;
    }

    private void Reserve(in MatrixView a, int width)
    {
        int plane = a.Rows * width;
        int needed = (a.IsComplex ? 2 * plane : plane) + Slack;
        double[] data = left.Data?.Length >= needed ? left.Data : new double[needed + (needed / 4)];
        left = new MatrixView(data, 0, a.Rows, width, 1, a.Rows, a.IsComplex ? plane : 0);
    }
}
