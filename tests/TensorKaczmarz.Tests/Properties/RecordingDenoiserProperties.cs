using FsCheck;
using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.Properties;

public sealed class RecordingDenoiserProperties
{
    [Seeded(MaxTest = 20)]
    public void Scaling_or_offsetting_a_channel_does_the_same_to_its_output(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        (Excerpt noisy, DenoiseOptions options) = Case(random);
        double[] offsets = [.. Enumerable.Range(0, noisy.Channels).Select(_ => 1000 * (random.NextDouble() - 0.5))];
        double[] scales = [.. offsets.Select(_ => (random.Next(2) - 0.5) * Math.Pow(10, random.Next(-200, 200)))];

        Excerpt moved = noisy.With((_, c, value) => scales[c] * (value + offsets[c])).Denoised(options);
        Excerpt expected = noisy.Denoised(options);
        Assert.Equal(expected.Values.Select(double.IsFinite), moved.Values.Select(double.IsFinite));
        Expect.AtMost(moved.With((_, c, value) => (value / scales[c]) - offsets[c]).ErrorFrom(expected), 1e-6);
    }

    [Seeded(MaxTest = 8)]
    public void No_bit_depends_on_the_threads_or_on_the_layout_of_the_array(DoNotSize<int> seed)
    {
        (Excerpt noisy, DenoiseOptions options) = Case(new Random(seed.Item), mostChannels: 24);
        Excerpt shared = noisy.Denoised(options);

        using Workers.LimitScope alone = Workers.Limit(1);
        double[] planar = [.. Enumerable.Range(0, noisy.Channels).SelectMany(channel => noisy.Channel(channel))];
        GridView part = GridView.PartsOf(new NamedArray(planar, "ct", noisy.Channels, noisy.Rows))[0];
        RecordingDenoiser.DenoiseInPlace(part, options, []);
        Assert.Equal(Enumerable.Range(0, noisy.Channels).SelectMany(channel => shared.Channel(channel)), planar);
    }

    [Seeded]
    public void The_cores_of_the_blocks_are_the_recording(byte rows, PositiveInt core, NonNegativeInt margin)
    {
        int context = margin.Get % 10;
        var blocks = new BlockReader(Signals.Of(rows, 1, (t, _) => t).AsStream(), 1, core.Get, context);
        List<double> seen = [];
        while (blocks.TryRead(out Block block))
        {
            Assert.Equal(block.Rows[0, 0] == 0, block.IsFirst);
            Assert.True(block.IsFirst || block.CoreStart >= context);
            Assert.Equal(block.IsLast ? block.Rows.Rows : block.Rows.Rows - context, block.CoreEnd);
            seen.AddRange(block.Rows.All[block.CoreStart..block.CoreEnd]);
        }

        Assert.Equal(Enumerable.Range(0, rows).Select(t => (double)t), seen);
    }

    [Seeded(MaxTest = 30)]
    public void Lagged_sums_are_exact_however_the_rows_are_split_and_merged(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int lags = random.Next(1, 40);
        Excerpt rows = new Excerpt(random.Next(1, 1500), random.Next(1, 4)).Noisy(1, random.Next());
        int split = random.Next(rows.Rows + 1);
        var early = new LaggedCovariance(rows.Channels, lags);
        var late = new LaggedCovariance(rows.Channels, lags);
        early.Add(rows with { Rows = split });
        late.Add(rows, firstNew: split);
        late.Merge(early);

        Slices sums = late.ToLags();
        for (int lag = 0; lag < lags; lag++)
        {
            int i = random.Next(rows.Channels);
            int j = random.Next(rows.Channels);
            double expected = rows.Channel(i).Skip(lag).Zip(rows.Channel(j), (now, before) => now * before).Sum();
            Assert.Equal(expected, sums.Plane(lag).Real(i, j), 1e-9);
        }
    }

    // Some have gaps, and some have hum.
    private static (Excerpt Noisy, DenoiseOptions Options) Case(Random random, int mostChannels = 5)
    {
        int rows = (int)Math.Pow(10, 1 + (2.5 * random.NextDouble()));
        Excerpt noisy = Signals.Beats(rows, random.Next(1, mostChannels + 1)).Noisy(0.1, random.Next());
        double missing = 0.03 * random.Next(2);
        noisy = noisy.With((_, _, value) => random.NextDouble() < missing ? double.NaN : value);
        return random.Next(2) == 0
            ? (noisy, new DenoiseOptions())
            : (noisy.Plus(Signals.Hum(rows, noisy.Channels, 50, 0.2, [1, 3])), new() { Hum = 50, Rate = Signals.Rate });
    }
}
