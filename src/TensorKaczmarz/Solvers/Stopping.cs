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
    // A run stalls when a whole period fails to halve its error. Longer periods raise fewer false alarms, but react later.
    private const int ShortestPeriod = 500;
    private const int PeriodPerSlice = 4;

    // So many steps with the whole system as their block end a period early.
    private const int PeriodWholeSteps = 4;

    // A run gives up after so many stalls, once its second half has failed to bring the error below this share of what it was.
    private const int StallsBeforeGivingUp = 6;
    private const double ProgressShare = 0.99;

    // The next test comes this share of the way to the predicted end: sooner costs more tests, and later risks wasted steps.
    private const double GapShare = 0.8;

    // Aᵀ∗B counts as zero within so many roundings of ‖A‖·‖B‖.
    private const int ZeroRoundings = 16;

    // No solution of a scaled problem comes near this.
    private const double Diverged = 1e100;

    private readonly int periodIterations = Math.Max(ShortestPeriod, PeriodPerSlice * Math.Min(a.Rows, a.Columns));
    private readonly SolveOptions options = problem.Options;
    private readonly Spectrum? reference = ImportReference(problem, a);
    private IErrorGauge? gauge = process.Gauge;
    private Spectrum? misfit;
    private double? referenceNorm;
    private Reading last = new(Iteration: -1, Error: 0, Relative: 0);
    private Reading? periodStart;
    private Reading? lastProgress;
    private int wholeSteps;
    private long nextTest;

    /// <summary>How many periods have failed to halve the error.</summary>
    public int Stalls { get; private set; }

    /// <summary>What gauging the error has shown of A.</summary>
    public IEnumerable<string> Notes => gauge?.Notes() ?? [];

    public static ArithmeticException Divergence(int iteration) =>
        new($"The iteration diverged: X has grown without bound in {iteration} iterations. Use a smaller relaxation.");

    public double? ErrorAt(int iteration) => last.Iteration == iteration ? last.Relative : null;

    /// <summary>Why the run ends at this iterate; null if it goes on.</summary>
    public StopReason? Test(Spectrum x, int iteration, bool wholeStep)
    {
        if (process is ISearch search)
        {
            return TestSearch(search, x, iteration);
        }

        if (wholeStep)
        {
            wholeSteps++;
        }

        if (TestError(x, iteration, wholeStep) is StopReason reason)
        {
            return reason;
        }

        if (IsWithinNoise(x))
        {
            return StopReason.NoiseLevelReached;
        }

        return IsBudgetSpent(iteration) ? StopReason.IterationLimit : null;
    }

    private static Spectrum? ImportReference(Problem problem, WorkingOperator a) =>
        problem.Options.Reference is { } known ? a.Import(problem.Scaled.ToWorkingX(known)) : null;

    private static Reading Read(int iteration, double error, double size)
    {
        if (double.IsNaN(error) || error >= Diverged)
        {
            throw Divergence(iteration);
        }

        double relative = error == 0 ? 0 : error / size;
        return new Reading(iteration, error, relative);
    }

    private bool IsBudgetSpent(int iteration) => iteration >= options.MaxIterations;

    private bool IsPeriodOver(int iteration)
    {
        int start = periodStart?.Iteration ?? 0;
        return iteration - start >= periodIterations || wholeSteps >= PeriodWholeSteps;
    }

    private bool IsGaugeDue(int iteration)
    {
        if (iteration == 0 || IsPeriodOver(iteration) || IsBudgetSpent(iteration))
        {
            return true;
        }

        return iteration >= nextTest && process.GradientReduction <= options.Tolerance;
    }

    // A reference is measured against, but it is not what the search aims for.
    private StopReason? TestSearch(ISearch search, Spectrum x, int iteration)
    {
        if (reference is not null)
        {
            _ = TestAgainst(reference, x, iteration);
        }

        return search.Verdict ?? (IsBudgetSpent(iteration) ? StopReason.IterationLimit : null);
    }

    private StopReason? TestError(Spectrum x, int iteration, bool wholeStep)
    {
        if (reference is not null)
        {
            return TestAgainst(reference, x, iteration);
        }

        if (options.Tolerance > 0 && IsGaugeDue(iteration))
        {
            return TestByGauge(x, iteration, wholeStep);
        }

        return null;
    }

    // ‖X − X*‖ / ‖X*‖, or the absolute error if X* = 0.
    private StopReason? TestAgainst(Spectrum known, Spectrum x, int iteration)
    {
        double error = x.Distance(known);
        referenceNorm ??= known.Norm();
        double size = referenceNorm > 0 ? referenceNorm.Value : 1;
        last = Read(iteration, error, size);
        return last.Relative < options.Tolerance ? StopReason.ToleranceReached : null;
    }

    private StopReason? TestByGauge(Spectrum x, int iteration, bool wholeStep)
    {
        double size = x.Norm();
        if (iteration == 0 && size == 0)
        {
            return TestZeroStart();
        }

        gauge ??= a.CreateGauge(b);
        double error = gauge.Measure(x, options.Tolerance * size);

        // ‖X*‖ ≥ ‖X‖ − error, so this does not understate the error. Far from the solution it just reads 1.
        double leastSize = Math.Max(size - error, error);
        Reading previous = last;
        last = Read(iteration, error, leastSize);
        if (last.Relative <= options.Tolerance)
        {
            return StopReason.ToleranceReached;
        }

        nextTest = iteration + Gap(previous);
        TrackProgress();
        TrackPeriod();
        return IsHopeless(iteration, wholeStep) ? StopReason.Stalled : null;
    }

    // X = 0 needs no gauge: either it is the solution, or its relative error is 1.
    private StopReason? TestZeroStart()
    {
        if (SolutionIsZero())
        {
            last = new Reading(Iteration: 0, Error: 0, Relative: 0);
            return StopReason.ToleranceReached;
        }

        last = new Reading(Iteration: 0, Error: double.NaN, Relative: 1);
        return null;
    }

    private void TrackProgress()
    {
        if (lastProgress is null || last.Error < ProgressShare * lastProgress.Value.Error)
        {
            lastProgress = last;
        }
    }

    private void TrackPeriod()
    {
        bool periodOver = IsPeriodOver(last.Iteration);
        if (periodOver && periodStart is Reading start && last.Error > start.Error / 2)
        {
            Stalls++;

            // The method may change its ways now, so the old rate predicts nothing.
            nextTest = last.Iteration + 1;
        }

        if (periodOver || periodStart is null)
        {
            periodStart = last;
            wholeSteps = 0;
        }
    }

    private bool IsHopeless(int iteration, bool wholeStep)
    {
        bool secondHalfGainedNothing = iteration >= 2L * lastProgress?.Iteration;
        return Stalls >= StallsBeforeGivingUp && (wholeStep || secondHalfGainedNothing);
    }

    // Most of the way to where the present rate meets the tolerance, and never more than doubling the run.
    private long Gap(Reading previous)
    {
        double rate = RateOfFall(previous);
        double remaining = rate > 0 ? Math.Log(last.Relative / options.Tolerance) / rate : double.PositiveInfinity;
        double gap = Math.Ceiling(GapShare * remaining);
        int longestGap = Math.Max(1, last.Iteration);
        return (long)Math.Clamp(gap, 1, longestGap);
    }

    // The fall of log(error) in one iteration.
    private double RateOfFall(Reading previous)
    {
        double recentRate = Math.Log(previous.Error / last.Error) / (last.Iteration - previous.Iteration);
        if (recentRate > 0)
        {
            return recentRate;
        }

        // A bound can rise while the error falls, as the probe learns more. The mean rate of the run then stands in.
        return -Math.Log(last.Relative) / last.Iteration;
    }

    // The rows that a ridge adds to the system are no part of the misfit.
    private bool IsWithinNoise(Spectrum x)
    {
        if (options.Noise is not double deviation)
        {
            return false;
        }

        misfit ??= a.Zeros(a.Rows, b);
        a.Misfit(x, b, misfit);
        double squaredMisfit = Math.Pow(misfit.Norm(), 2);
        double ridgeTerm = Math.Pow(problem.Ridge.Damping * x.Norm(), 2);
        return squaredMisfit - ridgeTerm <= problem.Scaled.SquaredNoise(deviation);
    }

    // If B is orthogonal to the range of A, then X* is round-off, and no relative error against it means anything.
    private bool SolutionIsZero()
    {
        Spectrum gradient = a.Zeros(a.Columns, b);
        a.MultiplyAdjoint(b, gradient);
        return gradient.Norm() <= ZeroRoundings * Precision.Epsilon * a.Norm * b.Norm();
    }

    private readonly record struct Reading(int Iteration, double Error, double Relative);
}
