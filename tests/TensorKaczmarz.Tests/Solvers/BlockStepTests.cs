namespace TensorKaczmarz.Tests.Solvers;

/// <summary>What a block rule sees and does, against its formula, on each form of A: tall, wide and sparse.</summary>
public sealed class BlockStepTests
{
    private static readonly int[] Block = [0, 2, 3];

    public static TheoryData<int, int, bool> Forms => new() { { 7, 5, false }, { 5, 7, false }, { 7, 5, true } };

    [Theory]
    [MemberData(nameof(Forms))]
    public void Norms_residuals_and_scores_follow_the_steps(int rows, int columns, bool sparse)
    {
        var system = new RandomSystem(rows, columns, 4) { RightHandSides = 2, Condition = 5, ZeroSlices = true };
        (Tensor3 a, Tensor3 b, Tensor3 start) = (system.A, system.B, system.X);
        Tensor3 z = b - (a * start);
        Tensor3 zAfter = z - (a.SelectColumns(Block) * Oracle.LeastSquares(a.SelectColumns(Block), z));
        Iteration step = OneStep(a, b, sparse, start, state =>
        {
            RequireMeasures(state.Columns, a.Transpose(), a.MultiplyTransposed(z));
            state.Rows.Scores();
            state.Columns.Project([3, 1, 0, 2, 2]);
            state.Rows.Project([0]);
        });
        Tensor3 residual = z - zAfter;
        Assert.Equal(Block, step.ColumnBlock);
        Expect.Close(zAfter, step.Z);
        Expect.Close(start + Oracle.LeastSquares(a.SelectRows([0]), residual.SelectRows([0])), step.X);

        OneStep(a, b, sparse, start, state =>
        {
            state.Columns.Project(Block);
            RequireMeasures(state.Rows, a, residual);
        });
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_second_row_step_sees_the_first(int rows, int columns, bool sparse)
    {
        var system = new RandomSystem(rows, columns, 3) { Condition = 5 };
        Iteration step = OneStep(system.A, system.B, sparse, null, state =>
        {
            state.Columns.Project(Block);
            state.Rows.Scores();
            state.Rows.Project([1]);
            state.Rows.Project([2, 3]);
        });
        Tensor3 residual = system.B - step.Z - (system.A * step.X);
        Expect.AtMost(residual.SelectRows([2, 3]).FrobeniusNorm(), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_relaxed_step_of_a_given_length_is_its_formula(int rows, int columns, bool sparse)
    {
        Tensor3 a = Tensor3.Random(rows, columns, 4, 1);
        Tensor3 b = Tensor3.Random(rows, 2, 4, 2);
        Iteration step = OneStep(a, b, sparse, null, state =>
        {
            state.Columns.Relax(Block, 0.7);
            state.Rows.Relax(Block, 0.4);
        });
        (Tensor3 u, Tensor3 j) = (a.SelectColumns(Block), a.SelectRows(Block));
        Tensor3 z = b - (0.7 / u.InnerProduct(u) * (u * u.MultiplyTransposed(b)));
        Expect.Close(z, step.Z);
        Expect.Close(0.4 / j.InnerProduct(j) * j.MultiplyTransposed((b - z).SelectRows(Block)), step.X);
    }

    // A matrix has one Fourier slice, so dense and sparse steps take the same length.
    [Theory]
    [MemberData(nameof(Forms))]
    public void A_step_along_the_transpose_takes_the_best_length(int rows, int columns, bool sparse) =>
        Assert.All([false, true], averages =>
        {
            Tensor3 a = Tensor3.Random(rows, columns, 1, 1);
            Tensor3 b = Tensor3.Random(rows, 2, 1, 2);
            Iteration step = OneStep(a, b, sparse, null, state => Array.ForEach([state.Columns, state.Rows], Step));
            void Step(SliceSet slices)
            {
                if (averages)
                {
                    slices.Average(Block);
                    return;
                }

                slices.Relax(Block);
            }

            Tensor3 Weighted(Tensor3 residual, Tensor3 slices) =>
                Tensor3.Create(3, 2, 1, (i, side, _) => residual[i, side, 0] / (averages ? SquaredNorms(slices)[i] : 1));

            (Tensor3 u, Tensor3 j) = (a.SelectColumns(Block), a.SelectRows(Block));
            Tensor3 image = u * Weighted(u.MultiplyTransposed(b), u.Transpose());
            Tensor3 z = b - (b.InnerProduct(image) / image.InnerProduct(image) * image);
            Expect.Close(z, step.Z);

            Tensor3 r = (b - z).SelectRows(Block);
            Tensor3 direction = j.MultiplyTransposed(Weighted(r, j));
            Expect.Close(r.InnerProduct(Weighted(r, j)) / direction.InnerProduct(direction) * direction, step.X);
        });

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_step_with_nothing_to_gain_moves_nothing(int rows, int columns, bool sparse)
    {
        Iteration step = OneStep(Tensor3.Random(rows, columns, 3, 1), new Tensor3(rows, 1, 3), sparse, null, state =>
        {
            state.Columns.Average(Block);
            state.Rows.Average(Block);
        });
        Assert.Equal(0, step.X.FrobeniusNorm() + step.Z.FrobeniusNorm());
    }

    [Fact]
    public void An_iteration_with_no_step_reports_no_block()
    {
        var firstOnly = new BlockRule("first only", state =>
        {
            if (state.Index == 0)
            {
                state.Columns.Project([0]);
                state.Rows.Project([1]);
            }
        });
        Iteration[] run = [.. firstOnly.Iterate(Tensor3.Random(4, 3, 2, 1), Tensor3.Random(4, 1, 2, 2)).Take(2)];
        Assert.Equal([(1, 1), (0, 0)], run.Select(step => (step.ColumnBlock.Count, step.RowBlock.Count)));
    }

    [Fact]
    public void Fixed_blocks_are_drawn_in_proportion_to_their_squared_norms()
    {
        List<string> drawn = [];
        OneStep(Oracle.Matrix(7, 1, 1, 0, 0, 2, 1, 3), new Tensor3(7, 1, 1), false, null, state =>
            drawn.AddRange(Enumerable.Range(0, 4000).Select(_ => string.Join(' ', state.Rows.Draw(2).ToArray())))
        );
        var shares = drawn.CountBy(block => block).ToDictionary(pair => pair.Key, pair => pair.Value / 4000.0);
        Assert.Equal(["0 1", "4 5", "6"], shares.Keys.Order());
        Assert.Equal(2.0 / 16, shares["0 1"], 0.02);
        Assert.Equal(9.0 / 16, shares["6"], 0.02);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void Kept_factors_give_the_steps_that_fresh_ones_do(int rows, int columns, bool sparse)
    {
        var system = new RandomSystem(2 * rows, 2 * columns, 3) { Condition = 9, ZeroSlices = true };
        Tensor3 After(bool copied) =>
            new BlockRule("two sizes", state =>
                Array.ForEach([state.Columns, state.Rows], slices =>
                {
                    ReadOnlySpan<int> block = slices.Draw(3 + (state.Index % 2));
                    slices.Project(copied ? block.ToArray() : block);
                })
            )
                .Solve(Form(system.A, sparse), system.B, Methods.StaySparse with { Tolerance = 0, MaxIterations = 30 })
                .Solution;
        Expect.Close(After(copied: true), After(copied: false), 1e-9);
    }

    [Fact]
    public void Misuse_of_the_slices_is_refused()
    {
        static void Run(Action<KaczmarzState> rule) =>
            OneStep(Tensor3.Random(3, 2, 1, 1), new Tensor3(3, 1, 1), false, null, rule);
        Expect.Refused<ArgumentException>(() => Run(state => state.Rows.Draw(0)), "size must be at least 1");
        Assert.Throws<ArgumentOutOfRangeException>(() => Run(state => state.Rows.Reaching([1, 2], 0)));
        Expect.Refused<ArgumentException>(() => Run(state => state.Columns.Project([-1])), "slice -1", "2 slices");

        KaczmarzState? kept = null;
        Run(state => kept = state);
        Assert.Throws<InvalidOperationException>(() => _ = kept!.Rows.SquaredResiduals());
    }

    private static ITensorOperator Form(Tensor3 a, bool sparse) => sparse ? SparseTensor3.FromDense(a) : a;

    private static Iteration OneStep(Tensor3 a, Tensor3 b, bool sparse, Tensor3? start, Action<KaczmarzState> rule) =>
        new BlockRule("one step", rule)
            .Iterate(Form(a, sparse), b, Methods.StaySparse with { Tolerance = 0, Start = start })
            .First();

    private static double[] SquaredNorms(Tensor3 slices) =>
        [.. Enumerable.Range(0, slices.Rows).Select(i => Math.Pow(slices.HorizontalSlice(i).FrobeniusNorm(), 2))];

    private static void RequireMeasures(SliceSet set, Tensor3 slices, Tensor3 residuals)
    {
        (double[] norms, double[] squares) = (SquaredNorms(slices), SquaredNorms(residuals));
        double[] scores = [.. squares.Zip(norms, (square, norm) => norm > 0 ? square / norm : 0)];
        Expect.Close(Oracle.Tube(norms), Oracle.Tube([.. set.SquaredNorms]));
        Expect.Close(Oracle.Tube(squares), Oracle.Tube([.. set.SquaredResiduals()]));
        Expect.Close(Oracle.Tube(scores), Oracle.Tube([.. set.Scores()]));
    }
}
