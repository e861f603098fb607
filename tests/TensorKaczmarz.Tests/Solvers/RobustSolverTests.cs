using System.Globalization;
using FsCheck;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Tests.Solvers;

public sealed class RobustSolverTests
{
    private static readonly RobustSolver Robust = new();

    [Theory]
    [InlineData("noise")]
    [InlineData("slight")]
    [InlineData("zeros")]
    [InlineData("offset")]
    [InlineData("other")]
    [InlineData("spike")]
    [InlineData("any size")]
    [InlineData("largest")]
    public void A_wrong_quarter_is_named_and_left_out(string fault)
    {
        var system = Spoilt.Of(240, 24, 5, 2, 0.25, fault);
        Assert.All<ITensorOperator>([system.A, SparseTensor3.FromDense(system.A)], a =>
        {
            SolveResult result = Robust.Solve(a, system.B, Methods.StaySparse);
            Assert.True(result.Converged, result.ToString());
            Assert.Equal(system.Wrong, result.LeftOut);
            Expect.Close(system.Ideal, result.Solution, 1e-6);
            Assert.StartsWith("Left out 60 of 240", result.Notes[0], StringComparison.Ordinal);
        });
    }

    [Seeded(MaxTest = 40)]
    public void The_error_is_near_that_of_the_sound_slices_at_any_shape(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int columns = random.Next(8, 20);
        string fault = random.GetItems(["noise", "zeros", "other", "any size"], 1)[0];
        int rows = random.Next(10, 16) * columns;
        var system = Spoilt.Of(rows, columns, random.Next(2, 8), random.Next(1, 3), 0.25, fault, random.Next(9999));

        double error = Robust.Solve(system.A, system.B).Solution.RelativeError(system.X);

        Expect.AtMost(error, 1.3 * system.Ideal.RelativeError(system.X), fault);
    }

    [Fact]
    public void Clean_systems_of_any_shape_and_rank_get_least_squares()
    {
        var random = new Random(1);
        int differing = 0;
        for (int seed = 0; seed < 900; seed += 3)
        {
            int depth = random.Next(1, 5);
            int rank = random.Next(1, 8);
            Tensor3 left = Tensor3.Random(random.Next(1, 60), rank, depth, seed);
            Tensor3 a = left * Tensor3.Random(rank, random.Next(1, 9), depth, seed + 1);
            double noise = random.GetItems([0, 1e-3, 1, 100], 1)[0];
            var system = Spoilt.Of(a, random.Next(1, 3), share: 0, seed: seed, noise: noise);
            SolveResult result = Robust.Solve(a, system.B);
            differing += result.Converged && result.Solution.RelativeError(a.Solve(system.B).Solution) < 1e-9 ? 0 : 1;
        }

        // Noise alone costs about one system in 500 a slice.
        Assert.InRange(differing, 0, 3);
    }

    [Fact]
    public void Exact_data_is_solved_exactly()
    {
        var system = Spoilt.Of(Tensor3.Random(120, 10, 1, 1), 1, 0.3, noise: 0);
        SolveResult result = Robust.Solve(system.A, system.B);
        Assert.Equal(system.Wrong, result.LeftOut);
        Expect.Close(system.X, result.Solution, 1e-12);
    }

    [Fact]
    public void Slices_of_great_leverage_are_not_taken_for_wrong()
    {
        // The last five slices each have a column to themselves.
        Tensor3 shared = Tensor3.Random(150, 6, 3, 1);
        Tensor3 own = Tensor3.Create(150, 5, 3, (i, j, k) => i == 145 + j && k == 0 ? 30 : 0);
        var system = Spoilt.Of(shared.Beside(own), 1, share: 0);
        system.B[7, 0, 1] += 5;

        Assert.Equal([7], Robust.Solve(system.A, system.B).LeftOut);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Slices_may_differ_in_size_with_or_without_their_noise(bool noiseGrowsToo)
    {
        Tensor3 plain = Tensor3.Random(300, 8, 4, 1);
        Tensor3 Weighted(Tensor3 t) => Tensor3.Create(300, t.Columns, 4, (i, j, k) => t[i, j, k] * Math.Pow(30, i / 299.0));
        Tensor3 a = Weighted(plain);
        Tensor3 noise = 0.01 * Tensor3.Random(300, 2, 4, 2);
        Tensor3 b = (a * Tensor3.Random(8, 2, 4, 3)) + (noiseGrowsToo ? Weighted(noise) : noise);
        b[3, 0, 0] += 2;
        b[290, 1, 1] += 20;

        Assert.Equal([3, 290], Robust.Solve(a, b).LeftOut);
    }

    [Theory]
    [InlineData(2, 75, 100)]
    [InlineData(4, 90, 100)]
    [InlineData(3, 0, 30)]
    [InlineData(3, 40, 65)]
    public void A_run_of_wrong_slices_does_not_bend_a_polynomial(int terms, int first, int end)
    {
        Tensor3 a = Tensor3.Create(100, terms, 1, (i, j, _) => Math.Pow(i / 99.0, j));
        Tensor3 step = Tensor3.Create(100, 1, 1, (i, _, _) => i >= first && i < end ? 1 : 0);
        Assert.All(Enumerable.Range(0, 5), seed =>
        {
            Tensor3 b = Spoilt.Of(a, 1, share: 0, seed: 10 * seed).B + step;
            Assert.Equal(Enumerable.Range(first, end - first), Robust.Solve(a, b).LeftOut);
        });
    }

    [Theory]
    [InlineData(5)]
    [InlineData(14)]
    public void A_wrong_entry_of_A_does_not_draw_the_fit_to_itself(int columns)
    {
        var system = Spoilt.Of(200, columns, 1, 1, share: 0);
        system.A[3, 1, 0] = 999;
        Assert.Equal([3], Robust.Solve(system.A, system.B).LeftOut);
    }

    [Fact]
    public void Errors_that_grow_with_the_values_are_not_taken_for_wrong()
    {
        var random = new Random(1);
        Func<double, double>[] roundings =
        [
            value => (float)value,
            value => double.Parse(value.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
            value => value * (1 + (0.02 * (random.NextDouble() - 0.5))),
        ];
        Assert.All(from rounding in roundings from seed in Enumerable.Range(0, 6) select (rounding, seed), one =>
        {
            var exact = Spoilt.Of(Tensor3.Random(200, 5, 1, 10 * one.seed), 1, share: 0, seed: one.seed, noise: 0);
            Tensor3 b = Tensor3.Create(200, 1, 1, (i, _, _) => one.rounding(exact.B[i, 0, 0]) + (i == 9 ? 1 : 0));
            Assert.Equal([9], Robust.Solve(exact.A, b).LeftOut);
        });
    }

    [Fact]
    public void A_majority_of_zeros_settles_nothing()
    {
        Tensor3 ones = Tensor3.Create(100, 1, 1, (_, _, _) => 1);
        SolveResult result = Robust.Solve(ones, Tensor3.Create(100, 1, 1, (i, _, _) => i % 4 == 0 ? 2 : 0));
        Assert.Equal((StopReason.Ambiguous, 0), (result.StopReason, result.LeftOut.Count));
        Expect.Close(0.5, result.Solution[0, 0, 0]);
    }

    [Fact]
    public void No_unit_of_a_column_or_a_right_hand_side_matters()
    {
        var system = Spoilt.Of(200, 6, 3, 2, 0.2, "spike");
        Tensor3 a = Tensor3.Create(200, 6, 3, (i, j, k) => system.A[i, j, k] * Math.Pow(100, j) * 1e100);
        Tensor3 b = Tensor3.Create(200, 2, 3, (i, j, k) => system.B[i, j, k] * (j == 0 ? 1e-120 : 1e-108));
        Assert.Equal(system.Wrong, Robust.Solve(a, b).LeftOut);
    }

    [Fact]
    public void It_says_when_too_many_are_wrong_to_tell()
    {
        var most = Spoilt.Of(400, 20, 6, 2, 0.6);
        var nearlyAll = Spoilt.Of(400, 20, 6, 2, 0.95);

        SolveResult minority = Robust.Solve(most.A, most.B);

        Assert.Equal((false, StopReason.Ambiguous), (minority.Converged, minority.StopReason));
        Assert.Contains(minority.Notes, note => note.StartsWith("Too many slices are wrong", StringComparison.Ordinal));
        Assert.Equal(most.Wrong, minority.LeftOut);
        SolveResult hopeless = Robust.Solve(nearlyAll.A, nearlyAll.B);
        Assert.Contains(hopeless.Notes, note => note.Contains("too many", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(8, 8)]
    [InlineData(6, 15)]
    public void It_says_when_no_slice_can_be_checked(int rows, int columns)
    {
        var system = Spoilt.Of(rows, columns, 3, 1, share: 0);
        SolveResult result = Robust.Solve(system.A, system.B);
        Assert.Contains("too few", Assert.Single(result.Notes), StringComparison.Ordinal);
        Expect.Close(system.Ideal, result.Solution);
    }

    [Fact]
    public void The_final_solve_has_the_solver_the_ridge_and_the_bounds()
    {
        var system = Spoilt.Of(150, 8, 3, 1, 0.2);
        (Tensor3 a, Tensor3 b) = (system.A.SelectRows(system.Sound), system.B.SelectRows(system.Sound));
        SolveOptions[] settings = [new() { Ridge = 0.01 }, new() { Ridge = Ridge.Auto }, new() { Bounds = Bounds.NonNegative }];

        Assert.All(settings, options =>
            Expect.SameBits(a.Solve(b, options).Solution, Robust.Solve(system.A, system.B, options).Solution)
        );
        var byCgls = new RobustSolver { Final = new Cgls() };
        Expect.SameBits(new Cgls().Solve(a, b).Solution, byCgls.Solve(system.A, system.B).Solution);
    }

    [Fact]
    public void It_runs_on_the_common_loop()
    {
        var system = Spoilt.Of(150, 8, 3, 1, 0.2);

        Iteration[] run = [.. Robust.Iterate(system.A, system.B, new SolveOptions { Reference = system.X })];
        SolveResult brief = Robust.Solve(system.A, system.B, new SolveOptions { MaxIterations = 1 });

        Assert.Equal(system.Sound, run[^1].RowBlock);
        Assert.Equal(system.Wrong, run[^1].Result!.LeftOut);
        Assert.Equal(system.Ideal.RelativeError(system.X), run[^1].Result!.Error!.Value, 1e-9);
        Assert.Equal(StopReason.IterationLimit, brief.StopReason);
    }

    [Fact]
    public void What_it_cannot_take_is_refused()
    {
        var system = Spoilt.Of(20, 2, 2, 1, 0);
        Assert.Throws<NotSupportedException>(() => Robust.Solve(new Hidden(system.A), system.B));
        Assert.Throws<ArgumentException>(() => new RobustSolver { Final = new SparseSolver() });
        Assert.Throws<NotSupportedException>(() =>
            new RobustSolver { Final = new Cgls() }.Solve(system.A, system.B, new SolveOptions { Bounds = Bounds.NonNegative })
        );
    }

    [DataTheory]
    [InlineData("WorldCities")]
    [InlineData("illc1033")]
    [InlineData("well1850")]
    public void A_published_matrix_with_plain_noise_loses_no_slice(string name)
    {
        SparseTensor3 a = MatrixMarket.Read(Places.Data($"suitesparse/{name}.mtx"));
        Tensor3 b = (a * Tensor3.Random(a.Columns, 1, 1, 1)) + (1e-3 * Tensor3.Random(a.Rows, 1, 1, 2));
        Assert.Empty(Robust.Solve(a, b).LeftOut);
    }

    [DataFact]
    public void Slices_left_out_that_the_rest_cannot_check_make_the_result_ambiguous()
    {
        SparseTensor3 a = MatrixMarket.Read(Places.Data("suitesparse/well1850.mtx"));
        Tensor3 b = (a * Tensor3.Random(a.Columns, 4, 1, 1)) + (5e-3 * Tensor3.Random(a.Rows, 4, 1, 2));
        Tensor3 faults = Tensor3.Random(a.Rows, 4, 1, 3);
        for (int i = 0; i < a.Rows; i += 50)
        {
            for (int j = 0; j < b.Columns; j++)
            {
                b[i, j, 0] += 3 * faults[i, j, 0];
            }
        }

        SolveResult result = Robust.Solve(a, b);

        Assert.Equal(StopReason.Ambiguous, result.StopReason);
        Assert.Contains(result.Notes, note => note.Contains("cannot be checked", StringComparison.Ordinal));
    }
}
