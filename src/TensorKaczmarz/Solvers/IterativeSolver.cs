using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz;

/// <summary>A solver that improves X step by step. Solving is running <see cref="Iterate"/> to its end.</summary>
public abstract record IterativeSolver : Solver
{
    private protected IterativeSolver() { }

    /// <summary>
    /// The iterations of a solve, each computed when it is asked for. The last one carries the <see cref="Iteration.Result"/>.
    /// The sequence is empty if the start already meets the tolerance.
    /// </summary>
    /// <exception cref="ArgumentException">The shapes do not fit, or an entry is not finite.</exception>
    public IEnumerable<Iteration> Iterate(ITensorOperator a, Tensor3 b, SolveOptions? options = null)
    {
        options ??= SolveOptions.Default;
        using Workers.LimitScope threads = Workers.Limit(options.MaxThreads);
        var problem = new Problem(a, b, options);
        Check(problem);
        Problem prepared = Prepare(problem);
        prepared.Clock.Stop();
        return Iterations(prepared);
    }

    internal sealed override SolveResult Solve(Problem problem)
    {
        Check(problem);
        using SolveRun? run = SolveRun.Start(this, Prepare(problem));
        if (run is null)
        {
            return problem.CancelledAtStart(Name);
        }

        while (run.Advance())
        {
            problem.Options.OnIteration?.Invoke(run.Snapshot());
        }

        return run.Result();
    }

    /// <summary>Sets up the method's own state. Its steps update <paramref name="x"/>.</summary>
    internal abstract IProcess Start(Problem problem, WorkingOperator a, Spectrum b, Spectrum x);

    /// <summary>Refuses a problem that this method cannot take.</summary>
    private protected virtual void Check(Problem problem) => SystemChecks.RefuseBounds(problem.Options, Name);

    /// <summary>The problem in the form that this method works on.</summary>
    private protected virtual Problem Prepare(Problem problem) => problem;

    private IEnumerable<Iteration> Iterations(Problem problem)
    {
        using SolveRun? run = SolveRun.Start(this, problem);
        while (run is not null && run.Advance())
        {
            Iteration iteration = run.Snapshot();
            problem.Options.OnIteration?.Invoke(iteration);
            yield return iteration;
        }
    }
}
