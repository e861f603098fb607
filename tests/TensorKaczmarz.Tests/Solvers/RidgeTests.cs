using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.Tests.Solvers;

/// <summary>The ridge: its path, the rules that choose it, and its units.</summary>
public sealed class RidgeTests
{
    private static readonly Tensor3 A = new RandomSystem(14, 8, 4) { Rank = 7, Condition = 1e3, ScaleOfA = 3 }.A;
    private static readonly Tensor3 Exact = A * Tensor3.Random(8, 2, 4, 1);
    private static readonly Tensor3 B = Exact + (0.05 * Tensor3.Random(14, 2, 4, 2));
    private static readonly double Observations = 14 * 4;

    private static RidgePath Path => new(A, B, A.Values.Max(Math.Abs));

    [Theory]
    [InlineData(1e-4)]
    [InlineData(0.3)]
    public void The_path_has_the_residual_the_size_and_the_freedom_of_the_ridge_solution(double lambda)
    {
        Tensor3 x = RidgeSolution(A, B, lambda);
        double residual = Math.Pow((B - (A * x)).FrobeniusNorm(), 2);
        double freedom = Oracle.PositiveSingularValues(A).Sum(value => value * value / ((value * value) + lambda));
        Expect.Close(residual, Path.SquaredResidual(lambda), 1e-8);
        Expect.Close(x.InnerProduct(x), Path.SquaredSolution(lambda), 1e-8);
        Expect.Close(freedom, Path.Freedom(lambda), 1e-8);
        Expect.Close(residual / Math.Pow(1 - (freedom / Observations), 2), Path.CrossValidationScore(lambda, Observations), 1e-8);
        Expect.Close(1e3, Path.Condition, 1e-8);
    }

    [Fact]
    public void A_fit_that_interpolates_has_no_score()
    {
        Assert.Equal(double.PositiveInfinity, Path.CrossValidationScore(0, 28 * (1 + 1e-12)));
        Assert.True(double.IsFinite(Path.CrossValidationScore(0, 28 * (1 + 1e-6))));
    }

    [Fact]
    public void Cross_validation_finds_the_lowest_score()
    {
        RidgePath path = Path;
        IEnumerable<double> sweep = Enumerable.Range(-6000, 7000).Select(i => Math.Pow(10, i / 1000.0));
        double best = sweep.MinBy(lambda => path.CrossValidationScore(lambda, Observations));
        Expect.Close(best, A.Solve(B, new SolveOptions { Ridge = Ridge.Auto }).Ridge, 0.005);
    }

    [Fact]
    public void Cross_validation_leaves_exact_data_alone_and_removes_pure_noise()
    {
        var auto = new SolveOptions { Ridge = Ridge.Auto };
        Assert.Equal(0, A.Solve(Exact, auto).Ridge);
        Assert.Equal(0, (0 * A).Solve(B, auto).Ridge);

        // The search ends six decades above σmax² = 9.
        Assert.InRange(A.Solve(B - (A * Oracle.LeastSquares(A, B)), auto).Ridge, 9e6 / 2, 9e6 * 2);
    }

    [Fact]
    public void The_largest_ridge_that_passes_a_test_is_found_from_the_least_on()
    {
        Expect.Close(0.37, Path.Largest(0, lambda => lambda <= 0.37), 1e-5);
        Expect.Close(1e-12, Path.Largest(0, lambda => lambda <= 1e-12), 1e-5);
        Assert.Equal(2, Path.Largest(2, lambda => lambda <= 0.37));
        Assert.Equal(0, Path.Largest(0, _ => false));

        var ofZero = new RidgePath(0 * A, B, 0);
        Assert.Equal((2.0, 1.0), (ofZero.Largest(2, _ => true), ofZero.Condition));
    }

    [Theory]
    [InlineData(1e100, 1)]
    [InlineData(1e-100, 1e-120)]
    [InlineData(1, 1e120)]
    public void A_ridge_follows_the_square_of_the_scale_of_A(double scaleOfA, double scaleOfB)
    {
        (Ridge Plain, Ridge Scaled)[] rules =
        [
            (0.3, 0.3 * scaleOfA * scaleOfA),
            (Ridge.Auto, Ridge.Auto),
            (Ridge.FromNoise(0.05), Ridge.FromNoise(0.05 * scaleOfB)),
        ];
        Assert.All(rules, rule =>
        {
            SolveResult plain = A.Solve(B, new SolveOptions { Ridge = rule.Plain });
            SolveResult scaled = (scaleOfA * A).Solve(scaleOfB * B, new SolveOptions { Ridge = rule.Scaled });
            Expect.Close(plain.Ridge * scaleOfA * scaleOfA, scaled.Ridge, 1e-4);
            Expect.Close(RidgeSolution(A, B, plain.Ridge), scaleOfA / scaleOfB * scaled.Solution, 1e-4);
            Assert.DoesNotContain(scaled.Notes, note => note.Contains("cannot hold", StringComparison.Ordinal));
        });

        SolveOptions given = Methods.StaySparse with { Ridge = rules[0].Scaled };
        Assert.All<ITensorOperator>([SparseTensor3.FromDense(scaleOfA * A), new Hidden(scaleOfA * A)], a =>
            Expect.Close(RidgeSolution(A, B, 0.3), scaleOfA / scaleOfB * new Cgls().Solve(a, scaleOfB * B, given).Solution, 1e-5)
        );
    }

    [Theory]
    [InlineData(1e200, double.MaxValue)]
    [InlineData(1e-200, double.Epsilon)]
    public void A_ridge_that_no_double_holds_is_used_and_noted(double scale, double reported)
    {
        var auto = new SolveOptions { Ridge = Ridge.Auto };
        SolveResult result = new DirectSolver().Solve(scale * A, B, auto);
        Expect.Close(A.Solve(B, auto).Solution, scale * result.Solution, 1e-4);
        Assert.Equal(reported, result.Ridge);
        Assert.Contains(result.Notes, note => note.Contains("a double cannot hold", StringComparison.Ordinal));
    }

    [Fact]
    public void A_ridge_that_dwarfs_A_sets_the_scale() =>
        Expect.Close(1e-300 * A.MultiplyTransposed(B), (1e-100 * A).Solve(B, new SolveOptions { Ridge = 1e200 }).Solution, 1e-9);

    [Fact]
    public void An_unasked_ridge_needs_both_a_poor_condition_and_a_change_in_X()
    {
        static Ridge Chosen(Tensor3 a, Tensor3 b) => new Problem(a, b, SolveOptions.Default).Ridge.ChooseIfNeeded();
        Expect.Close(A.Solve(B, new SolveOptions { Ridge = Ridge.Auto }).Ridge, Chosen(A, B).Value);
        Assert.Equal(Ridge.None, Chosen(A, Exact + (1e-4 * (B - Exact))));
        Assert.Equal(Ridge.None, Chosen(new RandomSystem(14, 8, 4) { Condition = 25 }.A, B));
    }

    [Fact]
    public void A_given_ridge_outranks_the_noise_in_a_direct_solve() =>
        Assert.Equal(0.3, new DirectSolver().Solve(A, B, new SolveOptions { Ridge = 0.3, Noise = 0.05 }).Ridge);

    [Theory]
    [InlineData(6, 3, 0)]
    [InlineData(6, 3, 0.5)]
    [InlineData(3, 6, 0.5)]
    public void Kept_factors_solve_for_another_B_of_any_scale(int rows, int columns, double ridge)
    {
        Tensor3 a = Tensor3.Random(rows, columns, 3, 1);
        Tensor3 other = Tensor3.Random(rows, 2, 3, 2);
        var problem = new Problem(a, Tensor3.Random(rows, 2, 3, 3), new SolveOptions { Ridge = ridge });
        var factored = new FactoredSystem(problem.Scaled, problem.Builder);
        Tensor3 expected = RidgeSolution(a, other, ridge);
        Assert.All([1, 1e200], scale => Expect.Close(expected, factored.Solve(scale * other) / scale, 1e-9));
        Expect.Refused<ArgumentException>(() => factored.Solve(double.NaN * other), "B[0, 0, 0]");
    }

    [Fact]
    public void A_ridge_says_what_it_is_and_refuses_what_it_cannot_be()
    {
        Ridge[] ridges = [Ridge.None, 0.25, Ridge.Auto, Ridge.FromNoise(0.5)];
        Assert.Equal(["0", "0.25", "auto", "from noise 0.5"], ridges.Select(ridge => ridge.ToString()));
        Assert.Equal(Ridge.Of(144), Ridge.OfDamping(12));
        Assert.Equal(1e200, Ridge.OfDamping(1e200).Damping);
        Expect.Refused<ArgumentException>(() => Ridge.Of(-1), "The ridge must be");
        Expect.Refused<ArgumentException>(() => Ridge.FromNoise(double.NaN), "The noise deviation must be");
        Expect.Refused<NotSupportedException>(
            () => new Cgls().Solve(new Hidden(A), B, new SolveOptions { Ridge = Ridge.Auto }),
            "A ridge from the data needs",
            "Use Cgls"
        );

        var huge = new SparseTensor3(200_000, 20_000, 8, [(0, 0, 0, 1)]);
        var problem = new Problem(huge, new Tensor3(200_000, 1, 8), new SolveOptions { Ridge = Ridge.Auto });
        Expect.Refused<InsufficientMemoryException>(() => _ = problem.Ridge.Damping, "dense 200000×20000×8", "give the noise");
        Expect.Refused<InsufficientMemoryException>(() => problem.Ridge.ChooseIfNeeded(), "Give the ridge.");
    }

    private static Tensor3 RidgeSolution(Tensor3 a, Tensor3 b, double lambda)
    {
        Matrix<double> m = Oracle.Bcirc(a);
        Matrix<double> normal = m.TransposeThisAndMultiply(m) + (lambda * Matrix<double>.Build.DenseIdentity(m.ColumnCount));
        return Tensor3.Fold(normal.Solve(m.TransposeThisAndMultiply(b.Unfold())), a.Depth);
    }
}
