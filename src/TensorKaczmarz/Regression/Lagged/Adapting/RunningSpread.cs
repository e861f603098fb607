namespace TensorKaczmarz.Regression;

/// <summary>Each channel's standard deviation over all the rows so far. One wild value hardly moves it.</summary>
internal sealed class RunningSpread(int channels)
{
    // The most that one row can multiply it by.
    private const double FastestGrowth = 2;

    private readonly double[] means = new double[channels];
    private readonly double[] deviations = new double[channels];
    private long rows;

    /// <summary>0 for a channel that has not varied yet.</summary>
    public double this[int channel] => deviations[channel];

    public void Add(ReadOnlySpan<double> row)
    {
        rows++;
        if (rows == 1)
        {
            row.CopyTo(means);
            return;
        }

        // Welford's update, on deviations rather than their squares, which could overflow.
        double kept = Math.Sqrt((rows - 1.0) / rows);
        double share = Math.Sqrt(1.0 / rows);
        for (int channel = 0; channel < means.Length; channel++)
        {
            double largest = deviations[channel] > 0 ? FastestGrowth * deviations[channel] / share : double.MaxValue;
            double surprise = Math.Clamp(row[channel] - means[channel], -largest, largest);
            means[channel] += surprise / rows;
            deviations[channel] = kept * double.Hypot(deviations[channel], share * surprise);
        }
    }

    public void Clear()
    {
        rows = 0;
        Array.Clear(deviations);
    }
}
