using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.Tests.Solvers;

public sealed class AutoSolverTests
{
    [Fact]
    public void A_small_sparse_system_is_solved_directly() => Assert.Equal("direct", Solve(30, tolerance: 1e-6).Method);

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
