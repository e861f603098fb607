namespace TensorKaczmarz.Restoration;

/// <summary>Readies one channel of a block for arithmetic. NaN marks a gap.</summary>
internal static class Series
{
    // Beside a value of more units than this, a sum keeps no digit of the others. Instruments write such values for "overload".
    private const double MostUnits = 1e18;

    // So many steps are enough to tell a channel's order of magnitude.
    private const int StepsForUnit = 255;

    /// <summary>The size of a typical step from one value to the next, or 0 if the series never changes.</summary>
    public static double UnitOf(ReadOnlySpan<double> series)
    {
        List<double> steps = [];
        double previous = double.NaN;
        foreach (double value in series)
        {
            double step = Math.Abs(value - previous);
            if (double.IsNormal(step))
            {
                steps.Add(step);
            }

            previous = double.IsFinite(value) ? value : previous;
        }

        int stride = 1 + (steps.Count / StepsForUnit);
        return steps.Count == 0 ? 0 : Median(steps.Where((_, at) => at % stride == 0));
    }

    /// <summary>Divides by a unit, and marks whatever is then no usable number as a gap.</summary>
    public static void Express(Span<double> series, double unit)
    {
        foreach (ref double value in series)
        {
            value /= unit;
            value = Math.Abs(value) <= MostUnits ? value : double.NaN;
        }
    }

    /// <summary>Subtracts the straight line that fits best, so that no result depends on an offset or a steady drift.</summary>
    public static void Detrend(Span<double> series)
    {
        double origin = double.NaN;
        double count = 0;
        double timeSum = 0;
        double sum = 0;
        for (int t = 0; t < series.Length; t++)
        {
            origin = double.IsNaN(origin) ? series[t] : origin;
            series[t] -= origin;
            if (!double.IsNaN(series[t]))
            {
                count++;
                timeSum += t;
                sum += series[t];
            }
        }

        double middle = timeSum / count;
        double mean = sum / count;
        double moment = 0;
        double spread = 0;
        for (int t = 0; t < series.Length; t++)
        {
            if (!double.IsNaN(series[t]))
            {
                moment += (t - middle) * series[t];
                spread += (t - middle) * (t - middle);
            }
        }

        double slope = spread > 0 ? moment / spread : 0;
        for (int t = 0; t < series.Length; t++)
        {
            series[t] -= mean + (slope * (t - middle));
        }
    }

    /// <summary>The runs of NaN, in order.</summary>
    public static List<(int Start, int End)> Gaps(ReadOnlySpan<double> series)
    {
        List<(int Start, int End)> gaps = [];
        for (int t = 0; t < series.Length; t++)
        {
            int start = t;
            while (t < series.Length && double.IsNaN(series[t]))
            {
                t++;
            }

            if (t > start)
            {
                gaps.Add((start, t));
            }
        }

        return gaps;
    }

    /// <summary>The upper one of two middle values.</summary>
    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted[sorted.Length / 2];
    }
}
