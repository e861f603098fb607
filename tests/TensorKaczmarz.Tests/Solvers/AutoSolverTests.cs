using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.Tests.Solvers;

public sealed class AutoSolverTests
{
    [Fact]
    public void A_small_sparse_system_is_solved_directly() => Assert.Equal("direct", Solve(30, tolerance: 1e-6).Method);

    [Fact]
    public void A_sparse_system_that_cgls_solves_quickly_is_not_factored() => Assert.Equal("cgls", Solve(1200, tolerance: 1e-11).Method);

    [Theory]
    [InlineData(false, "direct")]
    [InlineData(true, "cgls")]
    public void Where_cgls_is_slow_it_gives_way_to_Cholesky_but_not_to_the_slower_route(bool singular, string method)
    {
        // Differences along a chain take CGLS as many iterations as it has links. Pinning one end gives them full rank.
        const int Size = 1100;
        var links = Enumerable.Range(1, Size - 1).SelectMany(i => new[] { (i, i - 1, 0, -1.0), (i, i, 0, 1.0) });
        var a = new SparseTensor3(Size, Size, 1, singular ? links : links.Append((0, 0, 0, 1.0)));
        Tensor3 x = Tensor3.Random(Size, 16, 1, 1);
        double[] means = [.. Enumerable.Range(0, 16).Select(k => singular ? x.LateralSlice(k).Values.Average() : 0)];
        Tensor3 smallest = Tensor3.Create(Size, 16, 1, (i, k, _) => x[i, k, 0] - means[k]);

        SolveResult result = a.Solve(a * x);

        Assert.Equal(method, result.Method);
        Expect.Close(smallest, result.Solution, 1e-6);
    }

    [Fact]
    public void A_very_tall_consistent_system_is_solved_from_a_sample_of_its_slices()
    {
        Tensor3 a = Tensor3.Random(4200, 128, 2, 1);
        Tensor3 x = Tensor3.Random(128, 2, 2, 2);

        SolveResult result = a.Solve(a * x);

        Assert.Equal(("sampled", true), (result.Method, result.Converged));
        Expect.Close(x, result.Solution, 1e-13);
    }

    [Fact]
    public void One_slice_that_disagrees_in_one_small_right_hand_side_rules_the_sample_out()
    {
        Tensor3 a = Tensor3.Random(4200, 128, 1, 1);
        Tensor3 b = a * Tensor3.Random(128, 1, 1, 2).Beside(1e-20 * Tensor3.Random(128, 1, 1, 3));
        b[4199, 1, 0] *= 1.001;
        Assert.Equal("direct", a.Solve(b).Method);
    }

    [Fact]
    public void A_column_that_the_sample_misses_rules_it_out()
    {
        Tensor3 dense = Tensor3.Random(4200, 128, 1, 1);
        Tensor3 a = Tensor3.Create(4200, 128, 1, (i, j, _) => j > 0 || i == 4199 ? dense[i, j, 0] : 0);
        Tensor3 x = Tensor3.Random(128, 1, 1, 2);
        Expect.Close(x, a.Solve(a * x).Solution, 1e-10);
    }

    [Fact]
    public void Where_cgls_stalls_it_factors_if_it_can()
    {
        SolveResult result = Solve(2600, tolerance: 1e-30);
        Assert.Equal(("direct", true), (result.Method, result.Converged));
        Assert.Contains("cgls stalled", Assert.Single(result.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void Where_it_cannot_it_still_claims_no_convergence() => Assert.False(Solve(30_000, tolerance: 1e-30).Converged);

    [Fact]
    public void The_iterations_of_both_methods_are_counted()
    {
        List<int> measuredAt = [];
        SolveResult result = Solve(30_000, tolerance: 1e-30, (iteration, _) => measuredAt.Add(iteration));
        Assert.Contains(result.Notes, note => note.Contains("cgls stalled", StringComparison.Ordinal));
        Assert.Equal(measuredAt.Order().Distinct(), measuredAt);
        Assert.Equal(measuredAt[^1], result.Iterations);
    }

    [Fact]
    public void A_second_method_takes_over_the_ridge_of_the_first()
    {
        var options = new SolveOptions { Ridge = Ridge.Auto };
        var problem = new Problem(Tensor3.Random(9, 3, 2, 1), Tensor3.Random(9, 1, 2, 2), options);
        Assert.Same(problem.Ridge, problem.With(options with { MaxIterations = 1 }).Ridge);
    }

    // A is 3·I plus a cyclic shift of its rows, so X is known at any size.
    private static SolveResult Solve(int size, double tolerance, Action<int, double>? onProgress = null)
    {
        var a = new SparseTensor3(
            size,
            size,
            1,
            Enumerable.Range(0, 2 * size).Select(at => (at / 2, (at + 1) / 2 % size, 0, at % 2 == 0 ? 3.0 : 1))
        );
        Tensor3 x = Tensor3.Random(size, 1, 1, 1);
        SolveResult result = a.Solve(a * x, new SolveOptions { Tolerance = tolerance, OnProgress = onProgress });
        Expect.Close(x, result.Solution, 1e-10);
        return result;
    }
}
