using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Operators;

/// <summary>The column side for wide A, where AᴴA would cost more than A. It keeps Z itself.</summary>
internal sealed class ExplicitColumnSide : DenseColumnSide<MatrixInverse>
{
    private readonly Spectrum z;

    public ExplicitColumnSide(DenseOperator a, Spectrum b, Spectrum c, DenseRowSide rows)
        : base(a, b, c, rows)
    {
        z = new Spectrum(b.Plan, a.Rows, b.Columns, Layout.ColumnMajor, a.Arena);
        Workers.For(a.Count, a.ByRows.ProductFlops(b.Columns), 0, (_, f) => Refresh(f));
    }

    public override Spectrum Gradient()
    {
        A.MultiplyAdjoint(z, W);
        return W;
    }

    public override void MultiplyGram(Spectrum factor, Spectrum product) => A.MultiplyGram(factor, product);

    protected override void Follow(int f, in MatrixView step, in MatrixView gramStep) => Gemm.Add(A.ByColumns[f], step, z[f], -1);

    protected override MatrixView Residual(int f)
    {
        Gemm.Multiply(A.ByRows[f].Adjoint, z[f], W[f]);
        return W[f];
    }

    protected override void Refresh(int f) => FormZ(f, z[f]);

    protected override MatrixInverse Factor(int f, in MatrixView block, Arena arena) => new(block, A.Cutoff, StepAccuracy, arena);

    protected override void TakeIn(int f)
    {
        using Arena arena = Arena.Borrow();
        MatrixView block = A.ByColumns[f].SelectColumns(Step.Block, arena);
        MatrixView y = arena.Zeros(block.Columns, z.Columns, block.IsComplex);
        if (Step.Kind == StepKind.Project)
        {
            // y = A_U†·Z
            FactorOnce(f, block, arena).AddProduct(z[f], y);
        }
        else
        {
            AlongTranspose(block, z[f], y, arena);
        }

        // C_U += y; Z −= A_U·y
        y.AddToRows(Step.Block, C[f]);
        Gemm.Add(block, y, z[f], -1);
    }

    // y = length·D·A_Uᴴ·Z, with D the weights.
    private void AlongTranspose(in MatrixView block, in MatrixView zSlice, in MatrixView y, Arena arena)
    {
        Gemm.Multiply(block.Adjoint, zSlice, y);
        MatrixView residual = arena.Copy(y);
        y.ScaleRows(Weights);

        MatrixView image = arena.Matrix(z.Rows, z.Columns, block.IsComplex);
        Gemm.Multiply(block, y, image);
        double length = LengthAlong(residual, y, image.SquaredNorm());
        y.CopyTo(y, length);
    }
}
