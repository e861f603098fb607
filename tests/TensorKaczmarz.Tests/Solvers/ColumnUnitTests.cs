using FsCheck;
using static TensorKaczmarz.Tests.Oracle;

namespace TensorKaczmarz.Tests.Solvers;

/// <summary>The unit of a column decides nothing, and lost rank is always reported.</summary>
public sealed class ColumnUnitTests
{
    [Seeded(MaxTest = 60)]
    public void With_full_column_rank_the_default_answer_does_not_depend_on_the_units(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int columns = random.Next(1, 7);
        int depth = random.Next(1, 6);
        int decades = random.GetItems([3, 9, 20, 100], 1)[0];
        Tensor3 a = Tensor3.Random(columns + random.Next(0, 9), columns, depth, random.Next());
        Tensor3 b = Tensor3.Random(a.Rows, 2, depth, random.Next());
        double[] units = [.. Enumerable.Range(0, columns).Select(_ => Math.Pow(10, decades * (random.NextDouble() - 0.5)))];

        SolveResult result = InUnits(a, units).Solve(b);

        Expect.Close(LeastSquares(a, b), TimesRows(result.Solution, units), 1e-8);
        Assert.DoesNotContain(result.Notes, SpeaksOfRank);
    }

    [Fact]
    public void A_line_through_Unix_times_is_found()
    {
        Tensor3 a = Tensor3.Create(200, 2, 1, (i, j, _) => j == 0 ? 1.7e9 + (60 * i) : 1);
        Tensor3 b = Tensor3.Create(200, 1, 1, (i, _, _) => 20 + (0.01 * i));

        SolveResult result = a.Solve(b);

        Expect.Close(b, a * result.Solution, 1e-9);
        Assert.Empty(result.Notes);
    }

    [Fact]
    public void No_method_claims_to_have_converged_without_the_small_column()
    {
        Tensor3 a = Tensor3.Create(200, 2, 1, (i, j, _) => j == 0 ? 1.7e9 + (6 * i) : 1);
        Tensor3 b = Tensor3.Create(200, 1, 1, (i, _, _) => 20 + (0.01 * i));
        var options = new SolveOptions { MaxIterations = 1500 };

        IEnumerable<SolveResult> converged = Methods
            .All()
            .Select(method => method.Solve(a, b, options))
            .Where(one => one.Converged);

        Assert.All(converged, result => Expect.Close(b, a * result.Solution, 1e-4, what: result.Method));
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e12)]
    public void Sparse_and_matrix_free_columns_may_have_any_unit(double spread)
    {
        Tensor3 a = Tensor3.Random(90, 12, 3, 1);
        Tensor3 b = Tensor3.Random(90, 2, 3, 2);
        double[] units = [.. Enumerable.Range(0, 12).Select(j => Math.Pow(spread, j / 11.0))];
        Tensor3 scaled = InUnits(a, units);

        Assert.All<ITensorOperator>([SparseTensor3.FromDense(scaled), new Hidden(scaled)], form =>
        {
            SolveResult result = new Cgls().Solve(form, b, Methods.StaySparse);
            Assert.True(result.Converged, result.ToString());
            Expect.Close(LeastSquares(a, b), TimesRows(result.Solution, units), 1e-5);
        });
    }

    [Fact]
    public void Every_method_reports_lost_rank_and_only_that()
    {
        Tensor3 full = Tensor3.Random(12, 4, 3, 1);
        Tensor3 deficient = full * Tensor3.Random(4, 6, 3, 2);
        Tensor3 b = Tensor3.Random(12, 1, 3, 3);

        Assert.All(Methods.All(), method =>
        {
            Assert.Contains(method.Solve(deficient, b).Notes, SpeaksOfRank);
            Assert.Contains(method.Solve(SparseTensor3.FromDense(deficient), b, Methods.StaySparse).Notes, SpeaksOfRank);
            Assert.DoesNotContain(method.Solve(full, b).Notes, SpeaksOfRank);
            Assert.DoesNotContain(method.Solve(SparseTensor3.FromDense(full), b, Methods.StaySparse).Notes, SpeaksOfRank);
            Assert.DoesNotContain(method.Solve(full.Transpose(), b[..4, .., ..]).Notes, SpeaksOfRank);
        });
        Assert.Contains("as low as 4 rather than 6, in 3 of 3", deficient.Solve(b).Notes[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Dependent_columns_in_mixed_units_still_give_the_smallest_X()
    {
        Tensor3 a = InUnits(Tensor3.Random(9, 2, 4, 1) * Tensor3.Random(2, 4, 4, 2), [1, 1e2, 1e4, 1e-3]);
        Tensor3 b = Tensor3.Random(9, 1, 4, 3);
        Expect.Close(LeastSquares(a, b), a.Solve(b).Solution, 1e-8);
    }

    [Fact]
    public void A_small_column_is_not_lost_beside_dependent_ones()
    {
        // Unix time, a constant, and two indicators that add up to it.
        Tensor3 a = Tensor3.Create(200, 4, 1, (i, j, _) => ((double[])[1.7e9 + (60 * i), 1, i % 2, 1 - (i % 2)])[j]);
        Tensor3 b = Tensor3.Create(200, 1, 1, (i, _, _) => 20 + (0.01 * i) + (i % 2));

        SolveResult result = a.Solve(b);

        Expect.Close(b, a * result.Solution, 1e-9);
        Assert.Contains("rank 3 rather than 4", result.Notes[0], StringComparison.Ordinal);
        Assert.Contains("scaled to one size", result.Notes[1], StringComparison.Ordinal);
    }

    [Fact]
    public void A_tiny_ridge_on_a_wide_system_keeps_its_meaning()
    {
        Tensor3 a = Tensor3.Random(4, 2, 3, 1) * Tensor3.Random(2, 7, 3, 2);
        Tensor3 b = Tensor3.Random(4, 1, 3, 3);
        Expect.Close(LeastSquares(a, b), a.Solve(b, new SolveOptions { Ridge = 1e-40 }).Solution, 1e-8);
    }

    [Fact]
    public void A_column_that_may_be_round_off_is_named()
    {
        Tensor3 waves = Tensor3.Create(1000, 2, 1, (t, j, _) => j == 0 ? Math.Cos(Math.PI * t) : Math.Sin(Math.PI * t));
        SolveResult result = waves.Solve(Tensor3.Random(1000, 1, 1, 2));
        Assert.StartsWith("Column 1 of A", Assert.Single(result.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void A_column_of_zeros_is_lost_rank_and_no_suspect()
    {
        SolveResult result = InUnits(Tensor3.Random(9, 3, 1, 1), [1, 0, 1e-4]).Solve(Tensor3.Random(9, 1, 1, 2));
        Assert.StartsWith("A has rank 2 rather than 3", Assert.Single(result.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void An_X_beyond_double_precision_is_refused()
    {
        Tensor3 a = InUnits(Tensor3.Random(9, 2, 1, 1), [1, 1e-300]);
        Assert.Throws<OverflowException>(() => a.Solve(1e20 * Tensor3.Random(9, 1, 1, 2)));
    }

    private static bool SpeaksOfRank(string note) => note.Contains("of many solutions", StringComparison.Ordinal);

    private static Tensor3 InUnits(Tensor3 a, double[] units) =>
        Tensor3.Create(a.Rows, a.Columns, a.Depth, (i, j, k) => a[i, j, k] * units[j]);

    private static Tensor3 TimesRows(Tensor3 x, double[] units) =>
        Tensor3.Create(x.Rows, x.Columns, x.Depth, (i, j, k) => x[i, j, k] * units[i]);
}
