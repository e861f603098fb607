using MathNet.Numerics.Distributions;
using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Operators;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.Tests.Solvers;

/// <summary>The statistics beneath the robust solve, each against the law that it stands for.</summary>
public sealed class RobustPartTests : IDisposable
{
    private static readonly int[] Slices = [.. Enumerable.Range(0, 400)];
    private readonly Arena arena = new();

    public void Dispose() => arena.Dispose();

    [Fact]
    public void Order_statistics_take_only_the_given_indices()
    {
        double[] values = [9, 0, 4, 2, 4, 7];
        Assert.Equal((7.0, 0.0), (Quantiles.Median(values, [0, 3, 5]), Quantiles.Median(values, [])));
        Assert.Equal((2.0, 0.0), (Quantiles.MedianOfPositive([0, 0, 8, 1, 2, 3]), Quantiles.MedianOfPositive([0])));
        Assert.Equal([2, 3, 4], Quantiles.Smallest(values, [0, 2, 3, 4, 5], 2));
        Assert.Equal([0, 5], Quantiles.Smallest(values, [0, 5], 3));
    }

    [Fact]
    public void Only_a_value_far_beyond_the_typical_slice_is_capped()
    {
        Tensor3 tame = Tensor3.FromArray([0, 0, 0, 1, 0, 2, 0, 0, 0, 0, 0, 2e60], 3, 2, 2);
        Assert.Same(tame, WildValues.Capped(tame));
        Assert.Equal([1, 2, -2e60], WildValues.Capped(Oracle.Matrix(3, 1, 2, -1e300)).Values);
    }

    [Fact]
    public void Variances_carry_over_to_a_block_of_another_size()
    {
        // ℓ = 0.2 for each slice, and it halves as the block doubles.
        var small = new BlockFit([0, 1], [], [], [1 / 1.2, 1 / 1.2, 1.2, 1.2, 1.2]);
        BlockFit large = new BlockFit([0, 2, 3, 4], [], [], []).WithVariancesFrom(small);
        Expect.Close(Oracle.Tube(1 / 1.1, 1.1, 1 / 1.1, 1 / 1.1, 1 / 1.1), Oracle.Tube(large.Variances));
        Expect.Close(4 * 0.1 / 1.1, large.Rank);
        Assert.Equal((true, false), (large.Holds(0), large.Holds(1)));
        Assert.Equal((true, false), (small.IsEven, (small with { Variances = [1, 1.25] }).IsEven));
    }

    // Coloured noise has fewer independent values than the slice holds.
    [Theory]
    [InlineData(1, 1, 0.1)]
    [InlineData(5, 5, 0.03)]
    [InlineData(5, 60, 0.03)]
    public void The_limit_is_what_noise_passes_in_one_system_of_500(int independent, int values, double tolerance)
    {
        double expected = 3 * Math.Sqrt(ChiSquared.InvCDF(independent, 1 - (0.002 / 400)));
        Expect.Close(expected, Noise(independent).Limit(Slices, values, spareSlices: 1e9), tolerance);
    }

    [Fact]
    public void The_limit_allows_for_a_measured_noise_and_spares_what_is_harmless()
    {
        double z = Normal.InvCDF(0, 1, 0.002 / 400);
        double Widening(double spare) => Noise(5).Limit(Slices, 5, spare) / Noise(5).Limit(Slices, 5, 1e12);
        Expect.Close(Math.Exp(z * z / (4 * 0.37 * 10 * 5)), Widening(10), 1e-9);
        Expect.Close(Math.Exp(z * z / (4 * 2)), Widening(0), 1e-9);

        Expect.Close(2 * Quantiles.Median(Noise(200).Scores, Slices), Noise(200).Limit(Slices, 200, 1e9));
        Assert.Equal(1, new Standing(new double[400], Slices, 0).Limit(Slices, 5, 1e9));
    }

    [Theory]
    [InlineData(0.9, 1, 1)]
    [InlineData(0.9, 20, 20)]
    [InlineData(2, 20, 20)]
    [InlineData(3, 20, 1)]
    [InlineData(1.5, 100, 44.72)]
    public void Many_slices_near_the_limit_lower_it(double share, int count, double suspects)
    {
        Standing noise = Noise(3);
        double strictest = noise.Limit(Slices, 3, 1e9);
        double[] scores = [.. noise.Scores, .. Enumerable.Repeat(share * strictest, count)];

        // 400 slices are judged, and the noise is measured on the sound ones alone.
        int[] judged = [.. Slices[..(400 - count)], .. Enumerable.Range(400, count)];
        double expected = 3 * Math.Sqrt(ChiSquared.InvCDF(3, 1 - (0.002 * suspects * suspects / 400)));
        Expect.Close(expected, (noise with { Scores = scores }).Limit(judged, 3, 1e9), 0.04);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(30)]
    public void A_low_tail_is_one_that_lies_a_fifth_below_that_of_noise(int values)
    {
        Standing Lowered(double cubeRootShare)
        {
            double[] scores = Noise(values).Scores;
            return new([.. scores.Select((score, i) => i < 100 ? score * Math.Pow(cubeRootShare, 1.5) : score)], Slices, 0);
        }

        Assert.Equal((false, true), (Lowered(0.85).HasLowTail(values), Lowered(0.75).HasLowTail(values)));
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(false, 6)]
    public void A_block_is_fitted_and_its_probe_measures_the_leverages(bool sparse, double ridge)
    {
        // With a lone frontal slice every frequency has the same leverages, and the probe has 600 values to measure them on.
        Tensor3 matrix = Tensor3.Random(14, 3, 1, 1);
        Tensor3 a = Tensor3.Create(14, 3, 600, (i, j, k) => k == 1 ? matrix[i, j, 0] : 0);
        Tensor3 b = Tensor3.Random(14, 2, 600, 2);
        int[] block = [1, 2, 4, 5, 6, 8, 9, 12];
        BlockFitter fitter = Fitter(sparse ? SparseTensor3.FromDense(a) : a, b, ridge);
        Tensor3 residual = b - (a * a.SelectRows(block).Solve(b.SelectRows(block), new SolveOptions { Ridge = ridge }).Solution);
        BlockFit fit = fitter.FitWithVariances(block);
        double outside = residual[7..8, 1..2, ..].FrobeniusNorm();
        Assert.All([fit, fitter.Fit(block)], each => Expect.Close(outside, each.Residuals[1][7], 1e-6));

        // The fitted value of slice i is Σ H_ij·noise_j over the block.
        Tensor3 rows = matrix.SelectRows(block);
        Tensor3 hat = matrix * (rows.MultiplyTransposed(rows) + (ridge * Tensor3.Identity(3, 1))).Inverse() * rows.Transpose();
        for (int i = 0; i < 14; i++)
        {
            double predicted = Math.Pow(hat.HorizontalSlice(i).FrobeniusNorm(), 2);
            double left = fit.Holds(i) ? 1 - (2 * hat[i, Array.IndexOf(block, i), 0]) + predicted : 0;
            Expect.Close(fit.Holds(i) ? left / (left + predicted) : 1 + predicted, fit.Variances[i], 0.15);
        }
    }

    [Fact]
    public void A_slice_that_the_block_cannot_predict_has_a_huge_variance()
    {
        Tensor3 a = Oracle.Matrix(4, 1, 0, 0, 2, 0, 0, 3, 0, 0, 0, 1e-4, 0);
        Assert.InRange(Fitter(a, new Tensor3(4, 1, 1)).FitWithVariances([0, 1, 2]).Variances[3], 1e5, 1e7);
    }

    [Fact]
    public void Each_right_hand_side_counts_in_its_own_unit()
    {
        Tensor3 b = Oracle.Matrix(4, 1, 700, 2, 100, 0, 0, 8, 50);
        var judge = new SliceJudge(Fitter(Oracle.Matrix(4, 1, 2, 0, 4), b), values: 2);
        Assert.Equal([0, 1, 3], judge.Slices);

        // The typical sizes are 2 and 100, and each distance is over ‖A_i‖.
        double[] expected = [Math.Sqrt((0.25 + 49) / 2), 0.5, 0, Math.Sqrt((16 + 0.25) / 2) / 4];
        Expect.Close(Oracle.Tube(expected), Oracle.Tube(judge.DistancesFromZero()));

        // The units of a fit are the median residuals in its block: 3 and 30.
        var fit = new BlockFit([1], [[6, 3, 0, 12], [60, 30, 0, 120]], [], []);
        Expect.Close(Oracle.Tube(2, 0.5, 0, 1), Oracle.Tube(judge.Distances(fit)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_sound_slice_scores_one_under_either_kind_of_noise(bool grows)
    {
        double[] norms = [1, 2, 4, 8, 16];
        double[] variances = [0.25, 4, 0.01, 1, 9];
        double[] residuals = [.. norms.Zip(variances, (norm, v) => 3 * Math.Sqrt(Math.Max(v, 0.05)) * (grows ? norm / 2 : 1))];
        Tensor3 b = Oracle.Matrix(5, 10, 0, 20, 0, 30, 0, 40, 0, 50, 0);
        var judge = new SliceJudge(Fitter(Oracle.Matrix(5, norms), b), values: 100);
        var fit = new BlockFit([0, 2], [residuals, new double[5]], [[7, 7, 7, 7, 7], new double[5]], variances);
        Standing standing = judge.Standardize(fit, [0, 1, 2, 3]);
        Assert.Equal([0, 1, 3], standing.Witnesses);

        // The second right-hand side is zero, and halves the mean squares.
        Assert.All(standing.Scores, score => Expect.Close(Math.Sqrt(0.5), score));
        Expect.Close(Math.Sqrt(0.5) * 3 / 30, standing.NoiseShare);
    }

    [Theory]
    [InlineData(60, 4, 32)]
    [InlineData(21, 8, 15)]
    public void A_run_drops_the_farthest_and_narrows_to_a_majority_before_it_widens(int rows, int columns, int majority)
    {
        Tensor3 a = Tensor3.Random(rows, columns, 40, 1);
        Tensor3 b = (a * Tensor3.Random(columns, 1, 40, 2)) + (0.01 * Tensor3.Random(rows, 1, 40, 3));
        b[3, 0, 0] += 1e4;
        b[7, 0, 5] += 5;
        Iteration[] run = [.. new RobustSolver().Iterate(a, b)];
        Assert.Equal(Enumerable.Range(0, rows).Except([3]), run[0].RowBlock);
        Assert.Equal([majority, majority], run[1..3].Select(step => step.RowBlock.Count));
        Assert.Equal(Enumerable.Range(0, rows).Except([3, 7]), run[^1].RowBlock);
        Assert.Equal([$"Left out 2 of {rows} horizontal slices, counted from 0: 3, 7."], run[^1].Result!.Notes);
        Assert.Contains(run[..8], step => step.RowBlock.SequenceEqual(run[^1].RowBlock));
    }

    [Fact]
    public void Noise_as_large_as_the_signal_is_noted()
    {
        Tensor3 a = Tensor3.Random(80, 1, 30, 1);
        Tensor3 signal = a * Tensor3.Random(1, 1, 30, 2);
        Tensor3 noise = Tensor3.Random(80, 1, 30, 3);
        SolveResult result = new RobustSolver().Solve(a, signal + (signal.FrobeniusNorm() / noise.FrobeniusNorm() * noise));
        Assert.Matches("^The slices that were kept still miss by (6|7).% of B. Either the noise", Assert.Single(result.Notes));
        Assert.True(result.Converged);
    }

    [Fact]
    public void A_final_solver_must_be_given() =>
        Assert.Throws<ArgumentNullException>(() => new RobustSolver { Final = null! });

    [Fact]
    public void The_other_halves_are_those_of_least_leverage_the_first_and_the_last()
    {
        // Outside the block, slices 0 and 3 would have variances of 4 and 1.25.
        var fit = new BlockFit([0, 3], [], [], [0.25, 1.5, 1, 0.8, 2, 3]);
        Assert.Equal([[1, 3], [0, 1], [4, 5]], OtherStarts.Halves([0, 1, 3, 4, 5], fit, size: 2));
    }

    [Theory]
    [InlineData(0, 24, 1)]
    [InlineData(8, 24, 8)]
    [InlineData(9, 0, 0)]
    public void Random_blocks_are_just_large_enough_and_are_drawn_only_at_a_small_rank(int rank, int draws, int size)
    {
        int[][] blocks = [.. OtherStarts.RandomBlocks(Slices[380..], rank)];
        Assert.Equal((draws, size), (blocks.Length, blocks.Select(block => block.Length).DefaultIfEmpty().Max()));
        Assert.All(blocks, block => Assert.Equal(Slices[380..].Intersect(block), block));
        Assert.Equal(blocks, OtherStarts.RandomBlocks(Slices[380..], rank));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(123, 0)]
    [InlineData(-0.001234, 1e-3)]
    [InlineData(1.23456789012e30, 1e-11)]
    [InlineData(1.234567890123, 0)]
    [InlineData((double)0.1f, 1e-6)]
    [InlineData(1024.5, 1e-4)]
    public void Four_to_twelve_digits_or_single_precision_show_a_rounding(double value, double step) =>
        Assert.Equal(step, StoredPrecision.Of([value]), 1e-20);

    [Fact]
    public void The_precision_is_that_of_the_typical_value_that_is_not_zero()
    {
        Expect.Close(1e-4, StoredPrecision.Of([0, 0, 0, Math.PI, 2, 1.2345]));
        Expect.Close(1e-4, StoredPrecision.Of([.. Enumerable.Range(0, 2000).Select(i => i < 600 ? Math.PI : 1.2345)]));
    }

    [Fact]
    public void A_fit_measures_the_residual_and_the_fitted_value_of_every_slice()
    {
        // The block's means are 1.5 and −0.5.
        BlockFitter fitter = Fitter(Oracle.Matrix(3, 1, 1, 1.5), Oracle.Matrix(3, 1.25, -1, 1.75, 0, 1, 1));
        Assert.All([fitter.Fit([0, 1]), fitter.FitWithVariances([0, 1])], fit =>
        {
            Expect.Close(Oracle.Tube(0.25, 0.25, 1.25, 0.5, 0.5, 1.75), Oracle.Tube([.. fit.Residuals[0], .. fit.Residuals[1]]));
            Expect.Close(Oracle.Tube(1.5, 1.5, 2.25, 0.5, 0.5, 0.75), Oracle.Tube([.. fit.Fitted[0], .. fit.Fitted[1]]));
        });
    }

    [Theory]
    [InlineData(3, 1.5)]
    [InlineData(6, 6)]
    public void The_reach_of_a_fit_is_a_quantile_of_its_distances_in_the_given_units(int count, double reach)
    {
        // Over ‖A_i‖ and the unit, the distances are 6, 0.5, 2, 1, 3 and 0.25.
        var judge = new SliceJudge(Fitter(Oracle.Matrix(6, 1, 2, 1, 1, 4, 1), Oracle.Matrix(6, 1, 1, 1, 1, 1, 1)), values: 1);
        var fit = new BlockFit([0], [[12, 2, 4, 2, 24, 0.5]], [], []);
        Expect.Close(reach, judge.Reach(fit, count, units: [2]));
    }

    // With 4 witnesses of 100 values, chance gives a ratio of up to e^0.35 = 1.42.
    [Theory]
    [InlineData(2, 1.40, 100, false)]
    [InlineData(2, 1.44, 100, true)]
    [InlineData(8, 1.9, 100, false)]
    [InlineData(8, 2.1, 100, true)]
    [InlineData(1.2, 2, 100, false)]
    [InlineData(1.3, 2, 100, true)]
    [InlineData(8, 8, 2, false)]
    public void Noise_grows_with_A_only_beyond_chance_and_in_step_with_it(double size, double residual, int values, bool grows)
    {
        double found = ScoreOfLargeOverSmall(norm: size, fitted: 1, residual, values);
        Expect.Close(grows ? residual / size : residual, found);
    }

    [Fact]
    public void Noise_that_grows_with_the_fitted_values_keeps_a_floor()
    {
        // The typical fitted value is 2.
        double growth = double.Hypot(1.5, 0.5) / double.Hypot(0.5, 0.5);
        Expect.Close(3 / growth, ScoreOfLargeOverSmall(norm: 1, fitted: 3, residual: 3, values: 100));
    }

    // The holder has 60 of 100 slices, and a noise share of 1.
    [Theory]
    [InlineData(66, 1.25, true)]
    [InlineData(66, 1.26, false)]
    [InlineData(65, 1, false)]
    [InlineData(60, 0.24, true)]
    [InlineData(60, 0.26, false)]
    [InlineData(2, 0, false)]
    [InlineData(1, 0, false)]
    public void A_rival_wins_with_clearly_more_slices_or_clearly_less_noise(int size, double noiseShare, bool wins) =>
        Assert.Equal(wins, RivalsAmong100(values: 50).IsBetter(size, noiseShare, holderSize: 60, holderNoiseShare: 1));

    [Theory]
    [InlineData(0.98, true)]
    [InlineData(1.02, false)]
    public void A_small_rival_must_be_quieter_than_the_luckiest_block_of_noise(double share, bool wins)
    {
        // There are 3,921,225 blocks of 4 slices, each with (4 − 2)·3 degrees of freedom.
        double luckiest = Math.Pow(1e-3 / 3_921_225, 1.0 / 6) / Math.Sqrt(Math.E);
        Assert.Equal(wins, RivalsAmong100(values: 3).IsBetter(4, share * luckiest * 0.5, holderSize: 60, holderNoiseShare: 0.5));
    }

    [Theory]
    [InlineData(40, StopReason.Ambiguous)]
    [InlineData(41, StopReason.SolvedDirectly)]
    public void Only_more_than_half_of_the_slices_settle_X(int sound, StopReason verdict)
    {
        var system = Spoilt.Of(80, 2, 8, 1, share: 0);
        Tensor3 errors = Tensor3.Random(80, 1, 8, 9);
        Tensor3 b = Tensor3.Create(80, 1, 8, (i, _, k) => system.B[i, 0, k] + (i < sound ? 0 : 10 * errors[i, 0, k]));
        SolveResult result = new RobustSolver().Solve(system.A, b);
        Assert.Equal(Slices[sound..80], result.LeftOut);
        Assert.Equal(verdict, result.StopReason);
    }

    [Theory]
    [InlineData(3, 1, false)]
    [InlineData(4, 1, true)]
    [InlineData(6, 4, false)]
    [InlineData(7, 4, true)]
    public void Slices_are_checked_only_with_three_to_spare(int rows, int columns, bool isChecked)
    {
        var system = Spoilt.Of(rows, columns, 60, 1, share: 0);
        SolveResult result = new RobustSolver().Solve(system.A, system.B);
        Assert.Equal(!isChecked, result.Notes.Any(note => note.Contains("too few", StringComparison.Ordinal)));
    }

    // Scores at the quantiles of three times the root of χ².
    private static Standing Noise(int freedom) =>
        new([.. Slices.Select(i => 3 * Math.Sqrt(ChiSquared.InvCDF(freedom, (i + 0.5) / Slices.Length)))], Slices, 0);

    // Two slices are 1 in every respect, and two have these sizes.
    private double ScoreOfLargeOverSmall(double norm, double fitted, double residual, int values)
    {
        var judge = new SliceJudge(Fitter(Oracle.Matrix(4, 1, 1, norm, norm), Oracle.Matrix(4, 1, 1, 1, 1)), values);
        var fit = new BlockFit([0, 1, 2, 3], [[1, 1, residual, residual]], [[1, 1, fitted, fitted]], [1, 1, 1, 1]);
        double[] scores = judge.Standardize(fit, fit.Block).Scores;
        return scores[3] / scores[0];
    }

    private Rivals RivalsAmong100(int values)
    {
        BlockFitter fitter = Fitter(Tensor3.Random(100, 2, 1, 1), Tensor3.Random(100, 1, 1, 2));
        var judge = new SliceJudge(fitter, values);
        return new Rivals(fitter, judge, rank: 2, new Agreement(fitter, judge, fitter.Fit(judge.Slices)));
    }

    private BlockFitter Fitter(ITensorOperator a, Tensor3 b, double ridge = 0)
    {
        var problem = new Problem(a, b, Methods.StaySparse with { Ridge = ridge });
        (WorkingOperator working, Spectrum workingB) = problem.Builder.ForIterating("test", arena);
        return new BlockFitter(problem, working, workingB, working.Zeros(working.Columns, workingB));
    }
}
