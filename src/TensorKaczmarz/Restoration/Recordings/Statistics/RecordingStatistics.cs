namespace TensorKaczmarz.Restoration;

/// <summary>All that one pass over a recording keeps of it. Each channel is held in a unit of its own.</summary>
internal sealed class RecordingStatistics(int channels)
{
    private const int BlockRows = 8192;

    // A short last block is lengthened to this, backwards, so that it has a spectrum.
    private const int FewestBlockRows = 1024;

    // A block fades in and out over so many rows, or an eighth of it, lest its ends leak slow drift into every frequency.
    private const int FadeRows = 128;

    // Rows in which one channel has dropped out are left out for all, if this share of the block remains.
    private const double LeastShareKept = 1.0 / 3;

    public int Channels => channels;

    public long Rows { get; private set; }

    /// <summary>The finite values in each channel.</summary>
    public long[] Observed { get; } = new long[channels];

    /// <summary>The size of a typical step in each channel. It is 0 for one that never changed.</summary>
    public double[] Units { get; } = new double[channels];

    /// <summary>The rows that each channel has added to <see cref="Lagged"/>, by their weight.</summary>
    public double[] Counts { get; } = new double[channels];

    public LaggedCovariance Lagged { get; } = new(channels, LagsFor(channels));

    public StepCovariance Steps { get; } = new(channels);

    public QuietLevel[] Quiet { get; } = [.. Enumerable.Range(0, channels).Select(_ => new QuietLevel())];

    /// <summary>Reads a recording to its end.</summary>
    public void Add(NextRow source)
    {
        var blocks = new BlockReader(source, channels, BlockRows, margin: 0);
        while (blocks.TryRead(out Block block))
        {
            Rows += block.CoreEnd - block.CoreStart;
            for (int channel = 0; channel < channels; channel++)
            {
                Observed[channel] += block.Rows.Channel(channel, block.CoreStart).Count(double.IsFinite);
            }

            Add(InUnits(block.Rows, Math.Clamp(block.CoreEnd - FewestBlockRows, 0, block.CoreStart)));
        }
    }

    // Memory goes with channels² × lags, and many channels make up for few lags.
    private static int LagsFor(int channels) =>
        channels switch
        {
            <= 32 => 256,
            <= 128 => 128,
            <= 256 => 64,
            _ => 32,
        };

    private Excerpt InUnits(Excerpt block, int firstRow)
    {
        var rows = new Excerpt(block.Rows - firstRow, channels);
        for (int channel = 0; channel < channels; channel++)
        {
            double[] series = block.Channel(channel, firstRow);
            Units[channel] = Units[channel] > 0 ? Units[channel] : Series.UnitOf(series);
            Series.Express(series, Units[channel]);
            Quiet[channel].Add(series);
            rows.SetChannel(channel, series);
        }

        return rows;
    }

    private void Add(Excerpt rows)
    {
        Steps.Add(rows);
        double[] weights = Weights(rows);
        for (int channel = 0; channel < channels; channel++)
        {
            double[] series = rows.Channel(channel);
            for (int row = 0; row < series.Length; row++)
            {
                Counts[channel] += double.IsNaN(series[row]) ? 0 : weights[row] * weights[row];
            }

            Series.Detrend(series);
            GapBridge.Fill(series, Series.Gaps(series));
            for (int row = 0; row < series.Length; row++)
            {
                rows[row, channel] = weights[row] * series[row];
            }
        }

        Lagged.Add(rows);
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
