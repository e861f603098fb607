namespace TensorKaczmarz.Tests.Online;

public sealed class NoiseCancellerTests
{
    private const int Taps = 8;

    [Fact]
    public void Without_forgetting_it_learns_the_least_squares_filter_of_several_channels()
    {
        var recording = new FirRecording(4000, seed: 1, noise: 0.1);
        var canceller = new NoiseCanceller(references: 2, primaries: 2, past: 3, future: 1, forgetting: 1);
        double[] rows = RowsOf([.. recording.X, .. recording.Y]);
        var cleaned = new double[2 * recording.Rows];
        Assert.Equal(recording.Rows - 1, canceller.Push(rows, cleaned));
        Assert.Equal(1, canceller.Flush(cleaned.AsSpan(^2)));

        Expect.Close(recording.Fit(new() { Past = 3, Future = 1, Ridge = 0 }).Coefficients, canceller.Coefficients, 1e-3);
        Assert.Equal(0.1, Math.Sqrt(cleaned[2000..^2].Average(value => value * value)), 0.005);
    }

    [Fact]
    public void A_row_is_cleaned_by_weights_that_have_not_seen_it()
    {
        NoisePath path = Steady(rows: 600, signal: 0.1);
        double[] before = path.CleanedBy(Canceller());
        path.Signal[500] += 0.25;
        double[] after = path.CleanedBy(Canceller());

        Assert.Equal(before[..500], after[..500]);
        Assert.Equal(0.25, after[500] - before[500], 1e-12);
    }

    [Theory]
    [InlineData(1e150, 1e150, 0)]
    [InlineData(1e-150, 1e-150, 0)]
    [InlineData(1e-100, 1e100, 0)]
    [InlineData(1e3, 1e-6, 1e5)]
    public void Units_and_offsets_change_nothing(double referenceUnit, double primaryUnit, double offset)
    {
        var path = new NoisePath(rows: 2000, Taps, correlation: 0.9, signal: 0.05, seed: 1);
        double[] reference = Array.ConvertAll(path.Reference, value => referenceUnit * (value + offset));
        double[] primary = Array.ConvertAll(path.Primary, value => primaryUnit * (value - offset));

        Tensor3 cleaned = Oracle.Tube(NoisePath.Clean(Canceller(), reference, primary));
        Expect.Close(primaryUnit * Oracle.Tube(path.CleanedBy(Canceller())), cleaned, 1e-7);
    }

    [Fact]
    public void Any_blocks_and_any_earlier_recording_give_the_same_bits_with_no_allocation()
    {
        var path = new NoisePath(rows: 2000, Taps, correlation: 0.9, signal: 0.05, seed: 1);
        path.Reference[0] = double.NaN;
        double[] rows = RowsOf([path.Reference, path.Primary]);
        var canceller = new NoiseCanceller(1, 1, past: Taps, future: 2);
        double[] expected = path.CleanedBy(canceller);
        new NoisePath(rows: 300, Taps, correlation: 0, signal: 5, seed: 2).CleanedBy(canceller);

        var cleaned = new double[expected.Length];
        int ready = 0;
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int start = 0; start < rows.Length; start += 2)
        {
            ready += canceller.Push(rows.AsSpan(start, 2), cleaned.AsSpan(ready));
        }

        canceller.Flush(cleaned.AsSpan(ready));
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(expected, cleaned);
    }

    [Fact]
    public void Gaps_are_empty_in_their_own_rows_alone_and_teach_nothing()
    {
        NoisePath path = Steady(rows: 3000, signal: 0.05);
        double[] primary = path.Primary;
        path.Reference.AsSpan(1000, 300).Fill(double.NaN);
        path.Reference[1500] = double.PositiveInfinity;
        primary.AsSpan(1600, 300).Fill(double.NaN);

        double[] cleaned = NoisePath.Clean(Canceller(), path.Reference, primary);
        int[] gaps = [.. Enumerable.Range(1000, 300), 1500, .. Enumerable.Range(1600, 300)];
        Assert.Equal(gaps, Enumerable.Range(0, 3000).Where(t => !double.IsFinite(cleaned[t])));
        Range[] afterGaps = [(1300 + Taps)..1500, (1501 + Taps)..1600, 1900..2000];
        Assert.All(afterGaps, rows => Expect.AtMost(path.NoiseLeft(cleaned, rows), 2e-4));
    }

    [Fact]
    public void One_primary_goes_on_learning_while_another_is_missing()
    {
        var path = new NoisePath(rows: 2000, Taps, correlation: 0.9, signal: 0.05, seed: 1);
        double[] absent = Array.ConvertAll(path.Primary, _ => double.NaN);
        var cleaned = new double[2 * absent.Length];
        new NoiseCanceller(1, 2, Taps - 1).Push(RowsOf([path.Reference, absent, path.Primary]), cleaned);

        Expect.Close(Oracle.Tube(path.CleanedBy(Canceller())), Oracle.Tube([.. cleaned.Where((_, at) => at % 2 == 1)]));
    }

    [Theory]
    [InlineData("silent")]
    [InlineData("faint")]
    [InlineData("a tone")]
    public void The_weights_outlast_a_long_time_in_which_the_reference_is(string state)
    {
        const int Return = 200_000;
        NoisePath path = Steady(rows: Return + 200, signal: 0.05);
        for (int t = 5000; t < Return; t++)
        {
            path.Reference[t] = state switch
            {
                "silent" => 0,
                "faint" => 1e-7 * path.Reference[t],
                _ => Math.Sin(0.3 * t),
            };
        }

        double[] cleaned = path.CleanedBy(Canceller());
        Expect.AtMost(path.NoiseLeft(cleaned, 5000..Return), 1e-4);
        Expect.AtMost(path.NoiseLeft(cleaned, Return..(Return + 20)), 0.01);
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-30)]
    public void A_reference_that_starts_faint_causes_no_blast_when_it_comes(double faintness)
    {
        NoisePath path = Steady(rows: 4000, signal: 0.05);
        foreach (ref double value in path.Reference.AsSpan(0, 2000))
        {
            value *= faintness;
        }

        double[] cleaned = path.CleanedBy(Canceller());
        Expect.AtMost(cleaned.Max(Math.Abs), 4 * path.Primary.Max(Math.Abs));
        Expect.AtMost(path.NoiseLeft(cleaned, 2300..), 1e-3);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void It_soon_gets_over_a_wild_value(bool isInReference)
    {
        NoisePath path = Steady(rows: 4000, signal: 0.05);
        double[] primary = path.Primary;
        (isInReference ? path.Reference : primary)[2000] = 1e9;
        Expect.AtMost(path.NoiseLeft(NoisePath.Clean(Canceller(), path.Reference, primary), 2400..), 1e-3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.95)]
    public void Bursts_of_signal_are_not_taken_for_a_change_of_the_filter(double smoothness)
    {
        NoisePath path = Steady(rows: 40_000, signal: 0.03);
        double[] burst = new NoisePath(40_000, 1, smoothness, 0, seed: 7).Reference;
        for (int t = 2000; t < burst.Length; t++)
        {
            path.Signal[t] += t % 1000 < 150 ? burst[t] : 0;
        }

        // Forgetting nothing, it holds no trials, and is as steady as least squares can be.
        double steadiest = path.NoiseLeft(path.CleanedBy(Canceller(forgetting: 1)), 2000..);
        Expect.AtMost(path.NoiseLeft(path.CleanedBy(Canceller(forgetting: 1 - 1e-9)), 2000..), 1.5 * steadiest);
    }

    [Fact]
    public void Forgetting_follows_a_slow_drift()
    {
        NoisePath path = Steady(rows: 20_000, signal: 0.05);
        double[] primary = [.. path.Primary.Select((value, t) => value + ((value - path.Signal[t]) * t / 20_000))];
        double LeftWith(double forgetting) =>
            path.NoiseLeft(NoisePath.Clean(Canceller(forgetting), path.Reference, primary), 10_000..);

        Expect.AtMost(LeftWith(0.995), 0.01 * LeftWith(1));
    }

    [Fact]
    public void Bad_settings_and_bad_blocks_are_refused_by_cause()
    {
        Expect.Refused<ArgumentException>(() => _ = new NoiseCanceller(0, 1, 3), "references");
        Expect.Refused<ArgumentException>(() => _ = new NoiseCanceller(1, 1, -1), "past");
        Expect.Refused<ArgumentException>(() => _ = new NoiseCanceller(2, 1, int.MaxValue), "at most 4096");
        Expect.Refused<ArgumentException>(() => Canceller(forgetting: 1.5), "forgetting", "1.5");

        var block = new double[8];
        Expect.Refused<ArgumentException>(() => Canceller().Push([1, 2, 3], block), "2 values", "3 were given");
        Expect.Refused<ArgumentException>(() => Canceller().Push(block, new double[3]), "room for 3");
        Expect.Refused<ArgumentException>(() => Canceller().Push(block, block.AsSpan(2)), "overwrite");
    }

    private static NoiseCanceller Canceller(double? forgetting = null) => new(1, 1, past: Taps - 1, forgetting: forgetting);

    private static NoisePath Steady(int rows, double signal)
    {
        var path = new NoisePath(rows, Taps, correlation: 0.9, signal, seed: 1);
        path.After = path.Before;
        return path;
    }

    private static double[] RowsOf(double[][] channels) =>
        [.. Enumerable.Range(0, channels[0].Length).SelectMany(t => channels.Select(channel => channel[t]))];
}
