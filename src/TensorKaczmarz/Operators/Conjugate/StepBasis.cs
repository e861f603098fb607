using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Operators;

/// <summary>
/// Earlier steps in one Fourier slice, as the columns of V with Vᴴ·M·V = I. All right-hand sides share them.
/// Once it is full, new columns replace the oldest.
/// </summary>
internal sealed class StepBasis
{
    /// <summary>
    /// A step is kept only if this share of its squared length is new. Less would cost the basis its orthogonality.
    /// </summary>
    public const double LeastNewShare = 1e-8;

    private const double AmplificationLimit = 1e8;

    private readonly MatrixView directions;
    private readonly MatrixView companions;
    private int next;

    /// <param name="rows">The length of a step.</param>
    /// <param name="companionRows">The length of what is kept beside each step, and is linear in it.</param>
    /// <param name="capacity">The most columns to keep.</param>
    /// <param name="complex">Whether the slice is.</param>
    /// <param name="arena">Holds the columns.</param>
    public StepBasis(int rows, int companionRows, int capacity, bool complex, Arena arena)
    {
        directions = arena.Matrix(rows, capacity, complex);
        companions = arena.Matrix(companionRows, capacity, complex);
    }

    public int Count { get; private set; }

    /// <summary>V</summary>
    public MatrixView Directions => directions.ColumnRange(0, Count);

    public MatrixView Companions => companions.ColumnRange(0, Count);

    private int Capacity => directions.Columns;

    public void Clear()
    {
        Count = 0;
        next = 0;
    }

    /// <summary>Adds an orthonormal basis of the steps D, less any mixture of them that is too short to trust.</summary>
    /// <param name="steps">D, already conjugate to V.</param>
    /// <param name="images">M·D</param>
    /// <param name="stepCompanions">What goes beside D.</param>
    /// <param name="floors">For each step, the squared length up to which it is noise.</param>
    public void Extend(in MatrixView steps, in MatrixView images, in MatrixView stepCompanions, ReadOnlySpan<double> floors)
    {
        using Arena arena = Arena.Borrow();
        MatrixView mixtures = Orthonormalizer(steps, images, floors, arena);
        int added = 0;
        while (added < mixtures.Columns)
        {
            int count = Math.Min(mixtures.Columns - added, Capacity - next);
            MatrixView part = mixtures.ColumnRange(added, count);
            Gemm.Multiply(steps, part, directions.ColumnRange(next, count));
            Gemm.Multiply(stepCompanions, part, companions.ColumnRange(next, count));
            added += count;
            Count = Math.Max(Count, next + count);
            next = (next + count) % Capacity;
        }
    }

    // T with (D·T)ᴴ·M·(D·T) = I. In units of the floors, a mixture is trusted if its squared length is above 1.
    private static MatrixView Orthonormalizer(in MatrixView steps, in MatrixView images, ReadOnlySpan<double> floors, Arena arena)
    {
        Span<double> units = arena.Take(steps.Columns);
        for (int j = 0; j < units.Length; j++)
        {
            units[j] = floors[j] > 0 ? 1 / Math.Sqrt(floors[j]) : 0;
        }

        MatrixView gram = arena.Matrix(steps.Columns, steps.Columns, steps.IsComplex);
        Gemm.Multiply(steps.Adjoint, images, gram);
        gram.ScaleRows(units);
        gram.Transposed.ScaleRows(units);

        MatrixView mixtures = ByCholesky(gram, arena) ?? ByEigenvectors(gram, arena);
        mixtures.ScaleRows(units);
        return mixtures;
    }

    // T = L⁻ᴴ, the quick way where every mixture is trusted: the least eigenvalue is at least 1/‖T‖²_F.
    private static MatrixView? ByCholesky(in MatrixView gram, Arena arena)
    {
        MatrixView square = Cholesky.Allocate(gram.Columns, gram.IsComplex, arena);
        gram.CopyTo(square);
        if (!Cholesky.TryFactor(square, RankCutoff.None, AmplificationLimit, out Cholesky factor))
        {
            return null;
        }

        MatrixView mixtures = factor.InverseAdjoint(arena);
        return mixtures.SquaredNorm() < 1 ? mixtures : null;
    }

    // T = U·Λ^(−1/2), over the eigenvalues above 1.
    private static MatrixView ByEigenvectors(in MatrixView gram, Arena arena)
    {
        Span<double> values = arena.Take(gram.Columns);
        MatrixView vectors = HermitianEigen.Decompose(gram, values, arena);
        int trusted = 0;
        while (trusted < values.Length && values[trusted] > 1)
        {
            vectors.Column(trusted).Scale(1 / Math.Sqrt(values[trusted]));
            trusted++;
        }

        return vectors.ColumnRange(0, trusted);
    }
}
