namespace TensorKaczmarz.Restoration;

/// <summary>Measures how rough one channel is in moments of a few rows, for its <see cref="QuietLevel"/>.</summary>
internal sealed class MomentSampler
{
    private const int DifferencesInMoment = 12;

    // A third difference has this many times the variance of white noise.
    private const double DifferenceGain = 20;

    private readonly List<double> moments = [];
    private long seen;
    private long stride = 1;

    /// <summary>What the moments show, if the series were given in this unit.</summary>
    public QuietLevel ToLevel(double unit) => QuietLevel.Of(moments, stride, unit);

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

        if (moments.Count == QuietLevel.MostMoments)
        {
            double[] kept = [.. moments.Where((_, at) => at % 2 == 0)];
            moments.Clear();
            moments.AddRange(kept);
            stride *= 2;
        }
    }
}
