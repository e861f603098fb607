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

    // A is 3·I plus a cyclic shift of its rows, so X is known at any size.
    private static SolveResult Solve(int size, double tolerance)
    {
        var a = new SparseTensor3(
            size,
            size,
            1,
            Enumerable.Range(0, 2 * size).Select(at => (at / 2, (at + 1) / 2 % size, 0, at % 2 == 0 ? 3.0 : 1))
        );
        Tensor3 x = Tensor3.Random(size, 1, 1, 1);
        SolveResult result = a.Solve(a * x, new SolveOptions { Tolerance = tolerance });
        Expect.Close(x, result.Solution, 1e-10);
        return result;
    }
}
