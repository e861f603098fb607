using System.Runtime.CompilerServices;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Operators;

/// <summary>The row side of a dense system: the residual R = A·(C − X), and X += A_J†·R_J.</summary>
internal sealed class DenseRowSide(DenseOperator a, Spectrum x, Spectrum c) : DenseSide<MatrixInverse>(a, a.RowNorms, x.Columns)
{
    private readonly Spectrum residual = new(x.Plan, a.Rows, x.Columns, Layout.ColumnMajor, a.Arena);

    /// <summary>Whether R still holds: neither X nor Z has moved since it was measured.</summary>
    public bool ResidualIsCurrent { get; set; }

    public long RowsMeasured { get; private set; }

    public override void MeasureResiduals(double[] squaredNorms)
    {
        base.MeasureResiduals(squaredNorms);
        RowsMeasured += A.Rows;
        ResidualIsCurrent = true;
    }

    public override void Take(in BlockStep step)
    {
        base.Take(step);
        ResidualIsCurrent = false;
    }

    protected override MatrixView Residual(int f)
    {
        using Arena arena = Arena.Borrow();
        Gemm.Multiply(A.ByColumns[f], Gap(f, arena), residual[f]);
        return residual[f];
    }

    protected override MatrixInverse Factor(int f, in MatrixView block, Arena arena) => new(block, A.Cutoff, StepAccuracy, arena);

    [MethodImpl(Simd.Hot)]
    protected override void TakeIn(int f)
    {
        using Arena arena = Arena.Borrow();
        ReadOnlySpan<int> rows = Step.Block;
        if (Step is { Kind: StepKind.Project, Key: null } && rows.Length >= A.Columns && ShowsFullRank(f, rows))
        {
            // A_J†·A_J = I, so the step lands on C.
            c[f].CopyTo(x[f]);
            return;
        }

        MatrixView block = A.ByRows[f].Adjoint.SelectColumns(rows, arena).Adjoint;
        MatrixView r = arena.Matrix(rows.Length, x.Columns, block.IsComplex);
        if (ResidualIsCurrent)
        {
            residual[f].GatherRows(rows, r);
        }
        else
        {
            Gemm.Multiply(
                rows[^1] - rows[0] < rows.Length ? A.ByColumns[f].RowRange(rows[0], rows.Length) : block,
                Gap(f, arena),
                r
            );
        }

        if (Step.Kind != StepKind.Project)
        {
            AlongTranspose(block, r, x[f], arena);
        }
        else if (rows.Length > 1)
        {
            FactorOnce(f, block, arena).AddProduct(r, x[f]);
        }
        else if (block.SquaredNorm() is var norm && !A.Cutoff.Drops(Math.Sqrt(norm)))
        {
            Gemm.Add(block.Adjoint, r, x[f], 1 / norm);
        }
    }

    // With D the weights, the direction is A_Jᴴ·D·R_J, and the length ⟨R_J, D·R_J⟩/‖direction‖² brings X nearest to C.
    private void AlongTranspose(in MatrixView block, in MatrixView r, in MatrixView target, Arena arena)
    {
        MatrixView weighted = arena.Copy(r),
            direction = arena.Matrix(target.Rows, target.Columns, target.IsComplex);
        weighted.ScaleRows(Weights);
        Gemm.Multiply(block.Adjoint, weighted, direction);
        double squaredLength = direction.SquaredNorm();
        if (squaredLength > 0 && !A.Cutoff.Drops(Math.Sqrt(squaredLength / weighted.SquaredNorm())))
        {
            target.Add(direction, Step.Length ?? r.Dot(weighted) / squaredLength);
        }
    }

    // A few rows more than there are columns usually settle it, at a fraction of the cost of the whole block.
    private bool ShowsFullRank(int f, ReadOnlySpan<int> rows)
    {
        using Arena arena = Arena.Borrow();
        bool Shows(ReadOnlySpan<int> some) =>
            MatrixInverse.TryFactorGram(A.ByRows[f].Adjoint.SelectColumns(some, arena), A.Cutoff, arena, out _);
        return Shows(rows[..Math.Min(rows.Length, A.Columns + 4)]) || (rows.Length > A.Columns + 4 && Shows(rows));
    }

    private MatrixView Gap(int f, Arena arena)
    {
        MatrixView gap = arena.Copy(c[f]);
        gap.Add(x[f], -1);
        return gap;
    }
}
