using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Looks for a steady cycle that makes up much of a recording.</summary>
internal static class CycleSearch
{
    private const int FewestCycles = 3;

    // Shorter periods are within easy reach of an autoregression.
    private const int ShortestPeriod = 12;

    private const double LeastExplained = 0.2;

    // A line stands so far above the median of the frequencies around it. Noise does so at one frequency in a million.
    private const double LeastProminence = 20;
    private const int Neighbours = 8;
    private const int Oversampling = 8;

    // The strongest line may be a harmonic, as with two rush hours. A multiple of its period must leave this share or less.
    private const int MostMultiple = 3;
    private const double MultipleLeaves = 0.8;

    // The period is refined in steps that shift the last row by these shares of a turn.
    private const double FirstDrift = 0.04;
    private const double LastDrift = 0.005;

    // A whole number of rows is preferred, as clocks give, unless it leaves this much more.
    private const double WholeLeaves = 1.02;

    public static Cycle? Find(IReadOnlyList<Excerpt> stretches)
    {
        Excerpt longest = stretches.MaxBy(stretch => stretch.Rows);
        if (longest.Rows < FewestCycles * ShortestPeriod || StrongestLine(longest) is not double line)
        {
            return null;
        }

        (Cycle Cycle, double Left) best = Try(line, longest);
        for (int multiple = 2; multiple <= MostMultiple && FewestCycles * multiple * line <= longest.Rows; multiple++)
        {
            (Cycle Cycle, double Left) longer = Try(multiple * line, longest);
            best = longer.Left < MultipleLeaves * best.Left ? longer : best;
        }

        // A periodogram's peak is pulled aside by trends and by the other lines.
        for (double drift = FirstDrift; drift >= LastDrift && best.Left < 1 - (LeastExplained / 2); drift /= 2)
        {
            double period = best.Cycle.Period;
            double step = drift * period * period / longest.Rows;
            best = new[] { best, Try(period - step, longest), Try(period + step, longest) }.MinBy(tried => tried.Left);
        }

        (Cycle Cycle, double Left) whole = Try(Math.Round(best.Cycle.Period), longest);
        best = whole.Left <= WholeLeaves * best.Left ? whole : best;
        if (best.Left > 1 - LeastExplained)
        {
            return null;
        }

        // A heartbeat may keep time for one stretch, but not for all.
        var cycle = Cycle.Fit(best.Cycle.Period, [.. stretches.Select(stretch => (stretch, best.Cycle.PhaseOf(stretch)))]);
        double left = stretches.Sum(stretch => stretch.Rows * LeftBy(cycle, stretch)) / stretches.Sum(stretch => stretch.Rows);
        return left > 1 - LeastExplained ? null : cycle;
    }

    private static (Cycle Cycle, double Left) Try(double period, Excerpt rows)
    {
        var cycle = Cycle.Fit(period, [(rows, 0)]);
        return (cycle, LeftBy(cycle, rows));
    }

    // The mean share of a channel's variance about its trend that a cycle leaves.
    private static double LeftBy(Cycle cycle, Excerpt rows)
    {
        Excerpt rest = cycle.RemovedFrom(rows);
        double Left(int c) => Entrywise.SumOfSquares(Detrended(rest, c)) / Entrywise.SumOfSquares(Detrended(rows, c));
        return Enumerable.Range(0, rows.Channels).Select(Left).Where(double.IsFinite).DefaultIfEmpty(1).Average();
    }

    private static double[] Detrended(Excerpt rows, int channel)
    {
        double[] series = rows.Channel(channel);
        Series.Detrend(series);
        series.AsSpan().Replace(double.NaN, 0);
        return series;
    }

    private static double? StrongestLine(Excerpt rows)
    {
        int length = Oversampling * (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)rows.Rows);
        double[] power = PowerOf(rows, length);
        int spacing = length / rows.Rows;
        int lowest = FewestCycles * length / rows.Rows;

        // A random walk's power falls as 1/f², so its lowest frequencies stand out until that slope is taken away.
        double[] levelled = [.. power.Select((value, bin) => value * bin * bin)];
        bool IsLine(int bin) => StandsOut(power, bin) && StandsOut(levelled, bin);
        bool StandsOut(double[] curve, int bin)
        {
            IEnumerable<int> around = Enumerable.Range(-Neighbours, (2 * Neighbours) + 1).Select(step => bin + (step * spacing));
            double floor = Series.Median(around.Where(other => other >= spacing && other < curve.Length).Select(at => curve[at]));
            return curve[bin] > LeastProminence * floor;
        }

        int[] lines =
        [
            .. Enumerable
                .Range(lowest, Math.Max(0, (length / ShortestPeriod) + 2 - lowest))
                .Where(bin => power[bin] > power[bin - 1] && power[bin] >= power[bin + 1] && IsLine(bin)),
        ];
        if (lines.Length == 0)
        {
            return null;
        }

        // The vertex of the parabola through the peak and its neighbours.
        int peak = lines.MaxBy(bin => power[bin]);
        double offset = (power[peak - 1] - power[peak + 1]) / (2 * (power[peak - 1] - (2 * power[peak]) + power[peak + 1]));
        return length / (peak + offset);
    }

    // The sum of the channels' periodograms, each scaled to the same total.
    private static double[] PowerOf(Excerpt rows, int length)
    {
        var plan = new FourierPlan(length);
        var padded = new Slices(1, 1, length);
        var spectrum = new Slices(1, 1, length);
        var power = new double[length / 2];
        for (int channel = 0; channel < rows.Channels; channel++)
        {
            Cancellation.Check();
            double[] series = Detrended(rows, channel);
            double total = Entrywise.SumOfSquares(series);
            series.CopyTo(padded.Values, 0);
            plan.Run(padded.Tubes, spectrum.Tubes, inverse: false);
            for (int bin = 1; total > 0 && bin < power.Length; bin++)
            {
                power[bin] += Entrywise.SumOfSquares(spectrum.Values.AsSpan((2 * bin) - 1, 2)) / total;
            }
        }

        return power;
    }
}
