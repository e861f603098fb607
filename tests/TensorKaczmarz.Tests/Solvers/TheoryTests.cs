using static TensorKaczmarz.Tests.Oracle;

namespace TensorKaczmarz.Tests.Solvers;

/// <summary>The paper's constants, on systems small enough to work out by hand.</summary>
public sealed class TheoryTests
{
    // X* = [3; 2] and B⊥ = [0; 0; 7].
    private static readonly Tensor3 A = Matrix(3, 2, 0, 0, 5, 0, 0);
    private static readonly Tensor3 B = Matrix(3, 6, 10, 7);
    private static readonly Tgdbek Greediest = new() { Eta = 1 };
    private static readonly SolveOptions TwoSteps = new() { Tolerance = 0, MaxIterations = 2 };

    [Fact]
    public void The_bound_has_the_papers_five_constants() =>
        Assert.All<ITensorOperator>([A, SparseTensor3.FromDense(A)], a =>
        {
            // Z loses its larger part first, so the run takes row 1, with 4 of the 13 in ‖X*‖², and then row 0.
            ConvergenceBound bound = Theory.Bound(Greediest.Iterate(a, B, TwoSteps));
            Expect.Close(1 - (4.0 / 13), bound.Alpha);
            Expect.Close(1 - (4.0 / 29), bound.Beta);
            Expect.Close(1.0 / 4, bound.Gamma);
            Expect.Close(13, bound.SquaredStartError);
            Expect.Close(136, bound.SquaredRangePart);
        });

    [Fact]
    public void Given_blocks_and_a_given_eta_replace_those_of_the_run()
    {
        ConvergenceBound bound = Theory.Bound(Greediest.Iterate(A, B, TwoSteps), new BlockGeometry(0.5, 3), eta: 0.25);
        Expect.Close(1 - (2.0 / 13), bound.Alpha);
        Expect.Close(1 - (1.0 / 29), bound.Beta);
        Expect.Close(1.0 / 9, bound.Gamma);
    }

    [Fact]
    public void Beta_takes_the_least_eta_of_a_run()
    {
        Tensor3 a = Tensor3.Random(30, 8, 2, 1);
        Iteration[] run = [.. new Averaged { AdaptEta = true }.Iterate(a, Tensor3.Random(30, 1, 2, 2)).Take(4)];
        Assert.NotEqual(run[0].Eta, run[1].Eta);
        Assert.Equal(Theory.ContractionFactor(a, run.Min(step => step.Eta!.Value)), Theory.Bound(run).Beta);
    }

    [Fact]
    public void Beta_runs_over_the_whole_range_of_eta()
    {
        Assert.Equal(1, Theory.ContractionFactor(A, 0));
        Assert.Equal(0, Theory.ContractionFactor(0 * A, 0.5));
        Assert.All([-0.1, 1.1], eta =>
            Expect.Refused<ArgumentException>(() => Theory.ContractionFactor(A, eta), "eta must be from 0 to 1")
        );
    }

    [Fact]
    public void Theta_ignores_the_steps_after_the_error_is_round_off_and_counts_an_idle_one()
    {
        Tensor3 a = Tensor3.Random(6, 3, 2, 1);
        Tensor3 b = 1e9 * Tensor3.Random(6, 1, 2, 2);
        Iteration[] Run(int wholeStep) =>
            [
                .. new BlockRule("one whole step", state =>
                {
                    state.Columns.Project([0, 1, 2]);
                    state.Rows.Project(state.Index == wholeStep ? [0, 1, 2, 3, 4, 5] : []);
                }).Iterate(a, b, TwoSteps),
            ];
        Expect.Close(1, Theory.Theta(Run(wholeStep: 0)));
        Assert.Equal(0, Theory.Theta(Run(wholeStep: 1)));
        Assert.Equal(Theory.UsedBlocks(Run(wholeStep: 0)), Theory.UsedBlocks(Run(wholeStep: 1)));
    }

    [Fact]
    public void Block_geometry_is_that_of_the_worst_block()
    {
        // Rows 0 and 2 together are the worst conditioned, and row 2 alone is the smallest.
        BlockGeometry all = Theory.AllBlocks(Matrix(3, 8, 0, 0, 0, 4, 0, 0, 0, 2));
        Expect.Close(1.0 / 16, all.Kappa);
        Expect.Close(2, all.MinSingularValue);
        Assert.Equal(new BlockGeometry(1, 2), Theory.UsedBlocks(Greediest.Iterate(A, B, TwoSteps)));
        Assert.Equal(new BlockGeometry(1, 5), BlockGeometry.Over(A, [[2], [1]]));
        Expect.Refused<ArgumentException>(() => Theory.AllBlocks(0 * A), "Every block is zero");
    }

    [Fact]
    public void Too_many_subsets_are_refused_but_zero_rows_do_not_count()
    {
        Expect.Refused<NotSupportedException>(() => Theory.AllBlocks(Tensor3.Random(17, 1, 1, 1)), "2^17", "16 rows");
        Expect.Refused<NotSupportedException>(() => Theory.AllBlocks(Tensor3.Random(14, 1000, 1, 1)), "large slices");
        Assert.Equal(new BlockGeometry(1, 3), Theory.AllBlocks(new Tensor3(40, 1, 1) { [7, 0, 0] = 3 }));
    }

    [Theory]
    [InlineData(0.9, 0.4)]
    [InlineData(0.4, 0.9)]
    [InlineData(0.8, 0.8000001)]
    [InlineData(0.8, 0.800000000000001)]
    [InlineData(0.8, 0.8001)]
    [InlineData(0, 0)]
    public void The_bound_solves_the_theorems_recurrence(double alpha, double beta)
    {
        var bound = new ConvergenceBound(alpha, beta, Gamma: 3, SquaredStartError: 5, SquaredRangePart: 7);
        double error = 5;
        for (int k = 0; k <= 20; k++)
        {
            Expect.Close(error, bound.SquaredErrorAfter(k), 1e-10);
            error = (alpha * error) + (3 * Math.Pow(beta, k + 1) * 7);
        }

        Assert.Throws<ArgumentOutOfRangeException>(() => bound.SquaredErrorAfter(-1));
    }

    [Fact]
    public void A_run_that_the_theory_does_not_cover_is_refused()
    {
        Iteration[] Run(SolveOptions options) => [.. Greediest.Iterate(A, B, options)];
        Iteration[] run = Run(TwoSteps);
        Assert.All<Iteration[]>([[], run[1..], [run[1], run[0]], [run[0], Run(TwoSteps)[1]]], broken =>
            Expect.Refused<ArgumentException>(() => Theory.Theta(broken), "one solve's iterations in order")
        );
        Assert.All([TwoSteps with { Ridge = 1 }, TwoSteps with { Start = Matrix(2, 1, 1) }], options =>
            Expect.Refused<ArgumentException>(() => Theory.Theta(Run(options)), "start from zero and have no ridge")
        );
        Expect.Refused<ArgumentException>(() => Theory.Bound(new Trek().Iterate(A, B, TwoSteps)), "no η of its own");
        Expect.Refused<NotSupportedException>(() => Theory.Theta(new Cgls().Iterate(new Hidden(A), B)), "The theory needs");
    }
}
