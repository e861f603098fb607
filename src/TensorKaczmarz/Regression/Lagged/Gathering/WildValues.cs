using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>Finds the values that lie far outside the rest of their column, as overloads and codes for "no reading" do.</summary>
internal static class WildValues
{
    private const int SampledRows = 512;
    private const int FewestValues = 16;

    // Over the median pulse. A trigger's codes may run from 1 to 255.
    private const double MostPulseHeights = 300;

    // A value is wild if it lies so many widths outside what is left without this share at each end. For Gaussian noise the
    // first limit is 18 deviations. The others are for faults too many for the first, and spare a heartbeat's peak.
    private static readonly (double Share, double Widths)[] Limits = [(0.02, 4), (0.1, 30), (0.3, 300)];

    /// <summary>Their places among the chunk's values.</summary>
    public static List<int> Find(RowChunk chunk)
    {
        var lowest = new double[chunk.Width];
        var highest = new double[chunk.Width];
        for (int column = 0; column < chunk.Width; column++)
        {
            double[] sample = chunk.SortedSample(column, SampledRows);
            (lowest[column], highest[column]) = RangeOf(sample);
            if (sample.Length >= FewestValues && double.IsInfinity(highest[column]))
            {
                (lowest[column], highest[column]) = RangeOfPulses(chunk, column, rest: sample[sample.Length / 2]);
            }
        }

        return Outside(chunk, lowest, highest);
    }

    // A column that is nearly all one value, as a trigger is, is judged by its departures from that.
    private static (double Lowest, double Highest) RangeOfPulses(RowChunk chunk, int column, double rest)
    {
        IEnumerable<double> values = Enumerable.Range(0, chunk.Rows).Select(row => chunk.Row(row)[column]);
        double[] heights = [.. values.Select(value => Math.Abs(value - rest)).Where(height => height > 0).Order()];
        double reach = heights is [] ? double.PositiveInfinity : MostPulseHeights * heights[(heights.Length - 1) / 2];
        return (rest - reach, rest + reach);
    }

    private static (double Lowest, double Highest) RangeOf(double[] sorted)
    {
        double lowest = double.NegativeInfinity;
        double highest = double.PositiveInfinity;
        if (sorted.Length < FewestValues)
        {
            return (lowest, highest);
        }

        foreach ((double share, double widths) in Limits)
        {
            int dropped = (int)Math.Ceiling(share * sorted.Length);
            double bottom = sorted[dropped];
            double top = sorted[^(dropped + 1)];

            if (top > bottom)
            {
                lowest = Math.Max(lowest, bottom - (widths * (top - bottom)));
                highest = Math.Min(highest, top + (widths * (top - bottom)));
            }
        }

        return (lowest, highest);
    }

    [MethodImpl(Simd.Hot)]
    private static List<int> Outside(RowChunk chunk, double[] lowest, double[] highest)
    {
        List<int> places = [];
        for (int row = 0; row < chunk.Rows; row++)
        {
            ReadOnlySpan<double> values = chunk.Row(row);
            for (int column = 0; column < values.Length; column++)
            {
                if (values[column] < lowest[column] || values[column] > highest[column])
                {
                    places.Add((row * values.Length) + column);
                }
            }
        }

        return places;
    }
}
