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
        (Tensor3 a, Tensor3 b) = problem.Dense(Name, keepWide: true);
        Tensor3 x = SliceSolver.Solve(a, b, problem.LargestEntry, cancellation);
        SolveResult result = problem.Result(x, Name, StopReason.SolvedDirectly);
        if (problem.Options.Reference is not { } reference)
        {
            return result;
        }

        return result with { Error = result.Solution.RelativeError(reference) };
    }
}
