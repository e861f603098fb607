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
        var judge = new SliceJudge(Fitter(Oracle.Matrix(4, 1, 2, 0, 4), Oracle.Matrix(4, 1, 700, 2, 100, 0, 0, 8, 50)), values: 2);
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
        var judge = new SliceJudge(Fitter(Oracle.Matrix(5, norms), Oracle.Matrix(5, 10, 0, 20, 0, 30, 0, 40, 0, 50, 0)), values: 100);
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

    // Scores at the quantiles of three times the root of χ².
    private static Standing Noise(int freedom) =>
        new([.. Slices.Select(i => 3 * Math.Sqrt(ChiSquared.InvCDF(freedom, (i + 0.5) / Slices.Length)))], Slices, 0);

    private BlockFitter Fitter(ITensorOperator a, Tensor3 b, double ridge = 0)
    {
        var problem = new Problem(a, b, Methods.StaySparse with { Ridge = ridge });
        (WorkingOperator working, Spectrum workingB) = problem.Builder.ForIterating("test", arena);
        return new BlockFitter(problem, working, workingB, working.Zeros(working.Columns, workingB));
    }
}
