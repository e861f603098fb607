namespace TensorKaczmarz.Kernels;

/// <summary>
/// The leading singular triplets, by a restarted block Krylov method. Each cycle takes the best triplets in a space that holds
/// the last ones, those before them (as Knyazev's LOBPCG does), and a few Krylov blocks of their residual.
/// </summary>
internal static class KrylovSvd
{
    // The block has this many more columns than are wanted, so that a cluster at the cut does not slow it.
    private const int Spare = 4;

    // The space takes about a quarter of the shorter side, within these numbers of blocks, and never more than half.
    private const int FewestBlocks = 3;
    private const int MostBlocks = 6;

    // A flop in a product takes this share of the time of one in a factorisation.
    private const double ProductDiscount = 0.1;

    // An eigensolver takes about this many of a factorisation's flops for each n³.
    private const double EigenFlops = 5;

    // A Gram matrix leaves residuals of some ε·σ₁²/σ. It is used while they are this many times larger.
    private const double GramMargin = 64;

    // Unless the first space holds the answer, about this many cycles follow at the least.
    private const double FewestCycles = 3;

    // Round-off alone leaves residuals of a few ε·‖A‖_F from the products, and of a few ε·σ₁·√width from the small SVD.
    private const double Tolerance = 4 * Precision.Epsilon;

    /// <summary>
    /// Like <see cref="MatrixSvd.Factor"/>, for U and V of one width: A·V = U·Σ and Aᴴ·U = V·Σ hold to round-off.
    /// Fails, and writes nothing, where a whole SVD is the cheaper way.
    /// </summary>
    public static bool TryFactor(in MatrixView a, in MatrixView u, Span<double> values, in MatrixView v)
    {
        int rank = u.Columns;
        int block = rank + Spare;
        int shorter = Math.Min(a.Rows, a.Columns);
        int blocks = Math.Clamp(shorter / (4 * block), FewestBlocks, MostBlocks);
        if (2 * blocks * block > shorter)
        {
            return false;
        }

        using Arena arena = Arena.Borrow();
        MatrixView space = arena.Matrix(a.Columns, blocks * block, a.IsComplex);
        MatrixView left = arena.Matrix(a.Rows, block, a.IsComplex);
        MatrixView right = arena.Matrix(a.Columns, block, a.IsComplex);
        MatrixView residual = arena.Matrix(a.Columns, block, a.IsComplex);
        Span<double> found = arena.Take(block);
        double norm = Math.Sqrt(a.SquaredNorm());

        // The first space is one block in the range of Aᴴ, which is all that a matrix of low rank needs.
        int width = block;
        RandomMatrix.Fill(left, seed: 1);
        Gemm.Multiply(a.Adjoint, left, space.ColumnRange(0, block));
        bool byGram = false;
        double wholeFlops = MatrixSvd.Flops(a);
        double spent = 0;
        double lastError = double.NaN;
        while (spent < wholeFlops)
        {
            FactorWithin(a, space.ColumnRange(0, width), byGram, left, found, right);
            spent += CycleFlops(a, width, byGram ? block : width);

            // R = Aᴴ·U − V·Σ
            Gemm.Multiply(a.Adjoint, left, residual);
            double largest = 0;
            for (int j = 0; j < block; j++)
            {
                residual.Column(j).Add(right.Column(j), -found[j]);
                largest = j < rank ? Math.Max(largest, residual.Column(j).SquaredNorm()) : largest;
            }

            double error = Math.Sqrt(largest);
            double goal = Tolerance * (norm + (2 * found[0] * Math.Sqrt(width)));
            if (error <= goal)
            {
                left.ColumnRange(0, rank).CopyTo(u);
                right.ColumnRange(0, rank).CopyTo(v);
                found[..rank].CopyTo(values);
                return true;
            }

            if (CyclesLeft(error, lastError, goal) * CycleFlops(a, space.Columns, block) > wholeFlops)
            {
                return false;
            }

            // The first space is narrower than the others, so its error tells nothing of their rate.
            lastError = width > block ? error : double.NaN;
            Restart(a, space, right, residual, keepEarlier: width > block);
            byGram = error * found[rank - 1] > GramMargin * Precision.Epsilon * found[0] * found[0];
            width = space.Columns;
        }

        return false;
    }

    // At the rate of the last cycle, if there was one and it made progress.
    private static double CyclesLeft(double error, double lastError, double goal) =>
        error < lastError ? Math.Log(goal / error) / Math.Log(error / lastError) : FewestCycles;

    private static double CycleFlops(in MatrixView a, int width, int factoredWidth)
    {
        double products = 6.0 * a.Rows * a.Columns * width;
        double orthogonalizing = 4.0 * a.Columns * width * width;
        double eigen = factoredWidth < width ? EigenFlops * width * width * width : 0;
        return (ProductDiscount * products) + orthogonalizing + eigen + MatrixSvd.Flops(a.Rows, factoredWidth);
    }

    // The Rayleigh–Ritz step: with K an orthonormal basis of the space, A·K = U·Σ·Wᴴ and V = K·W.
    private static void FactorWithin(
        in MatrixView a,
        in MatrixView space,
        bool byGram,
        in MatrixView u,
        Span<double> values,
        in MatrixView v
    )
    {
        using Arena arena = Arena.Borrow();
        HouseholderQr.Orthonormalize(space);
        MatrixView basis = space;
        MatrixView image = Product(a, basis, arena);
        if (byGram)
        {
            // K is first cut down to its best block, since an eigensolver is much quicker than an SVD.
            MatrixView gram = arena.Matrix(space.Columns, space.Columns, a.IsComplex);
            Gemm.LowerGram(image.Adjoint, gram);
            MatrixView best = HermitianEigen.Decompose(gram, arena.Take(space.Columns), arena).ColumnRange(0, v.Columns);
            basis = Product(basis, best, arena);
            image = Product(image, best, arena);
        }

        MatrixView w = arena.Matrix(basis.Columns, v.Columns, a.IsComplex);
        MatrixSvd.Factor(image, u, values, w);
        Gemm.Multiply(basis, w, v);
    }

    private static MatrixView Product(in MatrixView left, in MatrixView right, Arena arena)
    {
        MatrixView product = arena.Matrix(left.Rows, right.Columns, left.IsComplex);
        Gemm.Multiply(left, right, product);
        return product;
    }

    // space = [V, the V before it, R, AᴴA·R, …]
    private static void Restart(in MatrixView a, in MatrixView space, in MatrixView v, in MatrixView residual, bool keepEarlier)
    {
        using Arena arena = Arena.Borrow();
        int block = v.Columns;
        int kept = keepEarlier ? 2 * block : block;
        space.ColumnRange(0, block).CopyTo(space.ColumnRange(block, block));
        v.CopyTo(space.ColumnRange(0, block));
        HouseholderQr.Orthonormalize(space.ColumnRange(0, kept));
        residual.CopyTo(space.ColumnRange(kept, block));

        MatrixView image = arena.Matrix(a.Rows, block, a.IsComplex);
        for (int first = kept; first + block < space.Columns; first += block)
        {
            // Each block is cleared of the earlier ones, or the largest singular values would soon drown all else.
            MatrixView earlier = space.ColumnRange(0, first);
            MatrixView latest = space.ColumnRange(first, block);
            Gemm.Add(earlier, Product(earlier.Adjoint, latest, arena), latest, -1);
            HouseholderQr.Orthonormalize(latest);
            Gemm.Multiply(a, latest, image);
            Gemm.Multiply(a.Adjoint, image, space.ColumnRange(first + block, block));
        }
    }
}
