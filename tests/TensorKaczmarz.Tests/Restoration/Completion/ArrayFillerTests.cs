using TensorKaczmarz.Kernels;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.Restoration.Completion;

public sealed class ArrayFillerTests
{
    [Theory]
    [InlineData("yx", new[] { 60, 70 })]
    [InlineData("cyx", new[] { 3, 40, 44 })]
    [InlineData("yxt", new[] { 30, 34, 8 })]
    [InlineData("tyxc", new[] { 5, 20, 22, 3 })]
    public void A_scene_comes_back_and_the_reported_error_is_near_the_true_one(string axes, int[] lengths)
    {
        NamedArray truth = NoisyScenes.Clean(axes, lengths).WithNoise(0.01);
        Outcome outcome = Fill(truth, AtRandom(0.5));
        Expect.AtMost(outcome.Error, 0.06);
        Assert.InRange(outcome.Fill.HeldBackError!.Value / outcome.Error, 0.6, 1.6);
        Assert.Empty(outcome.Fill.Notes);
    }

    [Seeded(MaxTest = 12)]
    public void Low_tubal_rank_is_recovered_along_whichever_axis_and_at_any_scale(int seed, byte turns, sbyte exponent)
    {
        var random = new Random(seed);
        int[] sides = [random.Next(16, 24), random.Next(16, 24), random.Next(3, 10)];
        int rank = random.Next(1, 3);
        Tensor3 tensor = Tensor3.Random(sides[0], rank, sides[2], seed) * Tensor3.Random(rank, sides[1], sides[2], seed + 1);
        double scale = Math.Pow(10, 15.0 * exponent % 150);
        string axes = "yxzyx".Substring(turns % 3, 3);
        int[] lengths = [.. axes.Select(letter => sides["yxz".IndexOf(letter)])];
        NamedArray truth = NoisyScenes.Create(axes, lengths, at => scale * tensor[at('y'), at('x'), at('z')]);

        Outcome outcome = Fill(truth, AtRandom(0.35));
        Expect.AtMost(outcome.Error / scale, 1e-6);
        Assert.Contains("Fourier transform along z", outcome.Fill.Method);
    }

    [Fact]
    public void The_error_in_a_hole_is_judged_on_holes()
    {
        NamedArray truth = NoisyScenes.Clean("yx", 90, 90);
        Outcome scattered = Fill(truth, AtRandom(0.1));
        Outcome holes = Fill(truth, place => place / 90 % 18 is >= 6 and < 12 && place % 18 is >= 6 and < 12);
        Expect.AtMost(scattered.Fill.HeldBackError!.Value, 0.8 * holes.Fill.HeldBackError!.Value);
    }

    [Fact]
    public void A_wide_hole_in_a_smooth_field_follows_its_curve_with_a_warning()
    {
        static double Hill(int y, int x) => 1 / (1 + Math.Pow(double.Hypot(y - 50, x - 60) / 70, 2));
        NamedArray truth = NoisyScenes.Create("yx", [110, 110], at => Hill(at('y'), at('x'))).WithNoise(1e-5);
        Outcome outcome = Fill(truth, place => place / 110 is >= 32 and < 68 && place % 110 is >= 42 and < 78);
        Expect.AtMost(outcome.Error, 0.004);
        Assert.Contains(outcome.Fill.Notes, note => note.Contains("too large to imitate"));
    }

    [Theory]
    [InlineData("yxc")]
    [InlineData("yxz")]
    public void A_slice_in_another_unit_is_filled_as_well_as_the_rest(string axes)
    {
        double[] units = [1, 1e-9, 1e6];
        NamedArray plain = NoisyScenes.Clean("yxc", 36, 40, 3).WithNoise(0.01);
        Outcome alike = Fill(plain, AtRandom(0.4));
        Outcome mixed = Fill(plain.Map((value, place) => (value + 300) * units[place % 3]).WithAxes(axes), AtRandom(0.4));
        NamedArray back = mixed.Filled.Map((value, place) => (value / units[place % 3]) - 300);
        Expect.AtMost(back.ErrorFrom(plain), 1.25 * alike.Filled.ErrorFrom(plain));
    }

    [Fact]
    public void An_empty_channel_stays_NaN_but_a_lost_row_is_filled()
    {
        NamedArray truth = NoisyScenes.Clean("yxc", 30, 32, 3);
        Outcome outcome = Fill(truth, place => place % 3 == 1 || place / 96 == 11);
        Assert.All(outcome.Filled.ToArray().Index(), entry => Assert.Equal(entry.Index % 3 == 1, double.IsNaN(entry.Item)));
        Assert.Contains(outcome.Fill.Notes, note => note.Contains("index 1 of the axis c"));
    }

    [Fact]
    public void A_dead_sensor_in_a_list_stays_NaN()
    {
        double Count(int sensor, int slot) => (1 + (sensor * 7 % 11)) * (2 + Math.Sin(slot / 4.0));
        NamedArray truth = NoisyScenes.Create("yxz", [12, 10, 24], at => Count(at('y'), at('z'))).WithNoise(0.1);
        Outcome outcome = Fill(truth, place => place / 240 == 5 || place % 7 == 0);
        Assert.Equal(240, outcome.Filled.ToArray().Count(double.IsNaN));
        Assert.Contains(outcome.Fill.Notes, note => note.Contains("index 5 of the axis y"));
    }

    [Fact]
    public void Noise_is_filled_with_a_warning()
    {
        Outcome outcome = Fill(NoisyScenes.Create("yx", [40, 40], _ => 0).WithNoise(1), AtRandom(0.3));
        Expect.AtMost(outcome.Error, 1.15);
        Assert.Contains(outcome.Fill.Notes, note => note.Contains("say little"));
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(-3.7e200)]
    public void A_constant_comes_back_exactly(double value)
    {
        Outcome outcome = Fill(NoisyScenes.Create("yx", [20, 20], _ => value), AtRandom(0.5));
        Assert.All(outcome.Filled.ToArray(), filled => Assert.Equal(value, filled));
    }

    [Seeded(MaxTest = 60)]
    public void Any_small_array_gets_finite_values_or_a_note(int seed, bool outliers)
    {
        var random = new Random(seed);
        int[] lengths = [.. Enumerable.Range(0, random.Next(2, 5)).Select(_ => random.Next(2, 6))];
        double share = random.NextDouble();
        double[] values = [.. Enumerable.Range(0, IndexBox.VolumeOf(lengths)).Select(_ => random.Next(4) * 1.5)];
        values = [.. values.Select((value, place) => place > 0 && random.NextDouble() < share ? double.NaN : value)];

        ArrayFill fill = ArrayFiller.FillInPlace(values, lengths, "yxcz"[..lengths.Length], outliers, null);
        Assert.DoesNotContain(values, double.IsInfinity);
        Assert.Equal(values.Any(double.IsNaN), fill.Notes.Any(note => note.Contains("stays NaN")));
    }

    [Fact]
    public void No_bit_depends_on_the_threads()
    {
        NamedArray truth = NoisyScenes.Clean("yxt", 30, 34, 6).WithNoise(0.01);
        double[] shared = Fill(truth, AtRandom(0.5)).Filled.ToArray();
        using Workers.LimitScope alone = Workers.Limit(1);
        Assert.Equal(shared, Fill(truth, AtRandom(0.5)).Filled.ToArray());
    }

    [Fact]
    public void An_array_with_nothing_known_is_refused() =>
        Expect.Refused<ArgumentException>(() => Fill(NoisyScenes.Clean("yx", 4, 4), _ => true), "Every value is missing");

    [Theory]
    [InlineData(0.0, 0.0)]
    [InlineData(0.08, 0.0)]
    [InlineData(0.04, 0.3)]
    public void Spikes_in_a_picture_are_found_and_its_edges_are_not(double spikeShare, double gapShare)
    {
        NamedArray truth = NoisyScenes.Clean("yx", 70, 80).WithNoise(0.01);
        var random = new Random(3);
        double[] spikes = [-1, 2, 1e9];
        NamedArray damaged = truth.Map((value, _) => random.NextDouble() < spikeShare ? spikes[random.Next(3)] : value);
        Func<int, bool> isGap = AtRandom(gapShare);
        double[] values = damaged.Map((value, place) => isGap(place) ? double.NaN : value).ToArray();
        double[] before = [.. values];

        ArrayFill fill = ArrayFiller.FillInPlace(values, [70, 80], "yx", outliers: true, null);
        int[] planted = [.. Enumerable.Range(0, values.Length).Where(place => spikes.Contains(before[place]))];
        Expect.AtMost(planted.Except(fill.Outliers).Count(), 0.02 * planted.Length, "The count of missed spikes");
        Expect.AtMost(fill.Outliers.Except(planted).Count(), 0.003 * values.Length, "The count of false alarms");
        IEnumerable<int> kept = Enumerable.Range(0, values.Length).Where(i => !double.IsNaN(before[i])).Except(fill.Outliers);
        Assert.All(kept, place => Assert.Equal(before[place], values[place]));
        Expect.AtMost(new NamedArray(values, "yx", 70, 80).ErrorFrom(truth), 0.04);
    }

    private static Func<int, bool> AtRandom(double share)
    {
        var random = new Random(7);
        return _ => random.NextDouble() < share;
    }

    // Also holds the known entries to their bits.
    private static Outcome Fill(NamedArray truth, Func<int, bool> isGap)
    {
        double[] whole = truth.ToArray();
        double[] values = [.. whole.Select((value, place) => isGap(place) ? double.NaN : value)];
        int[] gaps = [.. Enumerable.Range(0, values.Length).Where(place => double.IsNaN(values[place]))];
        ArrayFill fill = ArrayFiller.FillInPlace(values, [.. truth.Lengths], truth.Axes, outliers: false, null);

        Assert.All(Enumerable.Range(0, values.Length).Except(gaps), place => Assert.Equal(whole[place], values[place]));
        double error = Entrywise.Norm([.. gaps.Select(place => values[place] - whole[place])]) / Math.Sqrt(gaps.Length);
        return new Outcome(new NamedArray(values, truth.Axes, [.. truth.Lengths]), fill, error);
    }

    private sealed record Outcome(NamedArray Filled, ArrayFill Fill, double Error);
}
