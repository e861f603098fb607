namespace TensorKaczmarz.Restoration;

/// <summary>
/// How rough one channel is at a typical moment. Spikes and steps have the flat spectrum of noise, but they leave most moments
/// quiet, and so this bounds the noise where a spectrum cannot.
/// </summary>
/// <param name="Still">The moments in which the channel did not move.</param>
/// <param name="Moving">The variances of the others, in the data's units, and without their order in time.</param>
/// <param name="ExactBound">That of a single recording, in the channel's unit. Otherwise the histogram gives it.</param>
internal sealed record QuietLevel(long Still, LogHistogram Moving, double? ExactBound)
{
    /// <summary>So many moments give the bound as closely as it is needed.</summary>
    public const int MostMoments = 2048;

    // White noise has a variance of 1.15 times its median moment, and of 2.1 times the top of the quietest fifth.
    // The second is given room, so that only a far quieter stretch, such as a pause in speech, counts.
    private const double OverMedian = 1.15;
    private const double OverQuietFifth = 3;

    // About three standard errors of the median, times the root of the number of moments.
    private const double Slack = 2.5;

    public static QuietLevel None { get; } = new(0, new LogHistogram(0, []), null);

    /// <summary>From the variances, in a unit, of one moment in every <paramref name="stride"/>.</summary>
    public static QuietLevel Of(IReadOnlyList<double> moments, long stride, double unit)
    {
        double[] moving = [.. moments.Where(variance => variance > 0).Order()];
        var histogram = LogHistogram.Of(moving.Select(variance => Math.Log2(variance) + (2 * Math.Log2(unit))), stride);
        double? bound = moving.Length > 0 ? Bound(moving[moving.Length / 2], moving[moving.Length / 5], moving.Length) : null;
        return new QuietLevel(stride * (moments.Count - moving.Length), histogram, bound);
    }

    public QuietLevel Merge(QuietLevel other) => new(Still + other.Still, Moving.Merge(other.Moving), ExactBound: null);

    /// <summary>The floor of the channel's spectrum, corrected for the moments without noise, and held to the bound.</summary>
    public double NoiseVariance(double floor, double unit)
    {
        long moving = Moving.Count;
        if (Still + moving == 0)
        {
            return floor;
        }

        // A channel stands still while a lead is off. One that mostly does is a switch or a marker.
        if (moving <= Still)
        {
            return 0;
        }

        double Quantile(double share) => double.Exp2(Moving.Quantile(share) - (2 * Math.Log2(unit)));
        double bound = ExactBound ?? Bound(Quantile(1.0 / 2), Quantile(1.0 / 5), Math.Min(moving, MostMoments));
        return Math.Min(floor * (Still + moving) / moving, bound);
    }

    private static double Bound(double median, double quietFifth, long moments) =>
        Math.Min(OverMedian * median, OverQuietFifth * quietFifth) * (1 + (Slack / Math.Sqrt(moments)));
}
