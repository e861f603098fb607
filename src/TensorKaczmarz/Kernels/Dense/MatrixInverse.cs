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

    // The error that counts as round-off, in units of ε, for a Gram matrix of size n: 3n + 30.
    // A perfectly conditioned one has an amplification of n, so it needs no refinement.
    private const int RoundOffPerRow = 3;
    private const int RoundOffFloor = 30;

    // The loss is only an estimate, so each solve is trusted this many times less. A wider margin costs more steps.
    private const double LossMargin = 100;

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
        this = ByGram(matrix, cutoff, accuracy, arena) ?? new MatrixInverse(matrix, cutoff, arena);
    }

    /// <summary>Always takes the orthogonal route, whose result meets the Penrose conditions as well as an SVD's does.</summary>
    public MatrixInverse(in MatrixView matrix, RankCutoff cutoff, Arena arena)
    {
        orthogonal = new OrthogonalDecomposition(matrix, cutoff.Value, arena);
        (coreInverse, Rank) = InvertCore(orthogonal.Value, cutoff.Value, arena);
    }

    private MatrixInverse(in MatrixView matrix, in Cholesky gram, double accuracy)
    {
        this.matrix = matrix;
        this.gram = gram;
        Rank = Math.Min(matrix.Rows, matrix.Columns);
        refinements = RefinementsNeeded(gram.Amplification, Rank, accuracy);
    }

    /// <summary>The number of singular values above the cutoff.</summary>
    public int Rank { get; }

    private bool IsTall => matrix.Rows >= matrix.Columns;

    /// <summary>The cheap route alone; null where it is not safe.</summary>
    public static MatrixInverse? ByGram(in MatrixView matrix, RankCutoff cutoff, double accuracy, Arena arena)
    {
        MatrixView wide = matrix.Rows >= matrix.Columns ? matrix.Adjoint : matrix;
        return TryFactorGram(wide, cutoff, arena, out Cholesky gram) ? new MatrixInverse(matrix, gram, accuracy) : null;
    }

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
        if (orthogonal is { } factors)
        {
            AddOrthogonalSolution(factors, right, x);
        }
        else if (refinements == 0)
        {
            AddGramSolution(right, x);
        }
        else
        {
            AddRefinedSolution(right, x);
        }
    }

    private static int RefinementsNeeded(double amplification, int size, double accuracy)
    {
        double loss = Precision.Epsilon * amplification;
        double roundOff = Precision.Epsilon * ((RoundOffPerRow * size) + RoundOffFloor);
        double goal = Math.Max(accuracy, roundOff);
        if (loss <= goal)
        {
            return 0;
        }

        // (margin·loss)^solves ≤ goal
        int solves = (int)Math.Ceiling(Math.Log(goal) / Math.Log(LossMargin * loss));
        return solves - 1;
    }

    // (Tᴴ)†. The SVD is needed only if a singular value may lie within the cutoff.
    private static (MatrixView Inverse, int Rank) InvertCore(in OrthogonalDecomposition factors, double cutoff, Arena arena)
    {
        using Arena scratch = Arena.Borrow();
        MatrixView triangle = factors.Triangle(scratch);
        MatrixView inverse = arena.Identity(factors.Rank, factors.Rank, triangle.IsComplex);
        Triangular.DivideByLower(inverse, triangle.Adjoint);

        // σmin ≥ 1/‖T⁻¹‖_F
        if (inverse.SquaredNorm() * cutoff * cutoff < 1)
        {
            return (inverse, factors.Rank);
        }

        // (Tᴴ)† = V·Σ†·Uᴴ
        (MatrixView u, ArraySegment<double> values, MatrixView v) = factors.CoreSvd(scratch);
        for (int j = 0; j < factors.Rank; j++)
        {
            double reciprocal = values[j] > cutoff ? 1 / values[j] : 0;
            v.Column(j).Scale(reciprocal);
        }

        Gemm.Multiply(v, u.Adjoint, inverse);
        return (inverse, values.Count(value => value > cutoff));
    }

    // X += Right·(Tᴴ)†·Leftᴴ·right
    private void AddOrthogonalSolution(in OrthogonalDecomposition factors, in MatrixView right, in MatrixView x)
    {
        using Arena arena = Arena.Borrow();
        MatrixView core = arena.Matrix(factors.Rank, right.Columns, right.IsComplex);
        MatrixView coordinates = factors.ToLeftBasis(right, arena).RowRange(0, factors.Rank);
        Gemm.Multiply(coreInverse, coordinates, core);
        factors.AddFromRightBasis(core, x, arena);
    }

    private void AddRefinedSolution(in MatrixView right, in MatrixView x)
    {
        using Arena arena = Arena.Borrow();
        MatrixView solution = arena.Zeros(x.Rows, x.Columns, x.IsComplex);
        MatrixView residual = arena.Matrix(right.Rows, right.Columns, x.IsComplex);
        AddGramSolution(right, solution);
        for (int step = 0; step < refinements; step++)
        {
            // solution += M†·(right − M·solution)
            right.CopyTo(residual);
            Gemm.Add(matrix, solution, residual, -1);
            AddGramSolution(residual, solution);
        }

        x.Add(solution);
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
