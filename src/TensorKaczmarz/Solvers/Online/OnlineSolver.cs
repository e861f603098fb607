using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;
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

        problem = problem.WithNoiseAsRidge();
        var triangles = new RecursiveQr(WorkingStart(problem), forgetting: 1, problem.Ridge.Damping);
        triangles.Add(WorkingA(problem.Scaled), problem.Scaled.B);
        Tensor3 x = triangles.Solve();
        bool hasLostRank = triangles.LeastRank < Math.Min(problem.GivenA.Rows, problem.GivenA.Columns);
        return problem.ExactResult(x, Name, hasLostRank ? [ConditionProbe.LostRankNote] : []);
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
        system.GivenA is SparseTensor3 ? system.EntriesOfA : system.DenseA(Name, Tensor3.StaySparse);
}
