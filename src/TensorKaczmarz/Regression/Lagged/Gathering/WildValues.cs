using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>Finds the values that lie far outside the rest of their column, as overloads and codes for "no reading" do.</summary>
internal static class WildValues
{
    private const int SampledRows = 512;
    private const int FewestValues = 16;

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
            (lowest[column], highest[column]) = RangeOf(chunk.SortedSample(column, SampledRows));
        }

        return Outside(chunk, lowest, highest);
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

            // A column that is nearly all one value, as a trigger is, gives nothing to judge by.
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
