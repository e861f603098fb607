namespace TensorKaczmarz.Restoration;

/// <summary>Makes the one pass over a recording, and sums what its <see cref="RecordingSummary"/> holds.</summary>
internal sealed class RecordingStatistics
{
    /// <summary>Rows in which one channel has dropped out are left out for all, if this share of the block remains.</summary>
    public const double LeastShareKept = 1.0 / 3;

    private const int BlockRows = 8192;

    // A short last block is lengthened to this, backwards, so that it has a spectrum.
    private const int FewestBlockRows = 1024;

    // A block fades in and out over so many rows, or an eighth of it, lest its ends leak slow drift into every frequency.
    private const int FadeRows = 128;

    private readonly int channels;
    private readonly long[] observed;
    private readonly double[] units;
    private readonly double[] counts;
    private readonly LaggedCovariance lagged;
    private readonly StepCovariance steps;
    private readonly MomentSampler[] moments;
    private long rowsRead;

    private RecordingStatistics(int channels)
    {
        this.channels = channels;
        observed = new long[channels];
        units = new double[channels];
        counts = new double[channels];
        lagged = new LaggedCovariance(channels, LagsFor(channels));
        steps = new StepCovariance(channels);
        moments = [.. Enumerable.Range(0, channels).Select(_ => new MomentSampler())];
    }

    /// <summary>Reads a recording to its end.</summary>
    public static RecordingSummary Summarize(NextRow source, int channels)
    {
        var statistics = new RecordingStatistics(channels);
        statistics.Add(source);
        return statistics.ToSummary();
    }

    /// <summary>Memory goes with channels² × lags, and many channels make up for few lags.</summary>
    public static int LagsFor(int channels) =>
        channels switch
        {
            <= 32 => 256,
            <= 128 => 128,
            <= 256 => 64,
            _ => 32,
        };

    private void Add(NextRow source)
    {
        var blocks = new BlockReader(source, channels, BlockRows, margin: 0);
        while (blocks.TryRead(out Block block))
        {
            rowsRead += block.CoreEnd - block.CoreStart;
            for (int channel = 0; channel < channels; channel++)
            {
                observed[channel] += block.Rows.Channel(channel, block.CoreStart).Count(double.IsFinite);
            }

            Add(InUnits(block.Rows, Math.Clamp(block.CoreEnd - FewestBlockRows, 0, block.CoreStart)));
        }
    }

    // Of a channel that is not live only the count is kept, since sums of so few values would give those away.
    private RecordingSummary ToSummary()
    {
        double[] kept = [.. Enumerable.Range(0, channels).Select(channel => IsLive(channel) ? 1.0 : 0.0)];
        double[] liveUnits = [.. units.Select((unit, channel) => IsLive(channel) ? unit : 0)];
        QuietLevel[] quiet = [.. liveUnits.Select((unit, at) => unit > 0 ? moments[at].ToLevel(unit) : QuietLevel.None)];

        // Beyond the lags lie terms that wrapped round.
        Slices lags = lagged.ToLags();
        Slices products = lags with { Values = lags.Values[..(channels * channels * lags.Length)] };
        double[] liveCounts = [.. counts.Select((count, channel) => IsLive(channel) ? count : 0)];
        LagSums liveSums = new LagSums(kept.Contains(1) ? rowsRead : 0, liveCounts, products).Scaled(kept);
        return new RecordingSummary(rowsRead, observed, liveUnits, quiet, steps.ToSums().Scaled(kept), liveSums, Partial: null);
    }

    private bool IsLive(int channel) =>
        observed[channel] >= RecordingNoise.FewestValues && counts[channel] >= RecordingNoise.ShortestWindow;

    private Excerpt InUnits(Excerpt block, int firstRow)
    {
        var rows = new Excerpt(block.Rows - firstRow, channels);
        for (int channel = 0; channel < channels; channel++)
        {
            double[] series = block.Channel(channel, firstRow);
            units[channel] = units[channel] > 0 ? units[channel] : Series.UnitOf(series);
            Series.Express(series, units[channel]);
            moments[channel].Add(series);
            rows.SetChannel(channel, series);
        }

        return rows;
    }

    private void Add(Excerpt rows)
    {
        steps.Add(rows);
        double[] weights = Weights(rows);
        for (int channel = 0; channel < channels; channel++)
        {
            double[] series = rows.Channel(channel);
            for (int row = 0; row < series.Length; row++)
            {
                counts[channel] += double.IsNaN(series[row]) ? 0 : weights[row] * weights[row];
            }

            Series.Detrend(series);
            GapBridge.Fill(series, Series.Gaps(series));
            for (int row = 0; row < series.Length; row++)
            {
                rows[row, channel] = weights[row] * series[row];
            }
        }

        lagged.Add(rows);
    }

    // Where a channel is bridged it parts from the others, which would pass for a signal of its own.
    private double[] Weights(Excerpt rows)
    {
        var droppedOut = new bool[rows.Rows];
        for (int channel = 0; channel < channels; channel++)
        {
            var dropouts = Series.Gaps(rows.Channel(channel)).FindAll(gap => gap.End - gap.Start > GapBridge.Short);
            if (dropouts.Sum(gap => gap.End - gap.Start) < rows.Rows / 2)
            {
                dropouts.ForEach(gap => droppedOut.AsSpan(gap.Start..gap.End).Fill(true));
            }
        }

        double[] weights = FadeAround(droppedOut);
        return weights.Sum() >= LeastShareKept * rows.Rows ? weights : FadeAround(new bool[rows.Rows]);
    }

    private static double[] FadeAround(bool[] leftOut)
    {
        int fade = Math.Clamp(leftOut.Length / 8, 1, FadeRows);
        double[] ramp = [0, .. Hann.Of(2 * fade)[..fade], 1];
        var weights = new double[leftOut.Length];
        int sinceLast = 0;
        for (int row = 0; row < weights.Length; row++)
        {
            sinceLast = leftOut[row] ? 0 : Math.Min(sinceLast + 1, fade + 1);
            weights[row] = ramp[sinceLast];
        }

        int untilNext = 0;
        for (int row = weights.Length - 1; row >= 0; row--)
        {
            untilNext = leftOut[row] ? 0 : Math.Min(untilNext + 1, fade + 1);
            weights[row] *= ramp[untilNext];
        }

        return weights;
    }
}
