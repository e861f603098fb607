namespace TensorKaczmarz.Restoration;

/// <summary>
/// Counts of positive values, in bins of equal ratio. Neighbouring bins are joined until few enough are in use, so the size has
/// a bound, and histograms merge exactly in any order.
/// </summary>
/// <param name="Halvings">How often neighbours were joined.</param>
/// <param name="Bins">Those in use, from the lowest.</param>
internal sealed record LogHistogram(int Halvings, (int Place, long Count)[] Bins)
{
    public const int MostBins = 256;

    private const double FinestBinsInOctave = 32;

    public long Count => Bins.Sum(bin => bin.Count);

    /// <summary>Counts each value so many times, given its logarithm to base 2.</summary>
    public static LogHistogram Of(IEnumerable<double> logarithms, long times) =>
        Fitted(0, logarithms.Select(logarithm => ((int)Math.Floor(FinestBinsInOctave * logarithm), times)));

    public LogHistogram Merge(LogHistogram other)
    {
        int halvings = Math.Max(Halvings, other.Halvings);
        return Fitted(halvings, [.. BinsAfter(halvings), .. other.BinsAfter(halvings)]);
    }

    /// <summary>The logarithm below which this share of the values lies, if they are spread evenly within each bin.</summary>
    public double Quantile(double share)
    {
        double wanted = share * Count;
        int at = 0;
        while (at < Bins.Length - 1 && wanted > Bins[at].Count)
        {
            wanted -= Bins[at].Count;
            at++;
        }

        return Math.ScaleB(Bins[at].Place + (wanted / Bins[at].Count), Halvings) / FinestBinsInOctave;
    }

    private static LogHistogram Fitted(int halvings, IEnumerable<(int Place, long Count)> entries)
    {
        var totals = entries.GroupBy(entry => entry.Place, (place, same) => (Place: place, same.Sum(entry => entry.Count)));
        var histogram = new LogHistogram(halvings, [.. totals.OrderBy(bin => bin.Place)]);
        return histogram.Bins.Length <= MostBins ? histogram : Fitted(halvings + 1, histogram.BinsAfter(halvings + 1));
    }

    private IEnumerable<(int Place, long Count)> BinsAfter(int halvings) =>
        Bins.Select(bin => (bin.Place >> (halvings - Halvings), bin.Count));
}
