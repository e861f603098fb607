using FsCheck;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Tests.Solvers;

public sealed class AcceleratedTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void It_takes_an_eighth_of_the_iterations_on_a_nearly_square_system(int sides)
    {
        Tensor3 a = Tensor3.Random(100, 80, 6, 11);
        Tensor3 b = Tensor3.Random(100, sides, 6, 12);
        var options = new SolveOptions { Reference = a.Solve(b).Solution, Tolerance = 1e-5 };

        SolveResult accelerated = new Accelerated().Solve(a, b, options);
        SolveResult plain = new Tgdbek().Solve(a, b, options with { MaxIterations = 8 * accelerated.Iterations });

        Assert.Equal((true, false), (accelerated.Converged, plain.Converged));
    }

    [Fact]
    public void A_few_kept_steps_help_and_all_of_them_help_more()
    {
        Tensor3 a = Tensor3.Random(50, 40, 3, 1);
        Tensor3 b = Tensor3.Random(50, 1, 3, 2);
        var options = new SolveOptions { Reference = a.Solve(b).Solution };
        int Iterations(Solver solver) => solver.Solve(a, b, options).Iterations;

        int few = Iterations(new Accelerated { KeptSteps = 8 });

        Assert.InRange(few, Iterations(new Accelerated()) + 1, Iterations(new Tgdbek()) / 3);
    }

    // Each iteration adds a direction for each right-hand side, so the rank bounds the run, however ill-conditioned A is.
    [Seeded(MaxTest = 30)]
    public void A_run_ends_within_about_the_rank_at_the_smallest_X(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int depth = random.Next(1, 5);
        int rank = random.Next(2, 16);
        Tensor3 left = Oracle.ScaledColumns(Tensor3.Random(rank + random.Next(12), rank, depth, random.Next()), 100);
        Tensor3 a = left * Tensor3.Random(rank, rank + random.Next(12), depth, random.Next());
        Tensor3 b = Tensor3.Random(a.Rows, random.Next(1, 4), depth, random.Next());
        SolveOptions options = Methods.StaySparse with { Reference = Oracle.LeastSquares(a, b), MaxIterations = (2 * rank) + 8 };

        Assert.All<ITensorOperator>([a, SparseTensor3.FromDense(a)], form =>
        {
            SolveResult result = new Accelerated { Eta = 0.9 }.Solve(form, b, options);
            Assert.True(result.Converged, result.ToString());
        });
    }

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public void Running_on_past_the_solution_lets_nothing_into_the_null_space(int? keptSteps)
    {
        Tensor3 a = Tensor3.Random(30, 12, 4, 1) * Tensor3.Random(12, 25, 4, 2);
        Tensor3 b = Tensor3.Random(30, 2, 4, 3);
        SolveOptions options = Methods.StaySparse with { Tolerance = 0, MaxIterations = 600 };

        Assert.All<ITensorOperator>([a, SparseTensor3.FromDense(a)], form =>
            Expect.Close(
                Oracle.LeastSquares(a, b), new Accelerated { KeptSteps = keptSteps }.Solve(form, b, options).Solution, 1e-10
            )
        );
    }

    [DataTheory]
    [InlineData("illc1033")]
    [InlineData("illc1850")]
    public void It_converges_on_an_ill_conditioned_matrix_at_a_fixed_eta(string name)
    {
        SparseTensor3 a = MatrixMarket.Read(Places.Data($"suitesparse/{name}.mtx"));
        Tensor3 b = TensorFile.Read(Places.Data($"suitesparse/{name}_rhs1.mtx")).Dense;

        SolveResult result = new Accelerated { WidenOnStall = false }.Solve(a, b, new SolveOptions { MaxIterations = 3000 });

        Assert.True(result.Converged, result.ToString());
        Expect.Close(new DirectSolver().Solve(a, b).Solution, result.Solution, 1e-6);
    }

    [Fact]
    public void Bad_settings_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new Accelerated { KeptSteps = 0 });
        Assert.Throws<ArgumentOutOfRangeException>(() => new Accelerated { Eta = 0 });
    }
}
