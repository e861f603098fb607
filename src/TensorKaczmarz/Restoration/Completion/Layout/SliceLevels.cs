using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Brings an array to zero mean and unit variance: as a whole, or slice by slice where those differ in unit.</summary>
internal sealed class SliceLevels
{
    // Slices that are not named as channels are taken to differ in unit if their deviations differ this much. Counts at busy
    // and quiet sites differ less, and generated ones were filled better as they were.
    private const double UnlikeUnits = 50;

    // One limit for outliers does not serve slices that differ this much.
    private const double UnlikeLimits = 10;

    // Fewer known entries in a slice give no deviation to rely on.
    private const int FewestPerSlice = 8;

    // The median absolute value of a Gaussian of deviation 1.
    private const double GaussianMedian = 0.6745;

    private readonly int stride;
    private readonly Level[] levels;

    // With no axis, the array is one slice.
    private SliceLevels(double[] values, GapGrid grid, int? axis, Func<double[], Level> measure)
    {
        stride = axis is null ? grid.Count : grid.Strides[axis.Value];
        levels = new Level[axis is null ? 1 : grid.Lengths[axis.Value]];
        int run = stride * levels.Length;
        for (int slice = 0; slice < levels.Length; slice++)
        {
            List<double> known = [];
            for (int start = 0; start < grid.Count; start += run)
            {
                int first = start + (slice * stride);
                for (int place = first; place < first + stride; place++)
                {
                    if (!grid.IsGap[place])
                    {
                        known.Add(values[place]);
                    }
                }
            }

            levels[slice] = known is [] ? default : measure([.. known]);
        }
    }

    // The largest deviation over the smallest that is not 0.
    private double Unlikeness
    {
        get
        {
            double[] deviations = [.. levels.Select(level => level.Deviation).Where(deviation => deviation > 0)];
            return deviations is [] ? 1 : deviations.Max() / deviations.Min();
        }
    }

    /// <summary>By channel; or else along an axis with no order whose slices differ widely; or else as a whole.</summary>
    public static SliceLevels Of(double[] values, GapGrid grid, string axes)
    {
        int channelAxis = axes.IndexOf(AxisLetters.Channel);
        if (channelAxis >= 0 && HasEnough(grid, channelAxis))
        {
            return new SliceLevels(values, grid, channelAxis, MeanAndDeviation);
        }

        var whole = new SliceLevels(values, grid, null, MeanAndDeviation);
        AxisTraits[] traits = AxisTraits.Of(whole.Remove(values), grid, axes);
        IEnumerable<int> unordered = Enumerable.Range(0, grid.Rank).Where(axis => !traits[axis].Bridges);
        return MostUnlike(values, grid, unordered, MeanAndDeviation, UnlikeUnits) ?? whole;
    }

    /// <summary>Levels that outliers do not move, or null if the channels are alike.</summary>
    public static SliceLevels? Robust(double[] values, GapGrid grid, string axes)
    {
        // Where no axis is named as the channels, the shortest is the likeliest.
        int channelAxis = axes.IndexOf(AxisLetters.Channel);
        IEnumerable<int> tried = channelAxis >= 0 ? [channelAxis] : [Array.IndexOf(grid.Lengths, grid.Lengths.Min())];
        return MostUnlike(values, grid, tried, MedianAndDeviation, UnlikeLimits);
    }

    /// <summary>A copy without the levels. NaN stays NaN, and a constant slice becomes 0.</summary>
    public double[] Remove(double[] values)
    {
        var standard = new double[values.Length];
        for (int place = 0; place < values.Length; place++)
        {
            (double centre, double deviation) = LevelAt(place);
            standard[place] = (values[place] - centre) / (deviation > 0 ? deviation : 1);
        }

        return standard;
    }

    public double Restore(double standard, int place) => LevelAt(place).Centre + (LevelAt(place).Deviation * standard);

    private static bool HasEnough(GapGrid grid, int axis) => grid.KnownCount / grid.Lengths[axis] >= FewestPerSlice;

    private static SliceLevels? MostUnlike(
        double[] values,
        GapGrid grid,
        IEnumerable<int> axes,
        Func<double[], Level> measure,
        double least
    ) =>
        axes.Where(axis => HasEnough(grid, axis))
            .Select(axis => new SliceLevels(values, grid, axis, measure))
            .Where(levels => levels.Unlikeness > least)
            .MaxBy(levels => levels.Unlikeness);

    // The mean is taken about the first value, so that a constant comes back exactly.
    private static Level MeanAndDeviation(double[] known)
    {
        double mean = known[0] + known.Sum(value => (value - known[0]) / known.Length);
        return new Level(mean, RootMeanSquare(known, mean));
    }

    private static Level MedianAndDeviation(double[] known)
    {
        double median = known.Median();
        double deviation = known.Select(value => Math.Abs(value - median)).Where(distance => distance > 0).Median();
        return new Level(median, deviation / GaussianMedian);
    }

    private static double RootMeanSquare(double[] known, double centre) =>
        Entrywise.Norm(Array.ConvertAll(known, value => (value - centre) / Math.Sqrt(known.Length)));

    private Level LevelAt(int place) => levels[place / stride % levels.Length];

    private readonly record struct Level(double Centre, double Deviation);
}
