using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Restoration;
using static TensorKaczmarz.Tests.LowRankArrays;

namespace TensorKaczmarz.Tests.Restoration;

public sealed class LowRankCompletionTests
{
    private static readonly int[] Lengths = [24, 20, 15];

    [Theory]
    [InlineData(0, false, 1.0, 0.0)]
    [InlineData(1, false, 1e150, 0.0)]
    [InlineData(2, false, 1e-200, 3.0)]
    [InlineData(0, true, 1e300, -2.0)]
    [InlineData(1, true, 1.0, 1e5)]
    [InlineData(2, true, 1e-150, 0.0)]
    public void Low_tubal_rank_is_recovered_along_any_axis_at_any_scale(int axis, bool cosine, double scale, double offset)
    {
        double[] truth = [.. Of(Lengths, 2, axis, cosine, seed: axis).Select(value => scale * (value + offset))];
        TubalFit fit = Filled(WithGaps(truth, 2.5 * FreeShare(Lengths, 2, axis), seed: 1), Lengths);

        Expect.AtMost(Rms(truth, fit.Values, scale), 1e-8);
        Assert.True(fit.Converged && fit.IsExact);
        Assert.Equal([axis], fit.Setting.TubeAxes);
        Assert.Equal(cosine ? TubalBasis.Cosine : TubalBasis.Fourier, fit.Setting.Basis);
    }

    [Theory]
    [InlineData(12, 10, 5, 2, 2.0, 1.0)]
    [InlineData(12, 10, 5, 1, 3.0, 1.0)]
    [InlineData(30, 30, 8, 3, 2.0, 1.0)]
    [InlineData(30, 24, 6, 4, 2.5, 0.1)]
    [InlineData(60, 50, 1, 4, 3.0, 1.0)]
    [InlineData(160, 160, 1, 3, 3.5, 1.0)]
    public void A_few_entries_for_each_degree_of_freedom_are_enough(int m, int n, int depth, int rank, double times, double decay)
    {
        int[] lengths = [m, n, depth];
        for (int seed = 1; seed <= 3; seed++)
        {
            double[] truth = Of(lengths, rank, 2, cosine: false, seed, decay);
            TubalFit fit = Filled(WithGaps(truth, times * FreeShare(lengths, rank, 2), seed), lengths);
            Expect.AtMost(Rms(truth, fit.Values), 1e-8);
            Assert.Equal(rank, fit.Rank);
        }
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(0.2)]
    public void With_noise_the_error_is_near_that_of_an_oracle_that_knows_the_rank(double noise)
    {
        const double Known = 0.6;
        double[] truth = Of(Lengths, 2, 2, cosine: false, seed: 3);
        TubalFit fit = Filled(WithGaps(WithNoise(truth, noise, seed: 3), Known, seed: 3), Lengths);

        // Least squares with d parameters and n entries errs by σ·√(d/(n − d)).
        double free = FreeShare(Lengths, 2, 2);
        Expect.AtMost(Rms(truth, fit.Values), 1.1 * noise * Math.Sqrt(free / (Known - free)));
        Assert.True(fit.Converged);
        Assert.False(fit.IsExact);
    }

    [Fact]
    public void Of_four_axes_two_make_the_tube()
    {
        TubeTransform transform = TubeTransform.FourierOver([4, 3]);
        Tensor3 truth = Tensor3.Random(14, 2, 12, seed: 1).Under(transform) * Tensor3.Random(2, 12, 12, seed: 2).Under(transform);
        TubalFit fit = Filled(WithGaps(truth.Values, 0.7, seed: 1), [14, 12, 4, 3]);

        Expect.AtMost(Rms(truth.Values, fit.Values), 1e-8);
        Assert.Equal([2, 3], fit.Setting.TubeAxes);
    }

    [Fact]
    public void The_cosine_transform_runs_over_two_axes_that_need_not_be_neighbours()
    {
        Matrix<double> both = Cosines(4).KroneckerProduct(Cosines(3));
        TubeTransform transform = TubeTransform.Orthogonal(both);
        Tensor3 a = Tensor3.Random(14, 2, 12, seed: 1).Under(transform) * Tensor3.Random(2, 12, 12, seed: 2).Under(transform);
        double[] truth = Tensor3.Create(4, 14, 3 * 12, (outer, i, rest) => a[i, rest % 12, (3 * outer) + (rest / 12)]).Values;
        TubalFit fit = Filled(WithGaps(truth, 0.7, seed: 1), [4, 14, 3, 12]);

        Expect.AtMost(Rms(truth, fit.Values), 1e-8);
        Assert.Equal("Cosine along axis 0 and 2", fit.Setting.ToString());
    }

    [Fact]
    public void A_row_with_no_data_does_not_harm_the_others()
    {
        const int Row = 20 * 15;
        double[] truth = Of(Lengths, 2, 2, cosine: false, seed: 1);
        double[] values = WithGaps(truth, 0.5, seed: 1);
        values.AsSpan(0, Row).Fill(double.NaN);
        Expect.AtMost(Rms(truth[Row..], Filled(values, Lengths).Values[Row..]), 1e-8);
    }

    [Fact]
    public void A_search_that_is_far_behind_its_rival_ends_sooner()
    {
        int[] lengths = [200, 180];
        double[] values = WithGaps(Of([200, 180, 1], 100, 2, cosine: false, seed: 1, decay: 0.9), 0.4, seed: 1);
        int[] hidden = ToHide(values, seed: 1);
        TubalFit Against(double rival) =>
            LowRankCompletion.Search(values, lengths, hidden, [.. hidden.Select(place => values[place])], rival)!;

        Assert.True(Against(1e-6).Setting.Level > Against(double.PositiveInfinity).Setting.Level);
    }

    [Fact]
    public void A_learned_transform_finds_tubes_that_mix_a_few_patterns()
    {
        double[] first = Of([20, 20, 1], 2, 2, cosine: false, seed: 1);
        double[] second = Of([20, 20, 1], 2, 2, cosine: false, seed: 2);
        Tensor3 mix = Tensor3.Random(2, 16, 1, seed: 3);
        Tensor3 truth = Tensor3.Create(400, 1, 16, (i, _, k) => (first[i] * mix[0, k, 0]) + (second[i] * mix[1, k, 0]));
        TubalFit fit = Filled(WithGaps(truth.Values, 0.25, seed: 1), [20, 20, 16]);

        Expect.AtMost(Rms(truth.Values, fit.Values), 1e-6);
        Assert.Equal(TubalBasis.Learned, fit.Setting.Basis);
    }

    [Fact]
    public void A_setting_alone_is_enough_and_no_bit_depends_on_the_threads()
    {
        int[] lengths = [60, 50, 20];
        double[] truth = Of(lengths, 3, 2, cosine: true, seed: 1);
        double[] On(int threads)
        {
            using Workers.LimitScope limit = Workers.Limit(threads);
            var setting = new TubalSetting([2], TubalBasis.Cosine);
            return LowRankCompletion.Complete(WithGaps(truth, 0.5, seed: 1), lengths, setting, start: null).Values;
        }

        double[] alone = On(1);
        Expect.AtMost(Rms(truth, alone), 1e-8);
        Assert.Equal(alone, On(2));
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(-7.5)]
    public void A_constant_stays_constant(double value)
    {
        double[] truth = [.. Enumerable.Repeat(value, 600)];
        Assert.Equal(truth, Filled(WithGaps(truth, 0.5, seed: 1), [12, 10, 5]).Values);
    }

    [Fact]
    public void Noise_is_not_taken_for_low_rank()
    {
        TubalFit fit = Filled(WithGaps(Tensor3.Random(24, 20, 15, seed: 1).Values, 0.5, seed: 1), Lengths);
        Assert.False(fit.IsExact);
        Expect.AtMost(Rms(new double[fit.Values.Length], fit.Values), 0.3);
    }

    [Fact]
    public void Bad_input_is_refused_and_a_line_has_no_setting()
    {
        var matrix = new TubalSetting([], TubalBasis.Fourier);
        void Refused(double[] values, string cause) =>
            Expect.Refused<ArgumentException>(() => LowRankCompletion.Complete(values, [2, 2], matrix, null), cause);

        Refused([double.NaN, double.NaN, double.NaN, double.NaN], "missing");
        Refused([1, 2, double.PositiveInfinity, 4], "infinite");
        Refused([1, 2, 3], "2×2");
        Assert.Null(LowRankCompletion.Search([1, 2, 3, 4], [4, 1], [0], [1], double.PositiveInfinity));
    }

    private static Matrix<double> Cosines(int n) =>
        Matrix<double>.Build.Dense(n, n, (f, k) => Math.Sqrt((f == 0 ? 1.0 : 2.0) / n) * double.CosPi(f * (k + 0.5) / n));

    private static TubalFit Filled(double[] values, int[] lengths)
    {
        int[] hidden = ToHide(values, seed: 1);
        double[] hiddenValues = [.. hidden.Select(place => values[place])];
        TubalFit chosen = LowRankCompletion.Search(values, lengths, hidden, hiddenValues, double.PositiveInfinity)!;
        return LowRankCompletion.Complete(values, lengths, chosen.Setting, chosen.Values);
    }
}
