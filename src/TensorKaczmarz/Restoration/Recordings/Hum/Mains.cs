namespace TensorKaczmarz.Restoration;

/// <summary>The mains' nominal frequency and a recording's sampling rate, both in Hz.</summary>
internal sealed record Mains(double Frequency, double Rate)
{
    // Harmonics above half the rate are sought up to the first order, and those below it up to the second.
    private const int HighestAliased = 9;
    private const int Highest = 40;

    // A line that is aliased to less than so many Hz cannot be told from the baseline.
    private const double LowestAlias = 2;

    /// <summary>The orders of the harmonics that can be removed, from 1 for the mains itself.</summary>
    public IEnumerable<int> Orders =>
        from order in Enumerable.Range(1, Highest)
        where (order <= HighestAliased || !IsAliased(order)) && SeenAt(order) >= LowestAlias
        select order;

    public bool IsAliased(int order) => order * Frequency > Rate / 2;

    /// <summary>The frequency at which a harmonic appears in the recording.</summary>
    public double SeenAt(int order) => Math.Abs(Math.IEEERemainder(order * Frequency, Rate));
}
