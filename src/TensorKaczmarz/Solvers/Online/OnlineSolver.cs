using TensorKaczmarz.Kernels;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>
/// One pass over the horizontal slices of A, in order, as <see cref="OnlineLeastSquares"/> makes. It is as exact as a direct
/// solve. Its factors grow with N₂² but not with N₁, and a sparse A is never made dense as a whole.
/// </summary>
public sealed record OnlineSolver : Solver
{
    /// <inheritdoc/>
    public override string Name => "online";

    internal override SolveResult Solve(Problem problem)
    {
        using Cancellation.Scope watching = Cancellation.Watch(problem.Options.CancellationToken);
        Cancellation.Check();
        SystemChecks.RefuseBounds(problem.Options, Name);
        SystemChecks.RequireEntries(problem.GivenA, Name);

        // It cannot stop early, so the discrepancy principle becomes a ridge.
        if (problem.Options.Noise is double deviation && problem.Options.Ridge == Ridge.None)
        {
            problem = problem.With(problem.Options with { Ridge = Ridge.FromNoise(deviation), Noise = null });
        }

        var triangles = new RecursiveQr(WorkingStart(problem), forgetting: 1, problem.Ridge.Damping);
        triangles.Add(WorkingA(problem.Scaled), problem.Scaled.B);
        SolveResult result = problem.Result(triangles.Solve(), Name, StopReason.SolvedDirectly, notes: []);
        if (problem.Options.Reference is not { } reference)
        {
            return result;
        }

        return result with { Error = result.Solution.RelativeError(reference) };
    }

    // A solver's ridge pulls towards zero, wherever it starts.
    private static Tensor3 WorkingStart(Problem problem)
    {
        if (problem.Options.Start is { } start && problem.Ridge.Damping == 0)
        {
            return problem.Scaled.ToWorkingX(start);
        }

        Tensor3 b = problem.Scaled.B;
        return Tensor3.Zeros(problem.GivenA.Columns, b.Columns, b.Depth, b.Transform);
    }

    private ITensorOperator WorkingA(ScaledSystem system) =>
        system.GivenA is SparseTensor3 sparse
            ? new SparseTensor3(sparse.Storage.ScaledAndDamped(-system.AScale.Exponent, damping: 0))
            : system.DenseA(Name, Tensor3.StaySparse);
}
