using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Operators;

/// <summary>The row side of a dense system: the residual R = A·(C − X), and X += A_J†·R_J.</summary>
internal sealed class DenseRowSide(DenseOperator a, Spectrum x, Spectrum c)
    : DenseSide<MatrixInverse>(a, a.RowNorms, x.Columns),
        IRowSide
{
    // A few rows more than there are columns usually show full rank, at a fraction of the cost of the whole block.
    private const int SpareRows = 4;

    // Up to this share of A's columns, it pays to gather them for a product.
    private const double SparseShare = 0.4;

    private readonly Spectrum residual = new(x.Plan, a.Rows, x.Columns, Layout.ColumnMajor, a.Arena);

    /// <summary>Whether R still holds: neither X nor Z has moved since it was measured.</summary>
    public bool ResidualIsCurrent { get; set; }

    public long RowsMeasured { get; private set; }

    public Spectrum? LastStep { get; set; }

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
        MatrixView gap = Gap(f, arena);

        // After X has landed on C, they differ only in the rows of the next column block.
        ReadOnlySpan<int> differing = NonZeroRows(gap, arena);
        if (differing.Length > 0 && differing.Length <= SparseShare * gap.Rows)
        {
            Gemm.Multiply(A.ByColumns[f].SelectColumns(differing, arena), gap.GatherRows(differing, arena), residual[f]);
        }
        else
        {
            Gemm.Multiply(A.ByColumns[f], gap, residual[f]);
        }

        return residual[f];
    }

    protected override MatrixInverse Factor(int f, in MatrixView block, Arena arena) => new(block, A.Cutoff, StepAccuracy, arena);

    [MethodImpl(Simd.Hot)]
    protected override void TakeIn(int f)
    {
        using Arena arena = Arena.Borrow();
        ReadOnlySpan<int> rows = Step.Block;
        bool oneOffProjection = Step is { Kind: StepKind.Project, Key: null };
        if (oneOffProjection && HasFullColumnRank(f, rows))
        {
            // A_J†·A_J = I, so the step lands on C.
            if (LastStep is not null)
            {
                Gap(f, arena).CopyTo(LastStep[f]);
            }

            c[f].CopyTo(x[f]);
            return;
        }

        if (LastStep is null)
        {
            AddStep(f, x[f], arena);
            return;
        }

        LastStep[f].Clear();
        AddStep(f, LastStep[f], arena);
        x[f].Add(LastStep[f]);
    }

    [MethodImpl(Simd.Hot)]
    private void AddStep(int f, in MatrixView target, Arena arena)
    {
        ReadOnlySpan<int> rows = Step.Block;
        MatrixView block = A.ByRows[f].Adjoint.SelectColumns(rows, arena).Adjoint;
        MatrixView r = BlockResidual(f, rows, block, arena);
        if (Step.Kind != StepKind.Project)
        {
            AlongTranspose(block, r, target, arena);
        }
        else if (rows.Length > 1)
        {
            // X += A_J†·R_J
            FactorOnce(f, block, arena).AddProduct(r, target);
        }
        else
        {
            ProjectOntoRow(block, r, target);
        }
    }

    // R_J = A_J·(C − X)
    [MethodImpl(Simd.Hot)]
    private MatrixView BlockResidual(int f, ReadOnlySpan<int> rows, in MatrixView block, Arena arena)
    {
        MatrixView r = arena.Matrix(rows.Length, x.Columns, block.IsComplex);
        if (ResidualIsCurrent)
        {
            residual[f].GatherRows(rows, r);
            return r;
        }

        // Consecutive rows are also at hand column by column, which is the layout that products are fastest in.
        MatrixView left = IsRun ? A.ByColumns[f].RowRange(rows[0], rows.Length) : block;
        Gemm.Multiply(left, Gap(f, arena), r);
        return r;
    }

    // X += A_iᴴ·R_i/‖A_i‖²
    [MethodImpl(Simd.Hot)]
    private void ProjectOntoRow(in MatrixView row, in MatrixView r, in MatrixView target)
    {
        double squaredNorm = row.SquaredNorm();
        if (!A.Cutoff.Drops(Math.Sqrt(squaredNorm)))
        {
            Gemm.Add(row.Adjoint, r, target, 1 / squaredNorm);
        }
    }

    // With D the weights, the direction is A_Jᴴ·D·R_J, and the length ⟨R_J, D·R_J⟩/‖direction‖² brings X nearest to C.
    private void AlongTranspose(in MatrixView block, in MatrixView r, in MatrixView target, Arena arena)
    {
        MatrixView weighted = arena.Copy(r);
        MatrixView direction = arena.Matrix(target.Rows, target.Columns, target.IsComplex);
        weighted.ScaleRows(Weights);
        Gemm.Multiply(block.Adjoint, weighted, direction);
        double squaredLength = direction.SquaredNorm();
        if (squaredLength > 0 && !A.Cutoff.Drops(Math.Sqrt(squaredLength / weighted.SquaredNorm())))
        {
            double length = Step.Length ?? (r.Dot(weighted) / squaredLength);
            target.Add(direction, length);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static Span<int> NonZeroRows(in MatrixView matrix, Arena arena)
    {
        Span<int> rows = MemoryMarshal.Cast<double, int>(arena.Take(matrix.Rows).AsSpan());
        int count = 0;
        for (int i = 0; i < matrix.Rows; i++)
        {
            int j = 0;
            while (j < matrix.Columns && matrix[i, j] == 0)
            {
                j++;
            }

            if (j < matrix.Columns)
            {
                rows[count++] = i;
            }
        }

        return rows[..count];
    }

    private bool HasFullColumnRank(int f, ReadOnlySpan<int> rows)
    {
        if (rows.Length < A.Columns)
        {
            return false;
        }

        using Arena arena = Arena.Borrow();
        int few = A.Columns + SpareRows;
        if (rows.Length > few && CanFactorGram(f, rows[..few], arena))
        {
            return true;
        }

        return CanFactorGram(f, rows, arena);
    }

    private bool CanFactorGram(int f, ReadOnlySpan<int> rows, Arena arena)
    {
        MatrixView adjoint = A.ByRows[f].Adjoint.SelectColumns(rows, arena);
        return MatrixInverse.TryFactorGram(adjoint, A.Cutoff, arena, out _);
    }

    // C − X
    private MatrixView Gap(int f, Arena arena)
    {
        MatrixView gap = arena.Copy(c[f]);
        gap.Add(x[f], -1);
        return gap;
    }
}
