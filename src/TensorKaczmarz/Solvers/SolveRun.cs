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
    private readonly IProcess process;
    private readonly Stopping stopping;
    private readonly Stopwatch clock;
    private readonly TimeSpan preparation;
    private int iterations;
    private StopReason? reason;
    private SolveResult? result;

    public SolveRun(IterativeSolver solver, Problem problem)
    {
        (this.problem, method, preparation, clock) = (problem, solver.Name, problem.Clock.Elapsed, Stopwatch.StartNew());
        SolveOptions options = problem.Options;
        using Workers.LimitScope threads = Workers.Limit(options.MaxThreads);
        (a, Spectrum b) = problem.Prepare(method, arena);
        x = options.Start is null ? a.Zeros(a.Columns, b) : a.Import(problem.ToWorkingX(options.Start));
        process = solver.Start(problem, a, b, x);
        stopping = new Stopping(problem, a, b, process);
        reason = stopping.Test(x, 0, wholeStep: false);
        clock.Stop();
    }

    /// <summary>Takes one more iteration, unless the run has ended.</summary>
    public bool Advance()
    {
        if (reason is null && problem.Options.CancellationToken.IsCancellationRequested)
        {
            reason = StopReason.Cancelled;
        }

        if (reason is not null)
        {
            return false;
        }

        clock.Start();
        using Workers.LimitScope threads = Workers.Limit(problem.Options.MaxThreads);
        bool wholeStep = process.Step(stopping.Stalls);
        reason = stopping.Test(x, ++iterations, wholeStep);
        clock.Stop();
        if (stopping.ErrorAt(iterations) is double error)
        {
            problem.Options.OnProgress?.Invoke(iterations, error);
        }

        return true;
    }

    public Iteration Snapshot() =>
        new(
            problem,
            reason is null ? problem.ToGivenX(CurrentX()) : Result().Solution,
            process.C == x ? null : problem.ToGivenX(a.Export(process.C))
        )
        {
            Number = iterations,
            ColumnBlock = process.ColumnBlock.ToArray(),
            RowBlock = process.RowBlock.ToArray(),
            Eta = process.Eta,
            Error = stopping.ErrorAt(iterations),
            Elapsed = preparation + clock.Elapsed,
            Result = result,
        };

    public SolveResult Result()
    {
        if (result is null)
        {
            clock.Start();
            result = problem.Result(
                CurrentX(),
                method,
                reason ?? throw new InvalidOperationException("The run has not ended.")
            ) with
            {
                Iterations = iterations,
                Error = stopping.ErrorAt(iterations),
                Notes = process.Notes,
                Elapsed = preparation + clock.Elapsed,
            };
        }

        return result;
    }

    public void Dispose() => arena.Dispose();

    private Tensor3 CurrentX() =>
        (process.Solution ?? a.Export(x)) is var iterate && double.IsFinite(Entrywise.MaxMagnitude(iterate.Values))
            ? iterate
            : throw Stopping.Divergence(iterations);
}
