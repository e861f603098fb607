using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.Tests.Solvers;

/// <summary>Which blocks the shipped rules pick, and how η changes during a run.</summary>
public sealed class BlockChoiceTests
{
    private static readonly Tensor3 A = Oracle.ScaledColumns(Tensor3.Random(60, 24, 2, 1), 3);
    private static readonly Tensor3 B = Tensor3.Random(60, 1, 2, 2);

    [Fact]
    public void Averaged_takes_the_greedy_blocks_of_its_eta()
    {
        Iteration first = new Averaged { Eta = 0.3 }.Iterate(A, B).First();
        Assert.Equal(Reaching(Scores(A.Transpose(), A.MultiplyTransposed(B)), 0.3), first.ColumnBlock);
        Assert.Equal(Reaching(Scores(A, B - first.Z), 0.3), first.RowBlock);
        Assert.Equal(0.3, first.Eta);
    }

    [Fact]
    public void Tregbk_does_not_divide_by_the_norms()
    {
        Iteration first = new Tregbk { Delta = 0.2, BlockSize = 4 }.Iterate(A, B).First();
        Assert.Equal(Reaching(SquaredNorms(A.MultiplyTransposed(B)), 0.2), first.ColumnBlock);
        Assert.Equal(4, first.RowBlock.Count);
    }

    [Fact]
    public void An_adaptive_projection_takes_the_whole_system_if_that_can_be_factored()
    {
        Iteration only = Assert.Single(new Tgdbek { AdaptEta = true }.Iterate(A, B));
        Assert.Equal((0.0, 24, 60), (only.Eta, only.ColumnBlock.Count, only.RowBlock.Count));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void An_adaptive_eta_promises_the_most_progress_for_its_cost(int seed)
    {
        Tensor3 b = Tensor3.Random(60, 1, 2, seed);
        Iteration[] run = [.. new Averaged { AdaptEta = true }.Iterate(A, b).Take(12)];
        Assert.Equal(1.0 / 256, run[0].Eta);
        (Tensor3 x, Tensor3 z) = (0 * run[0].X, b);
        foreach ((Iteration step, Iteration next) in run.Zip(run[1..]))
        {
            double[][] sides = [Scores(A.Transpose(), A.MultiplyTransposed(z)), Scores(A, b - step.Z - (A * x))];
            Assert.Equal(BestEta(sides, leftover: 0.25, sweeps: 3), next.Eta);
            (x, z) = (step.X, step.Z);
        }
    }

    [Theory]
    [InlineData(1, 0.5)]
    [InlineData(0.7, 0.5)]
    [InlineData(0.3, 0.25)]
    [InlineData(0.1, 0.0625)]
    public void An_adaptive_eta_goes_just_low_enough_to_take_a_residual_that_is_spread(double others, double expected)
    {
        // One slice scores 1, and the 29 others share a lower score.
        Tensor3 b = Tensor3.Create(30, 1, 1, (i, _, _) => i == 0 ? 1 : Math.Sqrt(others));
        double eta = double.NaN;
        var measuring = new BlockRule("measuring", state =>
        {
            state.Columns.Scores();
            state.Columns.Project([.. Enumerable.Range(0, 30)]);
            state.Rows.Scores();
            eta = AdaptiveEta.Choose(state.Columns, state.Rows, projects: false, iteration: 1);
        });
        measuring.Solve(Tensor3.Identity(30, 1), b, new SolveOptions { MaxIterations = 1 });
        Assert.Equal(expected, eta);
    }

    [Fact]
    public void A_first_stall_divides_eta_by_eight_and_a_second_takes_everything()
    {
        var hard = new RandomSystem(30, 12, 1) { Condition = 1e6 };
        Iteration[] run = [.. new Tgdbek { Eta = 1 }.Iterate(hard.A, hard.B)];
        Assert.Equal([1, 0.125, 0], run.Select(step => step.Eta!.Value).Distinct());
        int first = run.First(step => step.Eta < 1).Number;
        string note = $"Progress stalled, so from iteration {first} on η was lowered, in the end to 0.";
        Assert.Equal([note], run[^1].Result!.Notes);
    }

    [Fact]
    public void Only_exact_projections_on_both_whole_sides_show_at_once_that_no_more_can_be_had()
    {
        int[] all = [.. Enumerable.Range(0, 8)];
        var system = new RandomSystem(8, 8, 2) { Condition = 10, ZeroSlices = true };
        var unreachable = new SolveOptions { Tolerance = 1e-30, MaxIterations = 80 };
        StopReason Ending(Action<SliceSet> columnStep, Action<SliceSet> rowStep) =>
            new BlockRule("whole", state =>
            {
                columnStep(state.Columns);
                rowStep(state.Rows);
            })
                .Solve(system.A, system.B, unreachable)
                .StopReason;

        void Whole(SliceSet slices) => slices.Project(all);
        Assert.Equal(StopReason.Stalled, Ending(Whole, Whole));
        Assert.Equal(StopReason.IterationLimit, Ending(Whole, rows => rows.Average(all)));
        Assert.Equal(StopReason.IterationLimit, Ending(columns => columns.Project([0]), Whole));
        Assert.Equal(StopReason.IterationLimit, Ending(Whole, _ => { }));
    }

    private static double BestEta(double[][] sides, double leftover, double sweeps) =>
        Enumerable.Range(1, 14).Select(rung => Math.Pow(0.5, rung)).MaxBy(eta =>
        {
            double scoreShare = sides.Average(scores => Reaching(scores, eta).Sum(i => scores[i]) / scores.Sum());
            double sliceShare = sides.Average(scores => Reaching(scores, eta).Length / (double)scores.Length);
            return -Math.Log(1 - (scoreShare * (1 - leftover))) / (1 + (sweeps * sliceShare));
        });

    private static double[] SquaredNorms(Tensor3 slices) =>
        [.. Enumerable.Range(0, slices.Rows).Select(i => Math.Pow(slices.HorizontalSlice(i).FrobeniusNorm(), 2))];

    private static double[] Scores(Tensor3 slices, Tensor3 residuals) =>
        [.. SquaredNorms(residuals).Zip(SquaredNorms(slices), (residual, norm) => residual / norm)];

    private static int[] Reaching(double[] scores, double share) =>
        [.. Enumerable.Range(0, scores.Length).Where(i => scores[i] >= share * scores.Max())];
}
