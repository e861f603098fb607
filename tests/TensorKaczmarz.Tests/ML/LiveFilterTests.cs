using Microsoft.Data.Analysis;
using Microsoft.ML;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.ML;

public sealed class LiveFilterTests
{
    private static LiveFilter Live => new FirRecording(300, seed: 1, outputs: 3).Fit().StartLive();

    [Fact]
    public void Rows_gaps_and_ends_allocate_nothing()
    {
        LiveFilter live = Live;
        double[] rows = Tensor3.Random(100, 2, 1, seed: 1).Values;
        rows[41] = double.NaN;
        var outputs = new double[300];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            live.Push(rows.AsSpan(0, 2), outputs);
            live.Push(rows, outputs);
            live.Flush(outputs);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first call compiles.
        Assert.Equal(0, Enumerable.Range(0, 3).Min(_ => Allocated()));
    }

    [Fact]
    public void A_call_that_is_refused_takes_no_row()
    {
        LiveFilter live = Live;
        double[] rows = Tensor3.Random(10, 2, 1, seed: 1).Values;
        Expect.Refused<ArgumentException>(() => live.Push(rows.AsSpan(1), new double[30]), "2 values", "19");
        Expect.Refused<ArgumentException>(() => live.Push(rows, new double[26]), "9 rows of 3");
        Expect.Refused<ArgumentException>(() => live.Push(rows.AsSpan(0, 6), rows), "overwrite");
        Assert.Equal(9, live.Push(rows, new double[27]));
        Expect.Refused<ArgumentException>(() => live.Flush([]), "1 rows");
        Assert.Equal(1, live.Flush(new double[3]));
    }

    [Theory]
    [InlineData(0, 0.55)]
    [InlineData(32, 0.45)]
    public void A_denoiser_runs_live_and_removes_noise_and_hum_on_any_offset(int future, double share)
    {
        Excerpt clean = Signals.Beats(6000, 4).With((_, channel, value) => value + (1e4 * channel));
        Excerpt noisy = clean.Noisy(0.1).Plus(Signals.Hum(6000, 4, 50, swing: 0, [1]));
        LaggedFilterTransformer filter = Denoiser(noisy, new() { Hum = 50, Rate = Signals.Rate }).ToFilter(future);
        Assert.Equal(future, filter.StartLive().Delay);
        Expect.AtMost(Filtered(filter, noisy).ErrorFrom(clean, (row, _) => row > 200), share * 0.1 * 1.5);
    }

    [Fact]
    public void A_denoiser_uses_a_channel_that_leads_and_leaves_a_constant_one_alone()
    {
        // Each is white, so only the other tells its signal from its noise.
        double[] source = Tensor3.Random(20_003, 1, 1, seed: 4).Values;
        Excerpt clean = Signals.Of(20_000, 3, (t, channel) => channel == 2 ? 7 : source[t + (3 * channel)]);
        Excerpt noisy = clean.Noisy(0.1).With((_, channel, value) => channel == 2 ? 7 : value);
        Excerpt result = Filtered(Denoiser(noisy, new() { Noise = new NoiseModel(0.1) }).ToFilter(0), noisy);
        Assert.InRange(result.ErrorFrom(clean, (row, channel) => channel == 0 && row > 200), 0.065, 0.08);
        Assert.InRange(result.ErrorFrom(clean, (row, channel) => channel == 1 && row > 200), 0.095, 0.105);
        Assert.Equal(0, result.ErrorFrom(clean, (_, channel) => channel == 2));
    }

    [Fact]
    public void A_denoiser_that_is_no_filter_says_so()
    {
        TransformsCatalog catalog = new MLContext().Transforms;
        DenoiseTransformer ofRows = catalog.Denoise("Out", "In").Fit(SavedModelTests.Input);
        Expect.Refused<InvalidOperationException>(() => ofRows.ToFilter(0), "scalar columns");
        DenoiseTransformer clamping = catalog.Denoise("Out", "x0", clamp: new(0, 1)).Fit(new FirRecording(99, seed: 1).Frame);
        Expect.Refused<InvalidOperationException>(() => clamping.ToFilter(0), "clamps");
    }

    private static DenoiseTransformer Denoiser(Excerpt noisy, DenoiseOptions options)
    {
        string[] names = [.. Enumerable.Range(0, noisy.Channels).Select(channel => $"c{channel}")];
        var frame = new DataFrame(names.Select((name, channel) => new DoubleDataFrameColumn(name, noisy.Channel(channel))));
        return new MLContext().Transforms.Denoise(names, names, options).Fit(frame);
    }

    // It is saved and loaded on the way.
    private static Excerpt Filtered(LaggedFilterTransformer filter, Excerpt noisy)
    {
        using var stream = new MemoryStream();
        filter.Save(stream);
        stream.Position = 0;
        LiveFilter live = ((LaggedFilterTransformer)TensorTransformer.Load(stream)).StartLive();
        var result = new Excerpt(noisy.Rows, noisy.Channels);
        int rows = live.Push(noisy.Values, result.Values);
        live.Flush(result.Values.AsSpan(rows * live.Outputs));
        return result;
    }
}
