using System.Runtime.CompilerServices;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Operators;

/// <summary>
/// The column side for tall A, which never forms Z. With G = AᴴA, a step is y = G_UU⁻¹·W_U, C_U += y and W −= G_{:,U}·y,
/// and its cost does not depend on the number of rows.
/// </summary>
internal sealed class GramColumnSide : DenseColumnSide<GramColumnSide.BlockFactor>
{
    // Beyond this, G_UU would lose too many digits, and the step is taken from Z instead.
    private const double AmplificationLimit = 1e6;

    // The relative round-off allowed for in ⟨y, G·y⟩. More refuses true steps, and less lets steps into the null space.
    private const double GramRoundOff = 64 * Precision.Epsilon;

    private readonly Spectrum gram;

    public GramColumnSide(DenseOperator a, Spectrum b, Spectrum c, DenseRowSide rows, bool startsFromZero)
        : base(a, b, c, rows)
    {
        gram = new Spectrum(b.Plan, a.Columns, a.Columns, Layout.ColumnMajor, a.Arena);
        Workers.For(a.Count, a.ByRows.FactorFlops, 0, (_, f) =>
        {
            Gemm.Gram(a.ByRows[f].Adjoint, gram[f]);
            if (startsFromZero)
            {
                Gemm.Multiply(a.ByRows[f].Adjoint, b[f], W[f]);
            }
            else
            {
                Refresh(f);
            }
        });
    }

    public override Spectrum Gradient() => W;

    public override void MultiplyGram(Spectrum factor, Spectrum product) => gram.Multiply(factor, product);

    protected override MatrixView Residual(int f) => W[f];

    protected override void Follow(int f, in MatrixView step, in MatrixView gramStep) => W[f].Add(gramStep, -1);

    protected override void Refresh(int f)
    {
        using Arena arena = Arena.Borrow();
        Gemm.Multiply(A.ByRows[f].Adjoint, Z(f, arena), W[f]);
    }

    protected override BlockFactor Factor(int f, in MatrixView block, Arena arena)
    {
        MatrixView square = Cholesky.Allocate(block.Columns, block.IsComplex, arena);
        block.GatherRows(Step.Block, square);
        if (Cholesky.TryFactor(square, A.Cutoff, AmplificationLimit, out Cholesky factor))
        {
            return new BlockFactor(Gram: factor, Columns: default);
        }

        MatrixView columns = A.ByColumns[f].SelectColumns(Step.Block, arena);
        return new BlockFactor(Gram: null, Columns: new MatrixInverse(columns, A.Cutoff, StepAccuracy, arena));
    }

    [MethodImpl(Simd.Hot)]
    protected override void TakeIn(int f)
    {
        using Arena arena = Arena.Borrow();
        ReadOnlySpan<int> columns = Step.Block;
        MatrixView g = gram[f].SelectColumns(columns, arena);
        MatrixView y = W[f].GatherRows(columns, arena);
        if (Step.Kind != StepKind.Project)
        {
            AlongTranspose(g, y, arena);
        }
        else if (columns.Length == 1)
        {
            // y = W_j/G_jj
            double squaredNorm = g.Real(columns[0], 0);
            double reciprocal = A.Cutoff.Drops(Math.Sqrt(squaredNorm)) ? 0 : 1 / squaredNorm;
            y.CopyTo(y, reciprocal);
        }
        else
        {
            BlockFactor factor = FactorOnce(f, g, arena);
            if (factor.Gram is not { } cholesky)
            {
                ProjectFromZ(f, factor.Columns, y, arena);
                return;
            }

            // y = G_UU⁻¹·W_U
            y = cholesky.Solve(y, arena);
        }

        // C_U += y; W −= G_{:,U}·y
        y.AddToRows(columns, C[f]);
        Gemm.Add(g, y, W[f], -1);
    }

    // y = A_U†·Z; C_U += y. G cannot be trusted with this block, so W is recomputed rather than updated.
    [MethodImpl(Simd.Hot)]
    private void ProjectFromZ(int f, in MatrixInverse blockInverse, in MatrixView y, Arena arena)
    {
        y.Clear();
        blockInverse.AddProduct(Z(f, arena), y);
        y.AddToRows(Step.Block, C[f]);
        Refresh(f);
    }

    // Turns W_U into the step y.
    private void AlongTranspose(in MatrixView g, in MatrixView y, Arena arena)
    {
        MatrixView residual = arena.Copy(y);
        MatrixView square = g.GatherRows(Step.Block, arena);
        MatrixView image = arena.Matrix(y.Rows, y.Columns, y.IsComplex);
        y.ScaleRows(Weights);

        // ‖A_U·y‖² = ⟨y, G_UU·y⟩. Below its round-off, y lies in the null space for all one can tell.
        Gemm.Multiply(square, y, image);
        double squaredImage = y.Dot(image);
        bool aboveRoundOff = squaredImage > RoundOffOfImage(square, y, arena);
        double length = aboveRoundOff ? LengthAlong(residual, y, squaredImage) : 0;
        y.CopyTo(y, length);
    }

    // ⟨y, G·y⟩ is only known to about ε·Σ G_jj·‖y_j‖².
    private static double RoundOffOfImage(in MatrixView square, in MatrixView y, Arena arena)
    {
        Span<double> sizes = arena.Take(y.Rows);
        y.SquaredRowNorms(sizes);
        double noise = 0;
        for (int j = 0; j < y.Rows; j++)
        {
            noise += GramRoundOff * square.Real(j, j) * sizes[j];
        }

        return noise;
    }

    private MatrixView Z(int f, Arena arena)
    {
        MatrixView z = arena.Matrix(A.Rows, W.Columns, W[f].IsComplex);
        FormZ(f, z);
        return z;
    }

    /// <summary>The factor of G_UU or, where that is unsafe, the pseudoinverse of A_U.</summary>
    internal readonly record struct BlockFactor(Cholesky? Gram, MatrixInverse Columns);
}
