using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Solvers;

/// <summary>X = A_J†∗B_J, for a block so large that it stands for the whole system.</summary>
internal static class BlockProjection
{
    // A block of a large sparse A may be solved by iterating, to this relative error.
    private const double IterativeTolerance = 1e-8;

    /// <summary>The share of B below which a residual may be the solve's own error.</summary>
    public static double Accuracy(WorkingOperator a) => a is DenseOperator ? 1e-10 : 100 * IterativeTolerance;

    public static void Solve(WorkingOperator a, int[] block, Spectrum b, Spectrum x)
    {
        if (a is DenseOperator dense)
        {
            SolveDense(dense, block, b, x);
            return;
        }

        ITensorOperator rows = SlicesOf.Rows(new SparseTensor3(((SparseOperator)a).Storage), block);
        var options = new SolveOptions { Tolerance = IterativeTolerance, CancellationToken = Cancellation.Token };
        SolveResult result = rows.Solve(a.Export(b).SelectRows(block), options);
        Cancellation.Check();
        a.Import(result.Solution, x);
    }

    private static void SolveDense(DenseOperator a, int[] block, Spectrum b, Spectrum x)
    {
        using Arena arena = Arena.Borrow();
        var rows = new Spectrum(b.Plan, block.Length, a.Columns, Layout.RowMajor, arena);
        Workers.For(a.Count, Spectrum.PassFlopsPerEntry * rows.Entries, 0, (_, f) =>
            a.ByRows[f].Transposed.GatherColumns(block, rows[f].Transposed)
        );

        var factoring = new SliceFactoring(rows, a.Cutoff, MatrixInverse.FullAccuracy, arena) { HasRidge = a.HasRidge };
        Workers.For(a.Count, rows.FactorFlops + rows.ProductFlops(b.Columns), 0, (_, f) =>
        {
            using Arena scratch = Arena.Borrow();
            x[f].Clear();
            factoring.Invert(f, scratch).AddProduct(b[f].GatherRows(block, scratch), x[f]);
        });
    }
}
