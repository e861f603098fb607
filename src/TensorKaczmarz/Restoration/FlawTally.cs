namespace TensorKaczmarz.Restoration;

/// <summary>Counts what restorations did not take at face value, to tell the user. It is safe to share between threads.</summary>
internal sealed class FlawTally
{
    private readonly long[] counts = new long[Enum.GetValues<FlawKind>().Length];
    private volatile bool wasDenoised;

    /// <summary>Where a strength was given, the one that the data restored last would have got by itself.</summary>
    public double? SuggestedStrength { get; private set; }

    public IEnumerable<string> Notes
    {
        get
        {
            const string Undo = "If that is wrong, give --plain (RestoreOptions.Plain).";
            long gaps = CountOf(FlawKind.Gap);
            long masked = CountOf(FlawKind.Masked);
            long outliers = CountOf(FlawKind.Outlier);
            long clipped = CountOf(FlawKind.AtLeast) + CountOf(FlawKind.AtMost);
            if (gaps > 0)
            {
                yield return $"Left {Values(gaps)} unchanged and out of the fit: NaN, infinite, or in a wholly masked channel. "
                    + SlipNotes.FillThem;
            }

            if (masked > 0)
            {
                yield return $"Filled in {Values(masked)} under the mask.";
            }

            if (outliers > 0)
            {
                string kind = outliers == 1 ? "an outlier, such as a hot pixel" : "outliers, such as hot pixels or cosmic rays";
                yield return $"Replaced {Values(outliers)} as {kind}: nothing so sharp can pass the PSF. {Undo}";
            }

            if (clipped > 0)
            {
                yield return $"Took {Values(clipped)} as saturated, and so only as a limit. {Undo}";
            }

            if (wasDenoised)
            {
                yield return "There is no blur, and the noise is correlated or varies with brightness, so it was removed as "
                    + "denoise does it. Give --strength (RestoreOptions.Strength) to use the prior instead.";
            }
        }
    }

    public void Add(FlawMap flaws)
    {
        foreach (FlawKind kind in Enum.GetValues<FlawKind>())
        {
            Interlocked.Add(ref counts[(int)kind], flaws.CountOf(kind));
        }
    }

    public void AddDenoised() => wasDenoised = true;

    public void Suggest(double strength) => SuggestedStrength = strength;

    private static string Values(long count) => count == 1 ? "1 value" : $"{count} values";

    private long CountOf(FlawKind kind) => Interlocked.Read(ref counts[(int)kind]);
}
