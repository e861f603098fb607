namespace TensorKaczmarz.Restoration;

/// <summary>A few neighbouring values of one channel that stand out.</summary>
/// <param name="Places">Where they are.</param>
/// <param name="Size">How far they stand out, and to which side.</param>
/// <param name="IsAbrupt">Whether they look like a spike, with all quiet beside them.</param>
internal sealed record Excursion(int[] Places, double Size, bool IsAbrupt)
{
    // Set on MIT-BIH record 100 at a third of its rate, where a QRS complex is three rows wide.
    private const double AlikeRatio = 1.5;
    private const double LeastAbruptShare = 0.7;
    private const int FewestRealPeaks = 3;

    /// <summary>Whether it is a spike whatever the others look like, and says nothing of them.</summary>
    public bool IsCertain { get; init; }

    /// <summary>
    /// The places of one channel's spikes. A sharp peak that recurs looks abrupt now and then, as it falls between the rows,
    /// so an excursion is a spike only if most of its size are abrupt too.
    /// </summary>
    public static IEnumerable<int> SpikesAmong(IReadOnlyList<Excursion> all)
    {
        Excursion[] doubtful = [.. all.Where(one => !one.IsCertain)];
        bool IsSpike(Excursion one)
        {
            Excursion[] alike = [.. doubtful.Where(other => other.Size / one.Size is > 1 / AlikeRatio and < AlikeRatio)];
            int abrupt = alike.Count(other => other.IsAbrupt);
            return alike.Length - abrupt < FewestRealPeaks || abrupt >= LeastAbruptShare * alike.Length;
        }

        return all.Where(one => one.IsCertain || (one.IsAbrupt && IsSpike(one))).SelectMany(one => one.Places);
    }
}
