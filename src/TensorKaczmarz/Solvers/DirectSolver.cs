using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>
/// Factors each Fourier slice once: by Cholesky with refinement where that is as accurate as an SVD solve,
/// and by a rank-revealing orthogonal decomposition where it is not. No column counts as zero for its unit alone.
/// </summary>
public sealed record DirectSolver : Solver
{
    /// <inheritdoc/>
    public override string Name => "direct";

    internal override SolveResult Solve(Problem problem)
    {
        using Cancellation.Scope watching = Cancellation.Watch(problem.Options.CancellationToken);
        Cancellation.Check();
        SystemChecks.RefuseBounds(problem.Options, Name);

        problem = problem.WithNoiseAsRidge();
        (Tensor3 a, Tensor3 b) = problem.Builder.ForFactoring(Name);
        using Arena arena = Arena.Borrow();
        Spectrum slices = Spectrum.Of(a, Layout.RowMajor, arena);
        SliceFactoring factoring = problem.Builder.Factoring(slices, arena);
        Tensor3 x = SliceSolver.Apply(slices, b, factoring.Invert);
        return problem.ExactResult(x, Name, factoring.Notes());
    }

    /// <summary>The quick route alone; null if Cholesky cannot take every slice.</summary>
    internal SolveResult? SolveIfWellConditioned(Problem problem)
    {
        using Cancellation.Scope watching = Cancellation.Watch(problem.Options.CancellationToken);
        Cancellation.Check();
        (Tensor3 a, Tensor3 b) = problem.Builder.ForFactoring(Name);
        Tensor3? x = SliceSolver.SolveByGram(a, b, problem.Builder.LargestEntry);
        return x is null ? null : problem.ExactResult(x, Name, notes: []);
    }
}
