namespace TensorKaczmarz.Tests.Solvers;

public sealed class OnlineSolverTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 50)]
    [InlineData(1e120, 0)]
    public void A_tall_sparse_A_gives_what_a_direct_solve_of_its_dense_form_does(double scale, double ridge)
    {
        var random = new Random(1);
        var entries = Enumerable.Range(0, 9000).Select(at => (at / 3, random.Next(12), at % 3, scale * random.NextDouble()));
        var a = new SparseTensor3(3000, 12, 3, entries);
        Tensor3 b = Tensor3.Random(3000, 2, 3, 2);
        var options = new SolveOptions { Ridge = ridge };

        SolveResult result = new OnlineSolver().Solve(a, b, options);

        Expect.Close(new DirectSolver().Solve(a.ToDense(), b, options).Solution, result.Solution, 1e-10);
        Assert.Empty(result.Notes);
    }
}
