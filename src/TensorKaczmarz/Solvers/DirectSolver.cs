using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>
/// Factors each Fourier slice once: by Cholesky with refinement where that is as accurate as an SVD solve,
/// and by a rank-revealing orthogonal decomposition where it is not.
/// </summary>
public sealed record DirectSolver : Solver
{
    /// <inheritdoc/>
    public override string Name => "direct";

    internal override SolveResult Solve(Problem problem)
    {
        CancellationToken cancellation = problem.Options.CancellationToken;
        cancellation.ThrowIfCancellationRequested();
        (Tensor3 left, Tensor3 right) = problem.Dense(keepWide: true);
        using Arena arena = Arena.Borrow();
        Spectrum a = Spectrum.Of(left, Layout.RowMajor, arena), b = Spectrum.Of(right, a.Plan, Layout.ColumnMajor, arena);
        var x = new Spectrum(a.Plan, a.Columns, b.Columns, Layout.ColumnMajor, arena);
        RankCutoff cutoff = a.Cutoff(problem.LargestEntry);
        Workers.For(a.Count, a.FactorFlops + (4 * a.Entries * b.Columns), 0, (_, f) =>
        {
            cancellation.ThrowIfCancellationRequested();
            using Arena scratch = Arena.Borrow();
            x[f].Clear();
            new MatrixInverse(a[f], cutoff, MatrixInverse.FullAccuracy, scratch).AddProduct(b[f], x[f]);
        });
        SolveResult result = problem.Result(x.ToTensor(), Name, StopReason.SolvedDirectly);
        return problem.Options.Reference is { } reference ? result with { Error = result.Solution.RelativeError(reference) } : result;
    }
}
