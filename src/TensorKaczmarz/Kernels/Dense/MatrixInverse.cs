namespace TensorKaczmarz.Kernels;

/// <summary>
/// Applies the pseudoinverse M† by the cheapest safe route. That is Cholesky on the smaller Gram matrix, with as many steps of
/// refinement as its condition calls for; or, where M is close to singular, an orthogonal decomposition.
/// </summary>
internal readonly struct MatrixInverse
{
    /// <summary>Asks for an error at the level of round-off, as an SVD solve has.</summary>
    public const double FullAccuracy = 0;

    // Each step of refinement multiplies the error by ε times the amplification, so this leaves it a wide margin.
    private const double AmplificationLimit = 1e10;

    private readonly MatrixView matrix;
    private readonly Cholesky gram;
    private readonly int refinements;
    private readonly OrthogonalDecomposition? orthogonal;
    private readonly MatrixView coreInverse;

    /// <param name="matrix">M, which must stay unchanged while this is in use.</param>
    /// <param name="cutoff">Singular values up to this count as zero.</param>
    /// <param name="accuracy">The relative error that is good enough.</param>
    /// <param name="arena">Holds the factors.</param>
    public MatrixInverse(in MatrixView matrix, RankCutoff cutoff, double accuracy, Arena arena)
    {
        this.matrix = matrix;
        if (TryFactorGram(IsTall ? matrix.Adjoint : matrix, cutoff, arena, out gram))
        {
            // A perfectly conditioned Gram matrix of size n has an amplification of n.
            double loss = Precision.Epsilon * gram.Amplification;
            double goal = Math.Max(accuracy, Precision.Epsilon * ((3 * Math.Min(matrix.Rows, matrix.Columns)) + 30));
            refinements = loss <= goal ? 0 : (int)Math.Ceiling(Math.Log(goal) / Math.Log(100 * loss)) - 1;
        }
        else
        {
            this = new MatrixInverse(matrix, cutoff, arena);
        }
    }

    /// <summary>Always takes the orthogonal route, whose result also meets the Penrose conditions as well as an SVD's does.</summary>
    public MatrixInverse(in MatrixView matrix, RankCutoff cutoff, Arena arena)
    {
        orthogonal = new OrthogonalDecomposition(matrix, cutoff.Value, arena);
        coreInverse = InvertCore(orthogonal.Value, cutoff.Value, arena);
    }

    private bool IsTall => matrix.Rows >= matrix.Columns;

    /// <summary>Factors M·Mᴴ. Success shows that M has full row rank.</summary>
    public static bool TryFactorGram(in MatrixView matrix, RankCutoff cutoff, Arena arena, out Cholesky factor)
    {
        MatrixView product = Cholesky.Allocate(matrix.Rows, matrix.IsComplex, arena);
        Gemm.LowerGram(matrix, product);
        return Cholesky.TryFactor(product, cutoff, AmplificationLimit, out factor);
    }

    /// <summary>X += M†·right, for a column-major X.</summary>
    public void AddProduct(in MatrixView right, in MatrixView x)
    {
        using Arena arena = Arena.Borrow();
        if (orthogonal is { } factors)
        {
            MatrixView core = arena.Matrix(factors.Rank, right.Columns, right.IsComplex);
            Gemm.Multiply(coreInverse, factors.ToLeftBasis(right, arena).RowRange(0, factors.Rank), core);
            factors.AddFromRightBasis(core, x, arena);
        }
        else if (refinements == 0)
        {
            AddGramSolution(right, x);
        }
        else
        {
            MatrixView solution = arena.Zeros(x.Rows, x.Columns, x.IsComplex),
                residual = arena.Matrix(right.Rows, right.Columns, x.IsComplex);
            AddGramSolution(right, solution);
            for (int step = 0; step < refinements; step++)
            {
                right.CopyTo(residual);
                Gemm.Add(matrix, solution, residual, -1);
                AddGramSolution(residual, solution);
            }

            x.Add(solution);
        }
    }

    // (Tᴴ)†. The SVD is needed only if a singular value may lie within the cutoff.
    private static MatrixView InvertCore(in OrthogonalDecomposition factors, double cutoff, Arena arena)
    {
        using Arena scratch = Arena.Borrow();
        MatrixView triangle = factors.Triangle(scratch),
            inverse = arena.Identity(factors.Rank, factors.Rank, triangle.IsComplex);
        Triangular.DivideByLower(inverse, triangle.Adjoint);
        if (inverse.SquaredNorm() * cutoff * cutoff < 1)
        {
            return inverse;
        }

        (MatrixView u, ArraySegment<double> values, MatrixView v) = factors.CoreSvd(scratch);
        for (int j = 0; j < factors.Rank; j++)
        {
            v.Column(j).CopyTo(v.Column(j), values[j] > cutoff ? 1 / values[j] : 0);
        }

        Gemm.Multiply(v, u.Adjoint, inverse);
        return inverse;
    }

    // Tall: X += (MᴴM)⁻¹·Mᴴ·right. Wide: X += Mᴴ·(MMᴴ)⁻¹·right.
    private void AddGramSolution(in MatrixView right, in MatrixView x)
    {
        using Arena arena = Arena.Borrow();
        if (IsTall)
        {
            MatrixView projected = arena.Matrix(x.Rows, x.Columns, x.IsComplex);
            Gemm.Multiply(matrix.Adjoint, right, projected);
            x.Add(gram.Solve(projected, arena));
        }
        else
        {
            Gemm.Add(matrix.Adjoint, gram.Solve(right, arena), x);
        }
    }
}
