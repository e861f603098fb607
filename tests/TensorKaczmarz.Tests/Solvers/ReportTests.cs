using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.Tests.Solvers;

/// <summary>What solvers accept as settings, and what they say of a run.</summary>
public sealed class ReportTests
{
    private static readonly RandomSystem Known = new(9, 5, 3) { RightHandSides = 2, Condition = 4 };
    private static readonly Tensor3 A = Known.A;
    private static readonly Tensor3 B = Known.B;

    [Theory]
    [InlineData(StopReason.SolvedDirectly, 0, true, "solved")]
    [InlineData(StopReason.ToleranceReached, 1, true, "converged in 1 iteration")]
    [InlineData(StopReason.NoiseLevelReached, 2, true, "reached the noise level in 2 iterations")]
    [InlineData(StopReason.IterationLimit, 3, false, "not converged, budget spent after 3 iterations")]
    [InlineData(StopReason.Stalled, 4, false, "not converged, stalled after 4 iterations")]
    [InlineData(StopReason.Cancelled, 5, false, "not converged, cancelled after 5 iterations")]
    public void A_result_reads_as_one_line(StopReason reason, int iterations, bool converged, string outcome)
    {
        var result = new SolveResult(A, "trek", reason) { Iterations = iterations, Elapsed = TimeSpan.FromMilliseconds(12) };
        Assert.Equal(converged, result.Converged);
        Assert.Equal($"trek: {outcome} (12.0 ms)", result.ToString());
        SolveResult detailed = result with { Error = 2.5e-7, Ridge = 0.5 };
        Assert.Equal($"trek: {outcome}, relative error 2.5e-7, ridge 0.5 (12.0 ms)", detailed.ToString());
    }

    [Fact]
    public void An_iteration_reads_as_one_line()
    {
        var trebk = new Trebk { BlockSize = 9 };
        Assert.Equal("iteration 1: |U| = 5, |J| = 9", $"{trebk.Iterate(A, B, new SolveOptions { Tolerance = 0 }).First()}");
        Iteration measured = trebk.Iterate(A, B, new SolveOptions { Reference = 2 * Known.Solution }).First();
        Assert.Equal("iteration 1: |U| = 5, |J| = 9, relative error 5.0e-1", measured.ToString());
    }

    [Fact]
    public void A_note_names_a_dozen_indices_at_most()
    {
        const string Dozen = "0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11";
        Assert.Equal(Dozen, Listing.Of([.. Enumerable.Range(0, 12)]));
        Assert.Equal($"{Dozen} and 3 more", Listing.Of([.. Enumerable.Range(0, 15)]));
    }

    [Fact]
    public void Each_method_gives_its_name()
    {
        Solver[] methods = [new DirectSolver(), new Cgls(), new BoundedSolver(), new Tgdbek(), new BlockRule("mine", _ => { })];
        var brief = new SolveOptions { MaxIterations = 1 };
        Assert.Equal(["direct", "cgls", "bounded", "tgdbek", "mine"], methods.Select(method => method.Solve(A, B, brief).Method));
    }

    [Fact]
    public void A_method_without_blocks_gives_its_residual_as_Z()
    {
        Iteration step = new Cgls().Iterate(A, B).First();
        Expect.Close(B - (A * step.X), step.Z);
        Expect.Close(A.MultiplyTransposed(step.Z).FrobeniusNorm(), step.NormalResidualNorm);
        Assert.Same(step.Z, step.Z);
    }

    [Fact]
    public void Observers_and_progress_are_told_in_an_enumerated_run_too()
    {
        List<Iteration> observed = [];
        List<(int, double)> progress = [];
        var options = new SolveOptions { OnIteration = observed.Add, OnProgress = (k, error) => progress.Add((k, error)) };
        Iteration[] run = [.. new Trek().Iterate(A, B, options with { EarlierIterations = 10 })];
        Assert.Equal(run, observed);
        Assert.Equal(11, run[0].Number);
        Assert.Equal(run.Where(step => step.Error is not null).Select(step => (step.Number, step.Error!.Value)), progress);
        Assert.InRange(progress.Count, 2, run.Length / 4);
        Assert.Same(run[^1].Result!.Solution, run[^1].X);
    }

    [Fact]
    public void The_clock_runs_only_while_the_solver_does()
    {
        var problem = new Problem(A, B, SolveOptions.Default);
        problem.Clock.Stop();
        using SolveRun run = SolveRun.Start(new Trek(), problem)!;
        TimeSpan atStart = run.Snapshot().Elapsed;
        Assert.True(atStart > problem.Clock.Elapsed);
        Assert.Equal(atStart, run.Snapshot().Elapsed);
        run.Advance();
        TimeSpan afterStep = run.Snapshot().Elapsed;
        Assert.True(afterStep > atStart);
        Assert.Equal(afterStep, run.Snapshot().Elapsed);
        Expect.Refused<InvalidOperationException>(() => run.Result(), "has not ended");
        Assert.False(new Trek().Iterate(A, B).First().Problem.Clock.IsRunning);
    }

    [Fact]
    public void A_problem_is_restated_only_if_something_changes()
    {
        var problem = new Problem(A, B, SolveOptions.Default);
        Assert.Same(problem, problem.Restated(B, Ridge.None, unitColumns: false));
        Assert.NotSame(problem, problem.Restated(2 * B, Ridge.None, unitColumns: false));
        Assert.NotSame(problem, problem.Restated(B, 1, unitColumns: false));
        Assert.NotSame(problem, problem.Restated(B, Ridge.None, unitColumns: true));
    }

    [Fact]
    public void Other_options_share_the_clock_and_keep_the_ridge_unless_it_changes()
    {
        var problem = new Problem(A, B, new SolveOptions { Ridge = Ridge.Auto });
        Problem brief = problem.With(problem.Options with { MaxIterations = 1 });
        Problem damped = problem.With(problem.Options with { Ridge = 4 });
        Assert.Same(problem.Ridge, brief.Ridge);
        Assert.Same(problem.Clock, damped.Clock);
        Assert.Equal((1, 2.0), (brief.Options.MaxIterations, damped.Ridge.Damping));
    }

    [Fact]
    public void A_run_that_is_cancelled_before_it_starts_gives_its_start_within_the_bounds()
    {
        Tensor3 start = Known.X;
        var options = new SolveOptions { Start = start, Bounds = new Bounds(-0.1, 0.2), Ridge = 3, EarlierIterations = 7 };
        SolveResult result = new Problem(A, B, options).CancelledAtStart("bounded");
        Assert.Equal(start.Values.Select(value => Math.Clamp(value, -0.1, 0.2)), result.Solution.Values);
        Assert.Equal((7, 3.0), (result.Iterations, result.Ridge));
        Expect.SameBits(Known.X, start);
        Assert.Equal(0, new Problem(A, B, options with { Ridge = Ridge.FromNoise(2) }).CancelledAtStart("bounded").Ridge);
    }

    [Theory]
    [InlineData(1e100, 1)]
    [InlineData(1e-100, 1e100)]
    public void A_start_and_a_reference_are_in_the_callers_units(double scaleOfA, double scaleOfB) =>
        Assert.All([false, true], matrix =>
        {
            RandomSystem scaled = Known with { ScaleOfA = scaleOfA, ScaleOfB = scaleOfB, FirstSliceOnly = matrix };
            var options = new SolveOptions { Start = 0.75 * scaled.Solution, Reference = scaled.Solution, MaxIterations = 0 };
            Expect.Close(0.25, new Cgls().Solve(scaled.A, scaled.B, options).Error!.Value);
            SolveResult direct = new DirectSolver().Solve(scaled.A, scaled.B, options with { Reference = 2 * scaled.Solution });
            Expect.Close(0.5, direct.Error!.Value);
        });

    [Fact]
    public void A_system_of_order_four_is_solved_in_its_own_shape()
    {
        TensorN a = TensorN.FromArray(Tensor3.Random(4, 2, 6, 1).Values, 4, 2, 2, 3);
        TensorN x = TensorN.FromArray(Tensor3.Random(2, 1, 6, 2).Values, 2, 1, 2, 3);
        Expect.Close(x.AsTensor3(), a.Solve(a * x).Solution);
        Assert.Throws<ArgumentNullException>(() => a.Solve(null!));
        Assert.Throws<ArgumentNullException>(() => new Cgls().Solve((TensorN)null!, x));
    }

    [Fact]
    public void Settings_are_taken_up_to_their_limits_and_refused_beyond()
    {
        Assert.Equal(0, new SolveOptions { Tolerance = 0, MaxIterations = 0, Noise = 0, MaxThreads = null }.Noise);
        Assert.Equal((2.0, 2.0), (new Bounds(2, 2).Lower, new Bounds(2, 2).Upper));
        Assert.Equal((0, double.PositiveInfinity), (Bounds.NonNegative.Lower, Bounds.NonNegative.Upper));
        (Func<object> Make, string Cause)[] mistakes =
        [
            (() => new SolveOptions { Tolerance = 1 }, "Tolerance must be at least 0 and below 1"),
            (() => new SolveOptions { Tolerance = -1e-9 }, "Tolerance"),
            (() => new SolveOptions { MaxIterations = -1 }, "MaxIterations must be at least 0"),
            (() => new SolveOptions { Noise = -1 }, "Noise"),
            (() => new SolveOptions { MaxThreads = 0 }, "MaxThreads must be at least 1"),
            (() => new Treabk { Relaxation = 0 }, "Relaxation must be finite and above 0"),
            (() => new Treabk { Relaxation = double.PositiveInfinity }, "Relaxation"),
            (() => new Bounds(1, 0), "between the bounds 1 and 0"),
            (() => new Bounds(double.PositiveInfinity, double.PositiveInfinity), "No number"),
            (() => new Bounds(double.NegativeInfinity, double.NegativeInfinity), "No number"),
            (() => new BlockRule("", _ => { }), "name"),
            (() => new BlockRule("mine", null!), "iteration"),
        ];
        Assert.All(mistakes, mistake => Expect.Refused<ArgumentException>(() => mistake.Make(), mistake.Cause));
    }

    [Fact]
    public void A_bad_system_is_refused_before_the_first_iteration_is_asked_for()
    {
        var cgls = new Cgls();
        Expect.Refused<ArgumentNullException>(() => cgls.Iterate(null!, B), "'a'");
        Expect.Refused<ArgumentNullException>(() => cgls.Iterate(A, null!), "'b'");
        Expect.Refused<ArgumentException>(() => cgls.Iterate(A, B[.., .., 1..]), "A is 9×5×3 and B is 9×2×2");
        Expect.Refused<ArgumentException>(() => cgls.Iterate(A, B.Under(TubeTransform.Cosine)), "same transform");
        Assert.All([new Tensor3(4, 2, 3), new Tensor3(5, 1, 3), new Tensor3(5, 2, 4), double.NaN * Known.X], x =>
        {
            Expect.Refused<ArgumentException>(() => cgls.Iterate(A, B, new SolveOptions { Start = x }), "Start");
            Expect.Refused<ArgumentException>(() => cgls.Iterate(A, B, new SolveOptions { Reference = x }), "Reference");
        });

        var bounded = new SolveOptions { Bounds = Bounds.NonNegative };
        Expect.Refused<NotSupportedException>(() => new Trek().Iterate(A, B, bounded), "trek cannot", "Use auto or bounded");
        Expect.Refused<NotSupportedException>(() => new DirectSolver().Solve(A, B, bounded), "direct cannot");
        Expect.Refused<OverflowException>(() => (1e-200 * A).Solve(1e200 * B), "The solution is too large");
    }
}
