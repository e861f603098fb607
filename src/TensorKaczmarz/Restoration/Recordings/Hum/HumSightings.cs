namespace TensorKaczmarz.Restoration;

/// <summary>What a <see cref="HumWatch"/> has counted. Those of separate recordings add up.</summary>
/// <param name="Looks">For each channel, the seconds in which it was looked at.</param>
/// <param name="Hits">Those that had a line, as [channel, nominal frequency].</param>
internal sealed record HumSightings(long[] Looks, long[] Hits)
{
    // A line is steady if it shows in half of the seconds, and in at least so many.
    private const int FewestSeconds = 2;

    /// <summary>The frequencies that mains have.</summary>
    public static IReadOnlyList<double> Nominal { get; } = [50, 60];

    /// <summary>The frequencies at which some channel has had a line.</summary>
    public IEnumerable<double> Lines => Nominal.Where((_, line) => IsSteady(line));

    public static HumSightings None(int channels) => new(new long[channels], new long[channels * Nominal.Count]);

    public HumSightings Merge(HumSightings other) => new(Sum(Looks, other.Looks), Sum(Hits, other.Hits));

    private static long[] Sum(long[] first, long[] second) => [.. first.Zip(second, (a, b) => a + b)];

    private bool IsSteady(int line) =>
        Looks.Where((count, channel) => Hits[(channel * Nominal.Count) + line] >= Math.Max(FewestSeconds, count / 2.0)).Any();
}
