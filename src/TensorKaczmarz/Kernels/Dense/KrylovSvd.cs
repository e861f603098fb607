namespace TensorKaczmarz.Kernels;

/// <summary>
/// The leading singular triplets, by a restarted block Krylov method. Each cycle takes the best triplets in a space that holds
/// the last ones, those before them (as Knyazev's LOBPCG does), and a few Krylov blocks of their residual.
/// </summary>
internal static class KrylovSvd
{
    // The block has this many more columns than are wanted, so that a cluster at the cut does not slow it.
    private const int Spare = 4;

    // The space has up to this many blocks, and takes up no more than half of the shorter side.
    private const int FewestBlocks = 2;
    private const int MostBlocks = 6;

    // A flop in a product takes this share of the time of one in a factorisation.
    private const double ProductDiscount = 0.25;

    // It gives up at this share of the cost of a whole SVD.
    private const double Budget = 0.5;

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
        int blocks = Math.Min(Math.Min(a.Rows, a.Columns) / (2 * block), MostBlocks);
        if (blocks < FewestBlocks)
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
        for (double spent = 0; spent < Budget * MatrixSvd.Flops(a.Rows, a.Columns); spent += CycleFlops(a, width))
        {
            FactorWithin(a, space.ColumnRange(0, width), left, found, right);

            // R = Aᴴ·U − V·Σ
            Gemm.Multiply(a.Adjoint, left, residual);
            double largest = 0;
            for (int j = 0; j < block; j++)
            {
                residual.Column(j).Add(right.Column(j), -found[j]);
                largest = j < rank ? Math.Max(largest, residual.Column(j).SquaredNorm()) : largest;
            }

            if (Math.Sqrt(largest) <= Tolerance * (norm + (2 * found[0] * Math.Sqrt(width))))
            {
                left.ColumnRange(0, rank).CopyTo(u);
                right.ColumnRange(0, rank).CopyTo(v);
                found[..rank].CopyTo(values);
                return true;
            }

            Restart(a, space, right, residual, keepEarlier: width > block && blocks > FewestBlocks);
            width = space.Columns;
        }

        return false;
    }

    private static double CycleFlops(in MatrixView a, int width)
    {
        double products = 6.0 * a.Rows * a.Columns * width;
        double orthogonalizing = 6.0 * a.Columns * width * width;
        return (ProductDiscount * products) + orthogonalizing + MatrixSvd.Flops(a.Rows, width);
    }

    // The Rayleigh–Ritz step: with K an orthonormal basis of the space, A·K = U·Σ·Wᴴ and V = K·W.
    private static void FactorWithin(in MatrixView a, in MatrixView space, in MatrixView u, Span<double> values, in MatrixView v)
    {
        using Arena arena = Arena.Borrow();
        MatrixView image = arena.Matrix(a.Rows, space.Columns, a.IsComplex);
        MatrixView w = arena.Matrix(space.Columns, v.Columns, a.IsComplex);
        HouseholderQr.Orthonormalize(space);
        Gemm.Multiply(a, space, image);
        MatrixSvd.Factor(image, u, values, w);
        Gemm.Multiply(space, w, v);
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
            MatrixView overlap = arena.Matrix(first, block, a.IsComplex);
            Gemm.Multiply(earlier.Adjoint, latest, overlap);
            Gemm.Add(earlier, overlap, latest, -1);
            HouseholderQr.Orthonormalize(latest);
            Gemm.Multiply(a, latest, image);
            Gemm.Multiply(a.Adjoint, image, space.ColumnRange(first + block, block));
        }
    }
}
