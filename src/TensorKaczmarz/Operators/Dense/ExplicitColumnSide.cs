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
        Workers.For(a.Count, 4 * a.ByRows.Entries * b.Columns, 0, (_, f) => Refresh(f));
    }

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
        MatrixView block = A.ByColumns[f].SelectColumns(Step.Block, arena),
            y = arena.Zeros(block.Columns, z.Columns, block.IsComplex);
        if (Step.Kind == StepKind.Project)
        {
            FactorOnce(f, block, arena).AddProduct(z[f], y);
        }
        else
        {
            Gemm.Multiply(block.Adjoint, z[f], y);
            MatrixView residual = arena.Copy(y),
                image = arena.Matrix(z.Rows, z.Columns, block.IsComplex);
            y.ScaleRows(Weights);
            Gemm.Multiply(block, y, image);
            y.CopyTo(y, LengthAlong(residual, y, image.SquaredNorm()));
        }

        y.AddToRows(Step.Block, C[f]);
        Gemm.Add(block, y, z[f], -1);
    }
}
