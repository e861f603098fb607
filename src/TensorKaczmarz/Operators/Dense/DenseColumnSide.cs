using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Operators;

/// <summary>The column side of a dense system: the residual W = Aᴴ·Z, and Z −= A_U·y with C_U += y.</summary>
internal abstract class DenseColumnSide<TFactor>(DenseOperator a, Spectrum b, Spectrum c, DenseRowSide rows)
    : DenseSide<TFactor>(a, a.ColumnNorms, b.Columns),
        IColumnSide
    where TFactor : struct
{
    // Updates let W and Z drift from B − A·C by round-off. Recomputing them once in this many sweeps costs a few percent.
    private const long SweepsPerRefresh = 64;

    private long columnsStepped;
    private long nextRefresh = RefreshWork(a);

    protected Spectrum C => c;

    protected Spectrum W { get; } = new(b.Plan, a.Columns, b.Columns, Layout.ColumnMajor, a.Arena);

    public override void Take(in BlockStep step)
    {
        base.Take(step);
        rows.ResidualIsCurrent = false;
        columnsStepped += step.Block.Count;
        long work = columnsStepped + rows.RowsMeasured;
        if (work >= nextRefresh)
        {
            nextRefresh = work + RefreshWork(A);

            // One product for Z, and one for W.
            double flops = 2 * A.ByRows.ProductFlops(b.Columns);
            Workers.For(A.Count, flops, this, static (side, f) => side.Refresh(f));
        }
    }

    public abstract Spectrum Gradient();

    public abstract void MultiplyGram(Spectrum factor, Spectrum product);

    public void Move(Spectrum step, Spectrum gramStep)
    {
        rows.ResidualIsCurrent = false;
        double flops = A.ByRows.ProductFlops(b.Columns) * Math.Min(1, (double)A.Columns / A.Rows);
        Workers.For(A.Count, flops, (side: this, step, gramStep), static (job, f) =>
        {
            job.side.C[f].Add(job.step[f]);
            job.side.Follow(f, job.step[f], job.gramStep[f]);
        });
    }

    private static long RefreshWork(DenseOperator a) => SweepsPerRefresh * a.Rows;

    /// <summary>Updates Z or W for a step that C has taken.</summary>
    protected abstract void Follow(int f, in MatrixView step, in MatrixView gramStep);

    /// <summary>Recomputes what the steps only update.</summary>
    protected abstract void Refresh(int f);

    /// <summary>z = B − A·C</summary>
    protected void FormZ(int f, in MatrixView z)
    {
        b[f].CopyTo(z);
        Gemm.Add(A.ByColumns[f], c[f], z, -1);
    }

    /// <summary>
    /// The length of a step along y = D·W_U. Unless one is given, it is ⟨W_U, y⟩/‖A_U·y‖², which makes Z smallest.
    /// </summary>
    protected double LengthAlong(in MatrixView residual, in MatrixView y, double squaredImage)
    {
        bool movesZ = squaredImage > 0 && !A.Cutoff.Drops(Math.Sqrt(squaredImage / y.SquaredNorm()));
        if (!movesZ)
        {
            return 0;
        }

        return Step.Length ?? (residual.Dot(y) / squaredImage);
    }
}
