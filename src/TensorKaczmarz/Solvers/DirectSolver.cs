using TensorKaczmarz.Algebra;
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
        problem.RefuseBounds(Name);
        problem = problem.WithNoiseAsRidge();
        (Tensor3 left, Tensor3 right) = problem.Dense(Name, keepWide: true);
        SolveResult result = problem.Result(
            SliceSolver.Solve(left, right, problem.LargestEntry, cancellation),
            Name,
            StopReason.SolvedDirectly
        );
        return problem.Options.Reference is { } reference
            ? result with
            {
                Error = result.Solution.RelativeError(reference),
            }
            : result;
    }
}
