namespace TensorKaczmarz.Restoration;

/// <summary>
/// How rough one channel is at a typical moment. Spikes and steps have the flat spectrum of noise, but they leave most moments
/// quiet, and so this bounds the noise where a spectrum cannot.
/// </summary>
internal sealed class QuietLevel
{
    private const int DifferencesInMoment = 12;
    private const int MostMoments = 2048;

    // A third difference has this many times the variance of white noise.
    private const double DifferenceGain = 20;

    private readonly List<double> moments = [];
    private long seen;
    private long stride = 1;

    /// <summary>The median variance of the moments, or ∞ if there were too few values for one.</summary>
    public double Variance => moments.Count == 0 ? double.PositiveInfinity : Series.Median(moments);

    /// <summary>The share of the moments in which the channel stood still, as when a lead is off.</summary>
    public double StillShare => moments.Count(variance => variance == 0) / Math.Max(1.0, moments.Count);

    public void Add(ReadOnlySpan<double> series)
    {
        double sum = 0;
        int count = 0;
        for (int t = 3; t < series.Length; t++)
        {
            double difference = series[t] - series[t - 3] - (3 * (series[t - 1] - series[t - 2]));
            if (double.IsNaN(difference))
            {
                continue;
            }

            sum += difference * difference;
            if (++count == DifferencesInMoment)
            {
                Keep(sum / (DifferenceGain * count));
                sum = 0;
                count = 0;
            }
        }
    }

    // The moments that are kept stay evenly spread: when there are too many, every other one goes.
    private void Keep(double variance)
    {
        if (seen++ % stride == 0)
        {
            moments.Add(variance);
        }

        if (moments.Count == MostMoments)
        {
            double[] kept = [.. moments.Where((_, at) => at % 2 == 0)];
            moments.Clear();
            moments.AddRange(kept);
            stride *= 2;
        }
    }
}
