using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.Tests.Solvers;

/// <summary>When a run is tested and why it ends. In a scripted run, ‖X‖ = 1 and the error is a given function.</summary>
public sealed class StoppingTests
{
    private static readonly Tensor3 A = Tensor3.Random(40, 12, 3, 1);
    private static readonly Tensor3 B = Tensor3.Random(40, 2, 3, 2);

    [Fact]
    public void Tests_double_their_distance_and_then_close_in_on_the_predicted_end()
    {
        // The error is below 1e-6 from iteration 132 on. Each gap is 0.8 of what remains, or the run so far if that is less.
        Script run = new Script(k => Math.Pow(0.9, k)).Run();
        Assert.Equal([0, 1, 2, 4, 8, 16, 32, 64, 118, 129, 131, 132], run.Tested);
        Assert.Equal(StopReason.ToleranceReached, run.Reason);
    }

    [Fact]
    public void Where_a_bound_does_not_fall_the_mean_rate_predicts_the_end()
    {
        // The error stands at 1e-4, so after k iterations the mean rate needs k/2 more, and the gap is 0.8 of that.
        Script run = new Script(_ => 1e-4).Run(budget: 40);
        Assert.Equal([0, 1, 2, 3, 5, 8, 12, 17, 24, 34, 40], run.Tested);
    }

    [Fact]
    public void No_test_is_made_while_the_gradient_shows_that_it_would_fail()
    {
        Script run = new Script(k => Math.Pow(0.5, k)) { Gradient = k => k < 30 ? 2e-6 : 1e-6 }.Run();
        Assert.Equal([0, 30], run.Tested);
    }

    [Fact]
    public void The_last_iterate_of_a_budget_is_tested_unless_the_tolerance_is_zero()
    {
        Script run = new Script(_ => 0.1).Run(budget: 11);
        Assert.Equal((StopReason.IterationLimit, 11), (run.Reason, run.Tested[^1]));
        Assert.Empty(new Script(_ => 0.1).Run(budget: 11, tolerance: 0).Tested);
    }

    [Theory]
    [InlineData(2, 3000)]
    [InlineData(150, 3600)]
    public void A_flat_run_gives_up_after_six_periods(int side, int end)
    {
        Script run = new Script(_ => 0.1) { Shape = (side, side + 50) }.Run();
        Assert.Equal((StopReason.Stalled, end, 6), (run.Reason, run.Tested[^1], run.Stalls));

        // The method may change its ways after a stall, so it is tested again at once.
        Assert.Contains((end / 6) + 1, run.Tested);
    }

    [Theory]
    [InlineData(0.49, 0)]
    [InlineData(0.51, 8)]
    public void A_period_stalls_unless_it_halves_the_error_but_a_run_that_gains_goes_on(double fallInPeriod, int stalls)
    {
        Script run = new Script(k => 0.1 * Math.Pow(fallInPeriod, k / 500.0)).Run(budget: 4000);
        Assert.Equal((StopReason.IterationLimit, stalls), (run.Reason, run.Stalls));
    }

    [Fact]
    public void A_stalled_run_ends_once_its_second_half_has_gained_under_one_percent()
    {
        Script run = new Script(k => k < 2000 ? 0.1 : 0.09 - (1e-7 * k)).Run();
        Assert.Equal((StopReason.Stalled, 4000), (run.Reason, run.Tested[^1]));
    }

    [Fact]
    public void Whole_steps_make_short_periods_and_need_not_wait_for_a_second_half()
    {
        Script run = new Script(k => 0.1 * Math.Pow(0.95, k)) { WholeSteps = true }.Run();
        Assert.Equal((StopReason.Stalled, 24), (run.Reason, run.Tested[^1]));
    }

    [Theory]
    [InlineData(0.2, 0.25)]
    [InlineData(0.6, 1)]
    [InlineData(0, 0)]
    public void The_error_is_divided_by_the_least_that_the_solution_can_be(double error, double relative)
    {
        Script run = new Script(_ => error).Run(budget: 0, tolerance: 0.01);
        Expect.Close(relative, run.LastError!.Value);
        Assert.Equal(0.01, run.LastGoal);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(1e100)]
    public void A_wild_error_is_divergence(double error) =>
        Expect.Refused<ArithmeticException>(() => new Script(k => k < 2 ? 0.1 : error).Run(), "diverged", "in 2 iterations");

    [Fact]
    public void Divergence_is_found_even_where_nothing_is_tested()
    {
        var wild = new BlockRule("wild", state =>
        {
            state.Columns.Project([0]);
            state.Rows.Relax([0], double.PositiveInfinity);
        });
        var untested = new SolveOptions { Tolerance = 0, MaxIterations = 1 };
        Expect.Refused<ArithmeticException>(() => wild.Solve(A, B, untested), "diverged");
    }

    [Fact]
    public void A_start_at_zero_is_right_or_wholly_wrong()
    {
        var none = new SolveOptions { MaxIterations = 0 };
        SolveResult wrong = new Cgls().Solve(A, B, none);
        Assert.Equal((StopReason.IterationLimit, 1.0), (wrong.StopReason, wrong.Error));

        // Round-off is judged against ‖A‖·‖B‖, whatever their sizes.
        Tensor3 outside = B - (A * Oracle.LeastSquares(A, B));
        Assert.All([(1e9, 1e9), (1e-9, 1e-9)], scale =>
        {
            SolveResult right = new Cgls().Solve(scale.Item1 * A, scale.Item2 * outside, none);
            Assert.Equal((StopReason.ToleranceReached, 0.0), (right.StopReason, right.Error));
            Assert.False(new Cgls().Solve(scale.Item1 * A, scale.Item2 * (outside + (1e-10 * B)), none).Converged);
        });
    }

    [Fact]
    public void Against_a_zero_reference_the_error_is_absolute()
    {
        var options = new SolveOptions { Reference = new Tensor3(12, 2, 3), Tolerance = 0, MaxIterations = 2 };
        SolveResult result = new Cgls().Solve(A, B, options);
        Assert.Equal(2, result.Iterations);
        Expect.Close(result.Solution.FrobeniusNorm(), result.Error!.Value);
    }

    [Fact]
    public void A_tolerance_of_zero_runs_on_even_at_the_reference()
    {
        Tensor3 b = Oracle.Matrix(2, 3, 4);
        var options = new SolveOptions { Reference = b, Tolerance = 0, MaxIterations = 5 };
        SolveResult result = new Tgdbek().Solve(Tensor3.Identity(2, 1), b, options);
        Assert.Equal((5, 0.0), (result.Iterations, result.Error));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(30, 1)]
    [InlineData(30, 1e100)]
    public void The_noise_is_compared_with_the_misfit_alone_and_not_with_the_ridge_term(double ridge, double scaleOfB)
    {
        Tensor3 b = scaleOfB * (A * Tensor3.Random(12, 2, 3, 3));
        var options = new SolveOptions { Ridge = ridge, Tolerance = 0, MaxIterations = 20 };
        double thirdMisfit = new Cgls().Iterate(A, b, options).ElementAt(2).ResidualNorm / Math.Sqrt(b.Values.Length);
        SolveResult Stopped(double noise) => new Cgls().Solve(A, b, options with { Noise = noise });
        SolveResult justWithin = Stopped(1.0001 * thirdMisfit);
        Assert.Equal((StopReason.NoiseLevelReached, 3), (justWithin.StopReason, justWithin.Iterations));
        Assert.True(Stopped(0.9999 * thirdMisfit).Iterations > 3);
    }

    private sealed class Script(Func<int, double> error) : IProcess, IErrorGauge
    {
        private int iteration;

        public Func<int, double> Gradient { get; init; } = _ => 0;

        public (int Rows, int Columns) Shape { get; init; } = (2, 2);

        public bool WholeSteps { get; init; }

        public List<int> Tested { get; } = [];

        public StopReason? Reason { get; private set; }

        public int Stalls { get; private set; }

        public double? LastError { get; private set; }

        public double LastGoal { get; private set; }

        public Spectrum C => throw new NotSupportedException();

        public IErrorGauge Gauge => this;

        public double GradientReduction => Gradient(iteration);

        public bool Step(int stalls) => throw new NotSupportedException();

        public double Measure(Spectrum x, double goal)
        {
            Tested.Add(iteration);
            LastGoal = goal;
            return error(iteration);
        }

        public Script Run(int budget = 100_000, double tolerance = 1e-6)
        {
            using var arena = new Arena();
            var options = new SolveOptions { MaxIterations = budget, Tolerance = tolerance };
            var problem = new Problem(Tensor3.Random(Shape.Rows, Shape.Columns, 1, 1), new Tensor3(Shape.Rows, 1, 1), options);
            (WorkingOperator a, Spectrum b) = problem.Builder.ForIterating("script", arena);
            Spectrum x = a.Import(new Tensor3(Shape.Columns, 1, 1) { [0, 0, 0] = 1 });
            var stopping = new Stopping(problem, a, b, this);
            Reason = stopping.Test(x, 0, wholeStep: false);
            while (Reason is null)
            {
                Reason = stopping.Test(x, ++iteration, WholeSteps);
            }

            Stalls = stopping.Stalls;
            LastError = stopping.ErrorAt(iteration);
            return this;
        }
    }
}
