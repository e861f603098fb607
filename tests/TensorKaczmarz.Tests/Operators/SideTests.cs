using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Tests.Operators;

/// <summary>How the two sides of a Kaczmarz run cope with drift, poor blocks and blocks too large to factor.</summary>
public sealed class SideTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_round_off_of_a_far_start_is_forgotten(bool sparse)
    {
        // Updates alone would keep an error of 1e12·ε.
        var system = new RandomSystem(12, 5, 2) { Condition = 2 };
        ITensorOperator a = sparse ? SparseTensor3.FromDense(system.A) : system.A;
        SolveOptions options = Methods.StaySparse with { Start = 1e12 * system.X, Tolerance = 0, MaxIterations = 400 };
        Expect.Close(system.Solution, new Tgdbek().Solve(a, system.B, options).Solution, 1e-10);
    }

    // A dense side waits for 64 sweeps over the rows, to which measuring them counts. A sparse one waits for 16 over A.
    [Theory]
    [InlineData(6, 3, false, false, 128)]
    [InlineData(6, 3, false, true, 43)]
    [InlineData(3, 6, false, false, 64)]
    [InlineData(3, 6, true, false, 32)]
    public void Z_is_recomputed_from_B_only_now_and_then(int rows, int columns, bool sparse, bool measuresRows, int period)
    {
        using var arena = new Arena();
        WorkingOperator a = Working(Tensor3.Random(rows, columns, 2, 1), sparse, arena);
        Spectrum b = a.Import(new Tensor3(rows, 1, 2));
        ExtendedIterates sides = ((ISliced)a).StartKaczmarz(b, a.Import(new Tensor3(columns, 1, 2)));

        // Steps of no length change nothing, so the residuals change only when a refresh sees the new B.
        var idle = new BlockStep(new ArraySegment<int>([0, 1, 2]), StepKind.Relax, Length: 0, Key: null);
        var residuals = new double[columns];
        List<int> refreshes = [];
        for (int step = 1; refreshes.Count < 2 && step < 1000; step++)
        {
            double before = residuals.Sum();
            a.Import(Tensor3.Random(rows, 1, 2, step), b);
            if (measuresRows)
            {
                sides.Rows.MeasureResiduals(new double[rows]);
            }

            sides.Columns.Take(idle);
            sides.Columns.MeasureResiduals(residuals);
            if (residuals.Sum() != before)
            {
                refreshes.Add(step);
            }
        }

        Assert.Equal([period, 2 * period], refreshes);
    }

    [Theory]
    [InlineData(4, typeof(ExplicitColumnSide))]
    [InlineData(5, typeof(GramColumnSide))]
    [InlineData(6, typeof(GramColumnSide))]
    public void The_Gram_matrix_is_kept_unless_it_would_be_larger_than_A(int rows, Type expected)
    {
        using var arena = new Arena();
        var a = (DenseOperator)Working(Tensor3.Random(rows, 5, 2, 1), sparse: false, arena);
        Assert.IsType(expected, a.StartKaczmarz(a.Import(new Tensor3(rows, 1, 2)), a.Import(new Tensor3(5, 1, 2))).Columns);
    }

    [Theory]
    [InlineData(3, 0)]
    [InlineData(12, 0)]
    [InlineData(12, 8)]
    public void A_row_block_of_full_column_rank_lands_exactly_on_C(int blockSize, int twinRows)
    {
        // With twins at its head, only the whole block shows the rank.
        Tensor3 a = Tensor3.Random(12, 3, 3, 1).SelectRows(Enumerable.Range(0, 12).Select(i => i < twinRows ? 0 : i));
        Tensor3 b = Tensor3.Random(12, 2, 3, 2);
        var rule = new BlockRule("one block", state =>
        {
            state.Columns.Project([0, 2]);
            state.Rows.Project([.. Enumerable.Range(0, blockSize)]);
        });
        Iteration step = rule.Iterate(a, b).First();
        Expect.SameBits(b - (a * step.X), step.Z);
        Assert.Equal(0, step.X.HorizontalSlice(1).FrobeniusNorm());
    }

    [Theory]
    [InlineData(1e5)]
    [InlineData(1e9)]
    public void A_column_block_too_poor_for_its_Gram_matrix_is_projected_from_Z(double condition)
    {
        var system = new RandomSystem(12, 5, 3) { Condition = condition };
        double[]? after = null;
        var twice = new BlockRule("twice", state =>
        {
            state.Columns.Project([0]);
            state.Columns.Project([0, 1, 2, 3, 4]);
            after = [.. state.Columns.SquaredResiduals()];
        });
        Iteration step = twice.Iterate(system.A, system.B).First();
        Expect.Close(system.B - (system.A * system.Solution), step.Z, 1e-13 * condition);
        Expect.AtMost(Math.Sqrt(after!.Sum()), 1e-13 * condition);
    }

    [Theory]
    [InlineData(9, 4)]
    [InlineData(4, 9)]
    public void Steps_past_convergence_do_not_wander_into_the_null_space(int rows, int columns) =>
        Assert.All([1, 1e9, 1e-9], scale =>
        {
            var system = new RandomSystem(rows, columns, 4) { Rank = 1, ZeroFourierSlice = true, ScaleOfA = scale };
            var options = new SolveOptions { Tolerance = 0, MaxIterations = 60 };
            Assert.All<Solver>([new Averaged(), new Treabk(), new Trek()], method =>
                Expect.Close(system.Solution, method.Solve(system.A, system.B, options).Solution, 1e-9, what: method.Name)
            );
        });

    [Fact]
    public void A_slice_that_is_zero_at_one_frequency_is_not_divided_by()
    {
        // The tube [1 1] has no Nyquist part, though its neighbour on the diagonal has.
        var a = new Tensor3(2, 2, 2) { [0, 0, 0] = 1, [0, 0, 1] = 1, [1, 1, 0] = 2, [1, 1, 1] = 1 };
        Tensor3 b = Tensor3.Random(2, 1, 2, 1);
        Expect.Close(Oracle.LeastSquares(a, b), new Trek().Solve(a, b).Solution);
    }

    [Theory]
    [InlineData(400, 345, 1, true)]
    [InlineData(400, 350, 1, false)]
    [InlineData(200, 171, 8, true)]
    [InlineData(200, 173, 8, false)]
    public void A_whole_sparse_system_is_factored_up_to_2e8_operations(int rows, int columns, int depth, bool factored)
    {
        using var arena = new Arena();
        ExtendedIterates sides = Sides(Banded(rows, columns, depth), 1, arena);
        Assert.Equal((factored, factored), (sides.Rows.CanFactor(rows), sides.Columns.CanFactor(columns)));
    }

    [Theory]
    [InlineData(1, 10, true)]
    [InlineData(1, 11, false)]
    [InlineData(4, 18, true)]
    [InlineData(4, 19, false)]
    public void A_block_of_a_larger_one_is_factored_if_that_costs_a_few_sweeps(int sides, int slices, bool factored)
    {
        // s rows touch 3·s columns, so the test is 4·s·3s·2·(s + 10) ≤ 4·6,900·2·sides.
        using var arena = new Arena();
        Assert.Equal(factored, Sides(Banded(2300, 1000, 2), sides, arena).Rows.CanFactor(slices));
    }

    [Fact]
    public void A_block_too_large_to_factor_is_projected_nearly_and_noted()
    {
        SparseTensor3 a = Banded(2300, 1000, 2);
        Tensor3 b = a * Tensor3.Random(1000, 1, 2, 1);
        var whole = new BlockRule("whole", state =>
        {
            state.Columns.Project([.. Enumerable.Range(0, 1000)]);
            double[] measured = [.. state.Rows.SquaredResiduals()];
            Assert.DoesNotContain(0, measured);
            state.Rows.Project([.. Enumerable.Range(0, 2300)]);
        });
        Iteration step = whole.Iterate(a, b, new SolveOptions { Tolerance = 0, MaxIterations = 1 }).Single();

        // The inner iteration stops soon after its gradient has fallen to 3%.
        Assert.InRange(a.MultiplyTransposed(step.Z).FrobeniusNorm() / a.MultiplyTransposed(b).FrobeniusNorm(), 0.003, 0.05);
        Assert.Equal(["2 blocks were too large to factor, and were projected by an inner CGLS iteration."], step.Result!.Notes);

        Iteration[] adaptive = [.. new Tgdbek { AdaptEta = true }.Iterate(a, b).Take(2)];
        Assert.Equal(1.0 / 256, adaptive[0].Eta);
        Assert.InRange(adaptive[1].Eta!.Value, 1.0 / 16384, 0.5);
    }

    private static WorkingOperator Working(Tensor3 a, bool sparse, Arena arena) =>
        sparse ? new SparseOperator(SparseTensor3.FromDense(a).Storage, arena) : new DenseOperator(a, 10, arena);

    // Three entries in each row.
    private static SparseTensor3 Banded(int rows, int columns, int depth)
    {
        var random = new Random(1);
        var entries = from at in Enumerable.Range(0, 3 * rows)
                      select (at / 3, at % columns, random.Next(depth), random.NextDouble() + 0.1);
        return new SparseTensor3(rows, columns, depth, entries);
    }

    private static ExtendedIterates Sides(SparseTensor3 sparse, int rightHandSides, Arena arena)
    {
        var a = new SparseOperator(sparse.Storage, arena);
        Tensor3 b = Tensor3.Random(sparse.Rows, rightHandSides, sparse.Depth, 1);
        return a.StartKaczmarz(a.Import(b), a.Import(new Tensor3(sparse.Columns, rightHandSides, sparse.Depth)));
    }
}
