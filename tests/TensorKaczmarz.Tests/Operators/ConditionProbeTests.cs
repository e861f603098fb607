using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;

namespace TensorKaczmarz.Tests.Operators;

/// <summary>Conjugate gradients, and what the probe learns from them.</summary>
public sealed class ConditionProbeTests : IDisposable
{
    private readonly Arena arena = new();

    public void Dispose() => arena.Dispose();

    [Fact]
    public void Conjugate_gradients_end_in_as_many_steps_as_a_slice_has_singular_values()
    {
        var system = new RandomSystem(7, 4, 4) { Condition = 5, ScaleOfA = 3, ScaleOfB = 1e6 };
        DenseOperator a = Dense(system.A);
        Spectrum x = a.Import(0 * system.Solution);
        var gradients = new ConjugateGradients(a, x, a.Import(system.B), null, arena);
        for (int step = 0; step < 4; step++)
        {
            Tensor3 gradient = system.A.MultiplyTransposed(system.B - (system.A * a.Export(x)));
            double reduction = gradient.FrobeniusNorm() / system.A.MultiplyTransposed(system.B).FrobeniusNorm();
            Expect.Close(reduction, gradients.GradientReduction, 1e-8);
            Assert.False(gradients.IsFinished);
            gradients.Step();
        }

        Expect.Close(system.Solution, a.Export(x), 1e-9);

        // The Ritz values are now the squared singular values. The worst slice has every third of the twelve, down to the least.
        double reciprocals = Enumerable.Range(0, 4).Sum(i => Math.Pow(5, 2 * ((3 * i) + 2) / 11.0)) / 9;
        Expect.Close(reciprocals, gradients.ReciprocalRitzSum, 1e-8);
    }

    [Theory]
    [InlineData(RightHandSide.Inconsistent, 1e9)]
    [InlineData(RightHandSide.Inconsistent, 1e-9)]
    [InlineData(RightHandSide.Consistent, 1e9)]
    [InlineData(RightHandSide.Consistent, 1e-9)]
    [InlineData(RightHandSide.Zero, 1)]
    public void They_finish_at_round_off_and_then_stay_put(RightHandSide side, double scale)
    {
        var system = new RandomSystem(30, 30, 3) { Rank = 20, Condition = 3, RightHandSide = side };
        system = system with { ScaleOfA = scale, ScaleOfB = scale };
        DenseOperator a = Dense(system.A);
        Spectrum x = a.Import(0 * system.Solution);
        var gradients = new ConjugateGradients(a, x, a.Import(system.B), null, arena);
        for (int step = 0; step < 60; step++)
        {
            gradients.Step();
        }

        Assert.True(gradients.IsFinished);
        Expect.AtMost(gradients.GradientReduction, 1e-13);
        Expect.Close(system.Solution, a.Export(x), 1e-13);
    }

    [Theory]
    [InlineData(2, 10, false)]
    [InlineData(2, 10.5, true)]
    [InlineData(0.02, 0.11, false)]
    public void Columns_are_scaled_if_their_norms_differ_more_than_tenfold(double least, double ratio, bool scaled)
    {
        Tensor3 a = Oracle.Matrix(2, least, 0, 0, 0, 0, least * ratio);
        double[]? expected = scaled ? [1 / least, 0, 1 / (least * ratio)] : null;
        Assert.Equal(expected, Dense(a).Probe().Scaling);
    }

    [Theory]
    [InlineData(30_000, false, true)]
    [InlineData(30_000, true, false)]
    [InlineData(3_000, false, false)]
    public void A_smaller_spread_is_scaled_only_in_a_large_sparse_A_of_full_rank(int rows, bool hasTwins, bool scaled)
    {
        // The columns have three sizes. The last is a twin of the first, or else it is like any other.
        const int Columns = 300;
        var random = new Random(1);
        List<(int Row, int Column, int Slice, double Value)> entries = [];
        for (int entry = 0; entry < 4 * rows; entry++)
        {
            int column = random.Next(hasTwins ? Columns - 1 : Columns);
            entries.Add((entry / 4, column, 0, (1 + (column % 3)) * (random.NextDouble() - 0.5)));
        }

        entries.AddRange([.. entries.Where(entry => hasTwins && entry.Column == 0).Select(entry => entry with { Column = 299 })]);
        var a = new SparseTensor3(rows, Columns, 1, entries);
        Tensor3 b = Tensor3.Random(rows, 2, 1, 2);

        Assert.Equal(scaled, new SparseOperator(a.Storage, arena).Probe().Scaling is not null);
        Tensor3 smallest = a.MultiplyTransposed(a.Multiply(a.MultiplyTransposed(b)));
        Expect.Close(smallest, new Cgls().Solve(a, a.Multiply(smallest), Methods.StaySparse).Solution, 1e-6);
    }

    [Fact]
    public void Columns_are_not_scaled_without_full_rank()
    {
        Assert.Null(Dense(Oracle.Matrix(2, 1, 100, 1, 100)).Probe().Scaling);
        Assert.Null(Dense(Oracle.Matrix(1, 1, 100)).Probe().Scaling);
        Assert.Null(Dense(new Tensor3(2, 2, 1)).Probe().Scaling);
    }

    [Fact]
    public void Lost_rank_shows_once_the_probe_settles_unless_the_shape_forces_it()
    {
        bool ShowsLostRank(Tensor3 a, int steps)
        {
            ConditionProbe probe = Dense(a).Probe();
            probe.Advance(steps);
            return probe.ShowsLostRank;
        }

        Assert.True(ShowsLostRank(Oracle.Matrix(2, 1, 1, 2, 2), steps: 9));
        Assert.True(ShowsLostRank(Oracle.Matrix(2, 1, 0, 2, 0), steps: 0));
        Assert.False(ShowsLostRank(Oracle.Matrix(2, 1, 1, 2, 2), steps: 0));
        Assert.False(ShowsLostRank(Oracle.Matrix(2, 1, 1, 2, 3), steps: 9));
        Assert.False(ShowsLostRank(Oracle.Matrix(1, 1, 2), steps: 9));
    }

    [Fact]
    public void A_probe_takes_no_more_steps_than_its_operator_allows()
    {
        DenseOperator a = Dense(new RandomSystem(9, 9, 1) { Condition = 5 }.A);
        a.MostProbeSteps = 3;
        a.Probe().Advance(9);
        Assert.Equal((3, false), (a.Probe().Steps, a.Probe().IsSettled));
    }

    [Fact]
    public void Cgls_says_when_it_scales_and_does_not_if_it_is_to_stop_at_the_noise()
    {
        Tensor3 a = Oracle.ScaledColumns(Tensor3.Random(40, 20, 2, 1), 1e6);
        Tensor3 b = Tensor3.Random(40, 1, 2, 2);
        SolveResult result = new Cgls().Solve(SparseTensor3.FromDense(a), b, Methods.StaySparse);
        Assert.Equal(["A has full column rank, so its columns were scaled to equal norms."], result.Notes);
        Assert.True(result.Converged);
        Expect.AtMost(result.Iterations, 50);
        Assert.Empty(new Cgls().Solve(a, b, new SolveOptions { Noise = 1, MaxIterations = 1 }).Notes);
    }

    [Fact]
    public void A_probe_that_runs_beside_the_solve_gives_the_same_result_on_one_thread()
    {
        var system = new RandomSystem(90, 60, 1) { Condition = 1e3 };
        var a = SparseTensor3.FromDense(system.A);
        Tensor3 b = system.B[.., ..1, ..];
        SolveResult beside = new Cgls().Solve(a, b, Methods.StaySparse);
        SolveResult inTurn = new Cgls().Solve(a, b, Methods.StaySparse with { MaxThreads = 1 });

        Assert.True(beside.Converged);
        Expect.Close(system.Solution[.., ..1, ..], beside.Solution, 1e-6);
        Expect.SameBits(inTurn.Solution, beside.Solution);
        Assert.Equal(inTurn.Error, beside.Error);
    }

    [Fact]
    public void The_bound_is_the_lesser_of_those_from_the_gradient_and_from_the_residual()
    {
        // 2·Σ 1/σ² = 2·(4 + 1/4), and the zero column is no obstacle to settling.
        ConditionProbe probe = Dense(Oracle.Matrix(2, 0.5, 0, 0, 0, 0, 2)).Probe();
        Expect.Close(3 * 8.5, probe.BoundError(gradient: 3, residual: 100, goal: 1, size: 1));
        Expect.Close(3 * Math.Sqrt(8.5), probe.BoundError(gradient: 100, residual: 3, goal: 100, size: 1));
        Assert.Equal(0, probe.BoundError(gradient: 0, residual: double.PositiveInfinity, goal: 1, size: 1));
        Assert.Equal((true, 2), (probe.IsSettled, probe.Steps));

        // Scaled, both singular values are 1, and the bound is stretched by the largest factor.
        Expect.Close(3 * 2 * 4, Dense(Oracle.Matrix(2, 0.25, 0, 0, 64)).Probe().BoundError(3, 100, 1, 1));
    }

    [Fact]
    public void A_bound_that_meets_the_goal_is_given_only_once_the_probe_has_settled()
    {
        // A second difference of this length takes conjugate gradients about 6,000 steps from any start.
        const int Size = 500;
        var differences = from i in Enumerable.Range(0, Size)
                          from j in new[] { i - 1, i, i + 1 }
                          where j is >= 0 and < Size
                          select (i, j, 0, i == j ? 2.0 : -1);
        ConditionProbe probe = new SparseOperator(new SparseTensor3(Size, Size, 1, differences).Storage, arena).Probe();

        Assert.InRange(probe.BoundError(gradient: 1, residual: 1, goal: 1e-9, size: 1e9), 1, 1e4);
        probe.BoundError(gradient: 1, residual: 1, goal: 1e-9, size: 1e9);
        Assert.Equal(8, probe.Steps);
        Assert.Equal(7, probe.BoundError(gradient: 1e-30, residual: 1, goal: 1, size: 7));
        Assert.Equal(1008, probe.Steps);
        Assert.Equal(6, probe.BoundError(gradient: 1e-30, residual: 1, goal: 3, size: 1));
        Assert.Equal(2016, probe.Steps);
        Assert.Equal(0, probe.BoundError(gradient: 0, residual: 1, goal: 3, size: 1));
        Assert.False(probe.IsSettled);
    }

    private DenseOperator Dense(Tensor3 a) => new(a, a.Values.Max(Math.Abs), arena);
}
