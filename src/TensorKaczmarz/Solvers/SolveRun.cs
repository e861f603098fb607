using System.Diagnostics;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Solvers;

/// <summary>The one loop of all iterative solvers: step, test, and report. It owns every buffer of the run.</summary>
internal sealed class SolveRun : IDisposable
{
    private readonly Arena arena = new();
    private readonly Problem problem;
    private readonly string method;
    private readonly WorkingOperator a;
    private readonly Spectrum x;

    // X as it was before the step, if that may be cancelled halfway.
    private readonly Spectrum? xBeforeStep;
    private readonly IProcess process;
    private readonly Stopping stopping;
    private readonly Stopwatch clock;
    private readonly TimeSpan preparation;
    private Spectrum lastIterate;
    private int iterations;
    private StopReason? reason;
    private SolveResult? result;

    private SolveRun(IterativeSolver solver, Problem problem)
    {
        this.problem = problem;
        method = solver.Name;
        preparation = problem.Clock.Elapsed;
        clock = Stopwatch.StartNew();

        using Workers.LimitScope threads = Workers.Limit(problem.Options.MaxThreads);
        using Cancellation.Scope watching = Cancellation.Watch(Token);
        (a, Spectrum b) = problem.Builder.ForIterating(method, arena);
        a.MostProbeSteps = problem.Options.MostProbeSteps;
        x = StartingX(b);
        lastIterate = x;
        process = solver.Start(problem, a, b, x);
        xBeforeStep = Token.CanBeCanceled && !process.MovesXAtOnce ? x.Like(arena) : null;
        stopping = new Stopping(problem, a, b, process);
        reason = stopping.Test(x, 0, wholeStep: false);
        clock.Stop();
    }

    private TimeSpan Elapsed => preparation + clock.Elapsed;

    private int IterationsInAll => problem.Options.EarlierIterations + iterations;

    private CancellationToken Token => problem.Options.CancellationToken;

    /// <summary>Sets a run up. Returns null if it is cancelled meanwhile.</summary>
    public static SolveRun? Start(IterativeSolver solver, Problem problem)
    {
        try
        {
            return new SolveRun(solver, problem);
        }
        catch (OperationCanceledException) when (problem.Options.CancellationToken.IsCancellationRequested)
        {
            return null;
        }
    }

    /// <summary>Takes one more iteration, unless the run has ended.</summary>
    public bool Advance()
    {
        if (reason is null && Token.IsCancellationRequested)
        {
            reason = StopReason.Cancelled;
        }

        if (reason is not null)
        {
            return false;
        }

        clock.Start();
        using Workers.LimitScope threads = Workers.Limit(problem.Options.MaxThreads);
        int iterationsBefore = iterations;
        StepAndTest();
        clock.Stop();
        if (iterations == iterationsBefore)
        {
            return false;
        }

        if (stopping.ErrorAt(iterations) is double error)
        {
            problem.Options.OnProgress?.Invoke(IterationsInAll, error);
        }

        return true;
    }

    public Iteration Snapshot()
    {
        Tensor3 givenX = reason is null ? problem.Scaled.ToGivenX(CurrentX()) : Result().Solution;
        Tensor3? givenC = process.C == x ? null : problem.Scaled.ToGivenX(a.Export(process.C));
        return new Iteration(problem, givenX, givenC)
        {
            Number = IterationsInAll,
            ColumnBlock = process.ColumnBlock.ToArray(),
            RowBlock = process.RowBlock.ToArray(),
            Eta = process.Eta,
            Error = stopping.ErrorAt(iterations),
            Elapsed = Elapsed,
            Result = result,
        };
    }

    public SolveResult Result() => result ??= Finish();

    public void Dispose() => arena.Dispose();

    // Only the work is under the token. Observers, and the export of the last iterate, run on after a cancellation.
    private void StepAndTest()
    {
        if (xBeforeStep is not null)
        {
            x.CopyTo(xBeforeStep);
            lastIterate = xBeforeStep;
        }

        using Cancellation.Scope watching = Cancellation.Watch(Token);
        try
        {
            bool wholeStep = process.Step(stopping.Stalls);
            lastIterate = x;
            iterations++;
            reason = stopping.Test(x, iterations, wholeStep);
        }
        catch (OperationCanceledException) when (Token.IsCancellationRequested)
        {
            reason = StopReason.Cancelled;
        }
    }

    private Spectrum StartingX(Spectrum b)
    {
        if (problem.Options.Start is not { } start)
        {
            return a.Zeros(a.Columns, b);
        }

        return a.Import(problem.Scaled.ToWorkingX(start));
    }

    private SolveResult Finish()
    {
        if (reason is not StopReason stopReason)
        {
            throw new InvalidOperationException("The run has not ended.");
        }

        clock.Start();
        SolveResult outcome = problem.Result(CurrentX(), method, stopReason, [.. process.Notes, .. stopping.Notes]);
        outcome = outcome with
        {
            Iterations = IterationsInAll,
            Error = stopping.ErrorAt(iterations),
            Elapsed = Elapsed,
        };
        return process is ISearch search ? search.Complete(outcome) : outcome;
    }

    private Tensor3 CurrentX()
    {
        Tensor3 iterate = process.Solution ?? a.Export(lastIterate);
        if (!double.IsFinite(Entrywise.MaxMagnitude(iterate.Values)))
        {
            throw Stopping.Divergence(iterations);
        }

        return iterate;
    }
}
