namespace TensorKaczmarz.Tests.Solvers;

public sealed class BoundedSolverTests
{
    private static readonly BoundedSolver Bounded = new();

    [Fact]
    public void With_no_bound_in_the_way_it_takes_the_steps_of_conjugate_gradients()
    {
        Tensor3 a = Oracle.ScaledColumns(Tensor3.Random(20, 8, 1, 1), 100);
        Tensor3 b = Tensor3.Random(20, 2, 1, 2);
        var options = new SolveOptions { Tolerance = 0, MaxIterations = 5 };
        Tensor3 x = Bounded.Solve(a, b, options with { Bounds = new Bounds(-50, 50) }).Solution;
        Expect.Close(new Cgls().Solve(a, b, options).Solution, x, 1e-9);
    }

    [Theory]
    [InlineData(1, 1, 20)]
    [InlineData(2, 1, 20)]
    [InlineData(3, 100, 130)]
    [InlineData(4, 100, 170)]
    public void Every_iterate_is_within_the_bounds_and_fits_better_than_the_last(int seed, double spread, int budget)
    {
        Tensor3 a = Oracle.ScaledColumns(new RandomSystem(30, 20, 3) { Condition = 30, Seed = seed }.A, spread);
        Tensor3 b = Tensor3.Random(30, 2, 3, seed);
        var options = new SolveOptions { Bounds = new Bounds(-0.2, 0.5), Start = Tensor3.Random(20, 2, 3, 9) };
        Iteration[] run = [.. Bounded.Iterate(a, b, options)];
        Assert.All(run, step => Assert.InRange(step.X.Values.Min(), -0.2, step.X.Values.Max()));
        Assert.All(run, step => Expect.AtMost(step.X.Values.Max(), 0.5));
        Assert.All(run.Zip(run[1..]), pair => Expect.AtMost(pair.Second.ResidualNorm, pair.First.ResidualNorm * (1 + 1e-12)));
        Assert.True(run[^1].Result!.Converged);
        Expect.AtMost(run.Length, budget, "The count of iterations");
    }

    [Fact]
    public void A_reference_is_measured_against_the_clipped_iterate()
    {
        var system = new RandomSystem(9, 6, 3) { Condition = 10 };
        var options = new SolveOptions { Bounds = new Bounds(-0.5, 1), Reference = system.Solution, MaxIterations = 6 };
        Assert.All(Bounded.Iterate(system.A, system.B, options), step =>
            Expect.Close(step.X.RelativeError(system.Solution), step.Error!.Value)
        );
    }

    [Fact]
    public void One_projected_search_puts_many_entries_on_their_bounds()
    {
        Tensor3 b = Tensor3.Random(40, 1, 1, 1);
        var options = new SolveOptions { Bounds = new Bounds(-0.3, 0.4), MaxIterations = 1 };
        SolveResult result = Bounded.Solve(3 * Tensor3.Identity(40, 1), b, options);
        Expect.Close(Oracle.Matrix(40, [.. b.Values.Select(value => Math.Clamp(value / 3, -0.3, 0.4))]), result.Solution);
        Assert.True(result.Converged);
    }

    [Fact]
    public void Entries_leave_a_bound_only_once_they_pull_harder_than_the_free_ones()
    {
        static double[] FirstStep(double heldPull) =>
            Bounded
                .Iterate(
                    Tensor3.Identity(2, 1),
                    Oracle.Matrix(2, 3, heldPull),
                    new SolveOptions { Bounds = Bounds.NonNegative, Start = Oracle.Matrix(2, 1, 0), Tolerance = 0 }
                )
                .First()
                .X.Values;
        Assert.Equal([3, 0], FirstStep(heldPull: 2));
        Expect.Close(Oracle.Tube(3, 2.5), Oracle.Tube(FirstStep(heldPull: 2.5)));
    }

    [Fact]
    public void A_clipped_step_is_shortened_until_it_gains_more_than_stopping_at_the_bound()
    {
        // The way down runs along the valley x₀ = x₁, which a step that is clipped in x₀ alone climbs out of.
        Tensor3 a = Oracle.Matrix(2, 1, -1, 0.3, 0.3);
        var options = new SolveOptions { Bounds = new Bounds(-9, 1), Start = Oracle.Matrix(2, 0.99, -5), Tolerance = 0 };
        Tensor3 b = (a * options.Start) + Oracle.Matrix(2, 0, 3);
        Tensor3 x = Bounded.Iterate(a, b, options).First().X;
        Assert.Equal(1, x[0, 0, 0]);

        // The best length moves each entry by 5. That and a third of it lose, and a ninth gains.
        Expect.Close(-5 + (5.0 / 9), x[1, 0, 0]);
    }

    [Fact]
    public void The_start_is_clipped_and_the_bounds_are_in_the_callers_units()
    {
        var system = new RandomSystem(6, 4, 2) { ScaleOfA = 1e-100 };
        var options = new SolveOptions { Bounds = new Bounds(-2e99, 3e99), Start = system.Solution, MaxIterations = 0 };
        double[] clipped = [.. system.Solution.Values.Select(value => Math.Clamp(value, -2e99, 3e99))];
        Expect.Close(Tensor3.FromArray(clipped, 4, 1, 2), Bounded.Solve(system.A, system.B, options).Solution);
    }

    [Fact]
    public void A_solution_in_a_corner_is_known_to_be_one()
    {
        (Tensor3 a, Tensor3 b) = (Tensor3.Identity(2, 1), Oracle.Matrix(2, -5, 0));
        var options = new SolveOptions { Bounds = new Bounds(1, 2) };
        SolveResult result = Bounded.Solve(a, b, options);
        Assert.Equal((true, 0), (result.Converged, result.Iterations));
        Assert.Equal([1, 1], Bounded.Solve(a, b, options with { Tolerance = 0, MaxIterations = 2 }).Solution.Values);
    }

    [Fact]
    public void A_step_stops_exactly_on_the_first_bound_where_no_longer_one_gains_more()
    {
        // The valley x₀ = x₁ is so narrow that every clipped step climbs its side.
        Tensor3 a = Oracle.Matrix(2, 100, -100, 0.3, 0.3);
        var options = new SolveOptions { Bounds = new Bounds(-9, 1), Start = Oracle.Matrix(2, 0.9, -5), Tolerance = 0 };
        Tensor3 x = Bounded.Iterate(a, (a * options.Start) + Oracle.Matrix(2, 0, 3), options).First().X;
        Assert.Equal(1, x[0, 0, 0]);
        Expect.Close(-4.9, x[1, 0, 0]);
    }
}
