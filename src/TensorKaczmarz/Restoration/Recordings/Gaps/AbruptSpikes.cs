namespace TensorKaczmarz.Restoration;

/// <summary>
/// Finds the spikes that need no model, and would spoil one: a few cells that leap from a channel's running median and straight
/// back. A real peak has flanks, and a real step takes the median with it.
/// </summary>
internal static class AbruptSpikes
{
    /// <summary>The most rows in a burst.</summary>
    public const int LongestBurst = 8;

    /// <summary>A leap of so many typical steps is a spike.</summary>
    public const double Clear = 8;

    /// <summary>A leap of so many is no measurement at all, like 9999, and is never used to fill its neighbours.</summary>
    public const double Gross = 100;

    private const int HalfWindow = 12;

    // In a short table, a longer burst is as likely one side of a step.
    private const int ValuesPerBurstRow = 8;

    // A burst's first and last cells are so many times as far out as those beside it, and this share of its farthest.
    // Checked against the QRS complexes of MIT-BIH record 100 and the DaISy foetal ECG.
    private const double FlankRatio = 6;
    private const double CertainRatio = 25;
    private const double EdgeShare = 0.25;

    // In a channel that is otherwise constant, a leap is judged against so many times its value.
    private const double ConstantUnits = 0.25;

    // Crowded spikes hide one another, until some are gone.
    private const int MostRounds = 3;

    /// <summary>Turns the spikes of every channel into NaN.</summary>
    public static void Remove(Excerpt rows, double leap)
    {
        for (int channel = 0; channel < rows.Channels; channel++)
        {
            double[] series = rows.Channel(channel);
            for (int round = 0; round < MostRounds; round++)
            {
                int[] known = [.. Enumerable.Range(0, series.Length).Where(row => double.IsFinite(series[row]))];
                List<int> spikes = Find(Array.ConvertAll(known, row => series[row]), leap);
                if (spikes.Count == 0)
                {
                    break;
                }

                spikes.ForEach(at => series[known[at]] = double.NaN);
                rows.SetChannel(channel, series);
            }
        }
    }

    private static List<int> Find(double[] values, double leap)
    {
        List<int> stuck = [];
        List<Excursion> bursts = [];
        double unit = UnitOf(values);
        for (int start = 0; unit > 0 && start < values.Length; start++)
        {
            if (start > 0 && Math.Abs(values[start] - values[start - 1]) <= leap * unit / 2)
            {
                continue;
            }

            int length = StuckAt(values, start, unit);
            stuck.AddRange(Enumerable.Range(start, length));
            if (length == 0 && BurstAt(values, start, leap, unit) is { } burst)
            {
                bursts.Add(burst);
                length = burst.Places.Length;
            }

            start += Math.Max(0, length - 1);
        }

        return [.. stuck, .. Excursion.SpikesAmong(bursts)];
    }

    // Where only the spikes change a channel, its typical step is theirs.
    private static double UnitOf(double[] values)
    {
        double unit = Series.UnitOf(values);
        double level = unit > 0 ? Math.Abs(MedianAround(values, values.Length / 2)) : 0;
        return level > 0 && unit > Gross * ConstantUnits * level && IsMostlyFlat(values) ? ConstantUnits * level : unit;
    }

    private static bool IsMostlyFlat(double[] values) =>
        2 * values.Skip(1).Where((value, at) => value == values[at]).Count() > values.Length;

    private static Excursion? BurstAt(double[] values, int start, double leap, double unit)
    {
        double Away(int at) => at >= 0 && at < values.Length ? Math.Abs(values[at] - MedianAround(values, at)) : 0;
        if (!(Away(start) > leap * unit))
        {
            return null;
        }

        int first = Math.Max(1, start - HalfWindow);
        IEnumerable<int> around = Enumerable.Range(first, Math.Min(values.Length, start + HalfWindow + LongestBurst) - first);
        double scale = Math.Max(unit, Series.Median(around.Select(at => Math.Abs(values[at] - values[at - 1]))));
        int end = start;
        double farthest = 0;
        while (end - start <= LongestBurst && Away(end) > leap * scale)
        {
            farthest = Math.Max(farthest, Away(end++));
        }

        if (end == start || end - start > Math.Clamp(values.Length / ValuesPerBurstRow, 1, LongestBurst))
        {
            return null;
        }

        double edge = Math.Min(Away(start), Away(end - 1));
        double flank = Math.Max(Away(start - 1), Away(end));
        bool isAbrupt = edge > FlankRatio * flank && edge > EdgeShare * farthest;
        double size = Math.CopySign(farthest, values[start] - MedianAround(values, start));
        bool isCertain = edge > CertainRatio * Math.Max(flank, scale);
        return new Excursion([.. Enumerable.Range(start, end - start)], size, isAbrupt) { IsCertain = isCertain };
    }

    // A sensor that is stuck at one far value, for however long, between stretches in which it moves.
    private static int StuckAt(double[] values, int start, double unit)
    {
        int end = start + 1;
        while (end < values.Length && values[end] == values[start])
        {
            end++;
        }

        bool LeapsFrom(int beside, int further) =>
            further < 0
            || further >= values.Length
            || Math.Abs(values[start] - values[beside]) > Gross * Math.Max(unit, Math.Abs(values[beside] - values[further]));

        int others = values.Length - (end - start);
        bool isStuck = end - start > 1 && others > HalfWindow && LeapsFrom(start - 1, start - 2) && LeapsFrom(end, end + 1);
        return isStuck && IsFarOutside(values, values[start]) ? end - start : 0;
    }

    // A machine that is switched off reads 0, which is far from its running values in steps but not in size.
    private static bool IsFarOutside(double[] values, double stuck)
    {
        double usual = Series.Median(values.Where(value => value != stuck).Select(Math.Abs));
        return Math.Abs(stuck) > FlankRatio * usual;
    }

    private static double MedianAround(double[] values, int at)
    {
        ReadOnlySpan<double> window = values.AsSpan(Math.Max(0, at - HalfWindow)..Math.Min(values.Length, at + HalfWindow + 1));
        Span<double> sorted = stackalloc double[window.Length];
        window.CopyTo(sorted);
        sorted.Sort();
        return sorted[sorted.Length / 2];
    }
}
