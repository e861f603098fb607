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

    // White noise has a variance of 1.15 times its median moment, and of 2.1 times the top of the quietest fifth.
    // The second is given room, so that only a far quieter stretch, such as a pause in speech, counts.
    private const double OverMedian = 1.15;
    private const double OverQuietFifth = 3;

    // About three standard errors of the median, times the root of the number of moments.
    private const double Slack = 2.5;

    private readonly List<double> moments = [];
    private long seen;
    private long stride = 1;

    /// <summary>The floor of the channel's spectrum, corrected for the moments without noise, and held to the bound.</summary>
    public double NoiseVariance(double floor)
    {
        if (moments.Count == 0)
        {
            return floor;
        }

        // A channel stands still while a lead is off. One that mostly does is a switch or a marker.
        double[] moving = [.. moments.Where(variance => variance > 0).Order()];
        if (2 * moving.Length <= moments.Count)
        {
            return 0;
        }

        double bound = Math.Min(OverMedian * moving[moving.Length / 2], OverQuietFifth * moving[moving.Length / 5]);
        return Math.Min(floor * moments.Count / moving.Length, bound * (1 + (Slack / Math.Sqrt(moving.Length))));
    }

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
