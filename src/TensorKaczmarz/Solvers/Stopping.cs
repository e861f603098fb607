using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// Decides when a run ends. With a reference, the error is measured after every iteration. Without one it is gauged from the true
/// residual, which costs more, so the gaps between tests follow the rate at which the error has been falling.
/// </summary>
internal sealed class Stopping(Problem problem, WorkingOperator a, Spectrum b, IProcess process)
{
    // A run stalls when a whole period fails to halve its error. Steps with the whole system as their block end a period early.
    private const int PeriodWholeSteps = 4;
    private const int StallsBeforeGivingUp = 6;

    // No solution of a scaled problem comes near this.
    private const double Diverged = 1e100;

    private readonly int periodIterations = Math.Max(500, 4 * Math.Min(a.Rows, a.Columns));
    private readonly SolveOptions options = problem.Options;
    private readonly Spectrum? reference = problem.Options.Reference is { } known ? a.Import(problem.ToWorkingX(known)) : null;
    private IErrorGauge? gauge = process.Gauge;
    private Spectrum? misfit;
    private double? referenceNorm;
    private Reading last = new(-1, 0, 0);
    private Reading? periodStart,
        lastProgress;
    private int wholeSteps;
    private long nextTest;

    /// <summary>How many periods have failed to halve the error.</summary>
    public int Stalls { get; private set; }

    public static ArithmeticException Divergence(int iteration) =>
        new($"The iteration diverged: X has grown without bound in {iteration} iterations. Use a smaller relaxation.");

    public double? ErrorAt(int iteration) => last.Iteration == iteration ? last.Relative : null;

    public StopReason? Test(Spectrum x, int iteration, bool wholeStep)
    {
        wholeSteps += wholeStep ? 1 : 0;
        bool spent = iteration >= options.MaxIterations;
        bool periodOver = iteration - (periodStart?.Iteration ?? 0) >= periodIterations || wholeSteps >= PeriodWholeSteps;
        StopReason? reason = null;
        if (reference is not null)
        {
            last = Read(iteration, x.Distance(reference), (referenceNorm ??= reference.Norm()) > 0 ? referenceNorm.Value : 1);
            reason = last.Relative < options.Tolerance ? StopReason.ToleranceReached : null;
        }
        else if (
            options.Tolerance > 0
            && (
                periodOver || spent || iteration == 0 || (iteration >= nextTest && process.GradientReduction <= options.Tolerance)
            )
        )
        {
            reason = Gauge(x, iteration, periodOver, wholeStep);
        }

        return reason
            ?? (
                IsWithinNoise(x) ? StopReason.NoiseLevelReached
                : spent ? StopReason.IterationLimit
                : null
            );
    }

    private static Reading Read(int iteration, double error, double size) =>
        error < Diverged ? new Reading(iteration, error, error == 0 ? 0 : error / size) : throw Divergence(iteration);

    private StopReason? Gauge(Spectrum x, int iteration, bool periodOver, bool wholeStep)
    {
        (Reading previous, double size) = (last, x.Norm());
        if (iteration == 0 && size == 0)
        {
            bool solved = SolutionIsZero();
            last = new Reading(0, solved ? 0 : double.NaN, solved ? 0 : 1);
            return solved ? StopReason.ToleranceReached : null;
        }

        double error = (gauge ??= a.CreateGauge(b, options.CancellationToken)).Measure(x, options.Tolerance * size);

        // ‖X*‖ ≥ ‖X‖ − error, so this does not understate the error. Far from the solution it just reads 1.
        last = Read(iteration, error, Math.Max(size - error, error));
        if (last.Relative <= options.Tolerance)
        {
            return StopReason.ToleranceReached;
        }

        nextTest = iteration + Gap(previous);
        lastProgress = error >= 0.99 * lastProgress?.Error ? lastProgress : last;
        if (periodOver && error > periodStart?.Error / 2)
        {
            // The method may change its ways now, so the old rate predicts nothing.
            (Stalls, nextTest) = (Stalls + 1, iteration + 1);
        }

        (periodStart, wholeSteps) = periodOver || periodStart is null ? (last, 0) : (periodStart, wholeSteps);
        bool hopeless = Stalls >= StallsBeforeGivingUp && (wholeStep || iteration >= 2L * lastProgress?.Iteration);
        return hopeless ? StopReason.Stalled : null;
    }

    // Most of the way to where the present rate meets the tolerance, and never more than doubling the run.
    private long Gap(Reading previous)
    {
        double rate = Math.Log(previous.Error / last.Error) / (last.Iteration - previous.Iteration);

        // A bound can rise while the error falls, as the probe learns more. The mean rate of the run then stands in.
        rate = rate > 0 ? rate : -Math.Log(last.Relative) / last.Iteration;
        double remaining = rate > 0 ? Math.Log(last.Relative / options.Tolerance) / rate : double.PositiveInfinity;
        return (long)Math.Clamp(Math.Ceiling(0.8 * remaining), 1, Math.Max(1, last.Iteration));
    }

    // The rows that a ridge adds to the system are no part of the misfit.
    private bool IsWithinNoise(Spectrum x)
    {
        if (problem.SquaredNoise is not double noise)
        {
            return false;
        }

        a.Misfit(x, b, misfit ??= a.Zeros(a.Rows, b));
        return Math.Pow(misfit.Norm(), 2) - Math.Pow(problem.Damping * x.Norm(), 2) <= noise;
    }

    // If B is orthogonal to the range of A, then X* is round-off, and no relative error against it means anything.
    private bool SolutionIsZero()
    {
        Spectrum gradient = a.Zeros(a.Columns, b);
        a.MultiplyAdjoint(b, gradient);
        return gradient.Norm() <= 16 * Precision.Epsilon * a.Norm * b.Norm();
    }

    private readonly record struct Reading(int Iteration, double Error, double Relative);
}
