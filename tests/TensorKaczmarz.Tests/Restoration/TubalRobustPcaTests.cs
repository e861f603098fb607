using TensorKaczmarz.Restoration;
using static TensorKaczmarz.Tests.LowRankArrays;

namespace TensorKaczmarz.Tests.Restoration;

public sealed class TubalRobustPcaTests
{
    private static readonly int[] Lengths = [28, 24, 20];

    private static readonly Dictionary<string, Func<Random, double>> Spikes = new()
    {
        ["either sign"] = random => random.Next(2) == 0 ? 1 : -1,
        ["one sign"] = _ => 4,
        ["any size"] = random => Math.Pow(10, (9 * random.NextDouble()) - 3),
        ["infinite"] = _ => double.PositiveInfinity,
    };

    [Theory]
    [InlineData(2, false, "either sign", 0.1, 1.0, 1.0)]
    [InlineData(0, false, "one sign", 0.2, 1.0, 1e150)]
    [InlineData(1, true, "any size", 0.2, 1.0, 1e-150)]
    [InlineData(2, true, "either sign", 0.2, 0.7, 1.0)]
    [InlineData(1, false, "infinite", 0.05, 0.7, 1.0)]
    [InlineData(0, true, "one sign", 0.0, 1.0, 1.0)]
    public void Exact_data_gives_exactly_its_outliers(int axis, bool cosine, string kind, double share, double known, double unit)
    {
        double[] truth = [.. Of(Lengths, 2, axis, cosine, seed: 1).Select(value => unit * value)];
        double[] values = WithGaps(WithSpikes(truth, share, random => unit * Spikes[kind](random), seed: 1), known, seed: 1);
        TubalSeparation parts = TubalRobustPca.Separate(values, Lengths)!;

        Expect.AtMost(Rms(truth, parts.LowRank, unit), 1e-8);
        Assert.Equal(Changed(truth, values), parts.Outliers);
        Assert.Equal([axis], parts.Setting.TubeAxes);
        Assert.True(parts.Converged && parts.IsExact);
        Expect.AtMost(parts.Deviation / unit, 1e-9);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(1e4)]
    public void A_matrix_is_separated_too(double offset)
    {
        double[] truth = [.. Of([80, 70, 1], 3, 2, cosine: false, seed: 2).Select(value => value + offset)];
        double[] values = WithGaps(WithSpikes(truth, 0.15, Spikes["one sign"], seed: 2), 0.7, seed: 2);
        TubalSeparation parts = TubalRobustPca.Separate(values, [80, 70])!;

        Expect.AtMost(Rms(truth, parts.LowRank), 1e-8);
        Assert.Equal(Changed(truth, values), parts.Outliers);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.1)]
    public void Dense_noise_is_measured_and_left_alone(double share)
    {
        const double Noise = 0.03;
        double[] truth = Of(Lengths, 2, 2, cosine: false, seed: 3);
        double[] noisy = WithNoise(truth, Noise, seed: 3);
        double[] values = WithSpikes(noisy, share, Spikes["either sign"], seed: 3);
        TubalSeparation parts = TubalRobustPca.Separate(values, Lengths)!;

        Assert.Equal(Changed(noisy, values), parts.Outliers);
        Expect.Close(Noise, parts.Deviation, 0.15);
        Expect.AtMost(Rms(truth, parts.LowRank), 0.55 * Noise);
    }

    [Fact]
    public void Rounding_to_single_precision_makes_no_outliers()
    {
        double[] rounded = [.. Of(Lengths, 2, 2, cosine: false, seed: 4).Select(value => (double)(float)value)];
        double[] values = WithSpikes(rounded, 0.1, Spikes["either sign"], seed: 4);
        Assert.Equal(Changed(rounded, values), TubalRobustPca.Separate(values, Lengths)!.Outliers);
    }

    [Fact]
    public void Data_on_a_flat_background_is_not_taken_for_outliers()
    {
        double[] truth = Of(Lengths, 2, 2, cosine: false, seed: 5);
        truth.AsSpan(0, 16 * 24 * 20).Clear();
        double[] values = WithSpikes(truth, 0.05, Spikes["either sign"], seed: 5);
        Assert.Equal(Changed(truth, values), TubalRobustPca.Separate(values, Lengths)!.Outliers);
    }

    [Theory]
    [InlineData(0.0, 0.0)]
    [InlineData(0.0, 0.05)]
    [InlineData(7.0, 0.002)]
    [InlineData(7.0, 0.05)]
    public void Spikes_on_a_constant_are_found(double constant, double share)
    {
        double[] truth = [.. Enumerable.Repeat(constant, 20 * 20 * 6)];
        double[] values = WithSpikes(truth, share, Spikes["either sign"], seed: 6);
        TubalSeparation parts = TubalRobustPca.Separate(values, [20, 20, 6])!;

        Assert.Equal(Changed(truth, values), parts.Outliers);
        Expect.AtMost(Rms(truth, parts.LowRank), 1e-8);
    }

    private static int[] Changed(double[] before, double[] after) =>
        [.. Enumerable.Range(0, before.Length).Where(i => !double.IsNaN(after[i]) && after[i] != before[i])];
}
