namespace TensorKaczmarz.Restoration;

/// <summary>
/// The sums and counts that a filter is designed from, of one recording or of many. Each channel is held in a unit of its own.
/// </summary>
/// <param name="Rows">All that were read.</param>
/// <param name="Observed">The finite values in each channel.</param>
/// <param name="Units">The size of a typical step in each channel. It is 0 for one that is live in no recording.</param>
/// <param name="Quiet">One for each channel.</param>
/// <param name="Steps">Of the complete recordings: those that have every live channel.</param>
/// <param name="Complete">The lagged products of those.</param>
/// <param name="Partial">Those of the recordings in which such a channel is dead, if there are any.</param>
internal sealed record RecordingSummary(
    long Rows,
    long[] Observed,
    double[] Units,
    QuietLevel[] Quiet,
    StepSums Steps,
    LagSums Complete,
    LagSums? Partial
)
{
    public int Channels => Units.Length;

    public int Lags => Complete.Products.Length;

    /// <summary>The channels that vary, and have enough values to show a spectrum.</summary>
    public int[] Live => [.. Enumerable.Range(0, Channels).Where(channel => Units[channel] > 0)];

    /// <summary>
    /// The products to learn from. Where a channel is dead it parts from the others, which would pass for a signal of its own.
    /// So partial recordings are left out if enough remains, as dropouts are within a recording.
    /// </summary>
    public LagSums Pooled()
    {
        if (Partial is null || Complete.Rows >= RecordingStatistics.LeastShareKept * (Complete.Rows + Partial.Rows))
        {
            return Complete;
        }

        return Complete.Plus(Partial);
    }

    /// <summary>The summary of both, which have the same channels. Their order changes nothing but round-off.</summary>
    public RecordingSummary Merge(RecordingSummary other)
    {
        double[] units = [.. Units.Zip(other.Units, Math.Max)];
        RecordingSummary first = InUnits(units);
        RecordingSummary second = other.InUnits(units);
        return new RecordingSummary(
            Rows + other.Rows,
            [.. Observed.Zip(other.Observed, (mine, theirs) => mine + theirs)],
            units,
            [.. Enumerable.Range(0, Channels).Select(channel => MergeQuiet(other, channel))],
            first.Steps.Plus(second.Steps),
            first.Complete.Plus(second.Complete),
            Sum(first.Partial, second.Partial)
        );
    }

    private static LagSums? Sum(LagSums? first, LagSums? second) =>
        first is null || second is null ? first ?? second : first.Plus(second);

    private QuietLevel MergeQuiet(RecordingSummary other, int channel) =>
        (Units[channel], other.Units[channel]) switch
        {
            (0, _) => other.Quiet[channel],
            (_, 0) => Quiet[channel],
            _ => Quiet[channel].Merge(other.Quiet[channel]),
        };

    // The steps and the products in other units. If those bring a channel to life, no recording here is complete any longer.
    private RecordingSummary InUnits(double[] units)
    {
        double[] factors = [.. Units.Zip(units, (own, common) => own > 0 ? own / common : 0)];
        LagSums complete = Complete.Scaled(factors);
        LagSums? partial = Partial?.Scaled(factors);
        if (Live.Length == units.Count(unit => unit > 0))
        {
            return this with { Steps = Steps.Scaled(factors), Complete = complete, Partial = partial };
        }

        partial = complete.Rows > 0 ? Sum(complete, partial) : partial;
        return this with { Steps = StepSums.Empty(Channels), Complete = LagSums.Empty(Channels, Lags), Partial = partial };
    }
}
