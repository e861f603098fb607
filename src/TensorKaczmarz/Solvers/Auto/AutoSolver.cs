using TensorKaczmarz.Kernels;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>
/// Picks a method from the system's shape, its sparsity and the memory at hand. The result names it, and its notes say why.
/// </summary>
public sealed record AutoSolver : Solver
{
    // About a second of factoring.
    private const double SmallFlops = 5e10;
    private const double SmallEntries = 2e7;

    // A few minutes of it, which is worth spending once CGLS has stalled.
    private const double AffordableFlops = 1e13;

    // The room that a late direct solve must have, in dense copies of A. More is safer, but turns more systems away.
    private const int DirectCopies = 6;

    // Each costs as much as many of CGLS, so a last try with TGDBEK is kept short.
    private const int GreedyIterations = 20;

    /// <inheritdoc/>
    public override string Name => "auto";

    internal override SolveResult Solve(Problem problem)
    {
        if (problem.Options.Bounds is not null)
        {
            return new BoundedSolver().Solve(problem).Because("X has bounds");
        }

        if (!SystemChecks.HasEntries(problem.GivenA))
        {
            return new Cgls().Solve(problem).Because("A is known only by its action");
        }

        if (Factors(problem.GivenA))
        {
            return SolveFactorable(problem);
        }

        SolveResult cgls = new Cgls().Solve(problem).Because("A is sparse and too large to factor quickly");
        return cgls.StopReason == StopReason.Stalled ? RecoverFromStall(problem, cgls) : cgls;
    }

    /// <summary>Whether an unbounded system with this A can be solved directly at once.</summary>
    internal static bool Factors(ITensorOperator a) => a is Tensor3 || (a is SparseTensor3 && IsSmall(a));

    private static SolveResult SolveFactorable(Problem problem)
    {
        // These options mean something else to another method, or have a ridge's SVD to pay for anyway.
        SolveOptions options = problem.Options;
        bool mayChoose = options is { Noise: null, Start: null, Reference: null, Tolerance: > 0, Ridge.Rule: RidgeRule.Given };
        if (!mayChoose)
        {
            return new DirectSolver().Solve(problem);
        }

        // A smaller sparse A takes the dense kernels, where CGLS would factor it just to gauge its error.
        if (problem.GivenA is SparseTensor3 sparse && problem.Scaled.DenseEntries > options.SmallDenseEntries)
        {
            return SparseRace.Run(problem, sparse);
        }

        bool hasNoRidge = options.Ridge == Ridge.None;
        if (problem.GivenA is Tensor3 dense && hasNoRidge && SampledBlock.TrySolve(problem, dense) is { } sampled)
        {
            return sampled;
        }

        return new DirectSolver().Solve(problem);
    }

    private static bool IsSmall(ITensorOperator a)
    {
        double entries = (double)a.Rows * a.Columns * a.Depth;
        return entries <= SmallEntries && Flops(a) <= SmallFlops;
    }

    private static double Flops(ITensorOperator a) => 4.0 * a.Rows * a.Columns * a.Depth * Math.Min(a.Rows, a.Columns);

    private static SolveResult RecoverFromStall(Problem problem, SolveResult stalled)
    {
        string stall = $"cgls stalled after {stalled.Iterations} iterations";
        if (Flops(problem.GivenA) <= AffordableFlops && MemoryGuard.Fits(problem.Scaled.DenseEntries, DirectCopies))
        {
            return new DirectSolver().Solve(problem).Because(stall);
        }

        SolveResult greedy = ContinueGreedily(problem, stalled);
        TimeSpan elapsed = problem.Clock.Elapsed;
        if (greedy.Converged || greedy.StopReason == StopReason.Cancelled || greedy.Error < stalled.Error)
        {
            return (greedy with { Elapsed = elapsed }).Because($"{stall}, and A is too large to factor");
        }

        string note = $"{stall}, and {greedy.Iterations - stalled.Iterations} more of tgdbek did no better.";
        return stalled with { Iterations = greedy.Iterations, Elapsed = elapsed, Notes = [.. stalled.Notes, note] };
    }

    // Greedy blocks are solved exactly, which can clear the few slices that hold CGLS up.
    private static SolveResult ContinueGreedily(Problem problem, SolveResult stalled)
    {
        int budgetLeft = problem.Options.MaxIterations - stalled.Iterations;
        SolveOptions options = problem.Options with
        {
            Start = stalled.Solution,
            EarlierIterations = stalled.Iterations,
            MaxIterations = Math.Min(GreedyIterations, budgetLeft),
        };
        return new Tgdbek { WidenOnStall = false }.Solve(problem.With(options));
    }
}
