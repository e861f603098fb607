using TensorKaczmarz.Data;

namespace TensorKaczmarz.Restoration;

/// <summary>What the known entries show of one axis.</summary>
/// <param name="Roughness">The mean squared difference of neighbours along it.</param>
/// <param name="Spread">The same for any two entries of a line along it.</param>
internal readonly record struct AxisTraits(double Roughness, double Spread)
{
    private const int MostPairs = 200_000;

    // Where too few neighbours are both known, entries further apart stand in for them.
    private const int FewestPairs = 30;
    private const int LongestLag = 16;

    // In data of unit variance. It keeps the axes' weights within a range that conjugate gradients can bridge.
    private const double LeastRoughness = 1e-6;

    // Unrelated entries of unit variance differ by so much.
    private const double Unrelated = 2;

    /// <summary>Whether it is named as the axis of channels.</summary>
    public bool IsChannels { get; private init; }

    /// <summary>Whether neighbours are more alike than others, as pixels are, and sensors in a list are not.</summary>
    public bool IsOrdered => Roughness < 0.7 * Spread;

    /// <summary>Whether the other slices across this axis tell anything of one that has no data.</summary>
    public bool Bridges => IsOrdered || Roughness < Unrelated / 4;

    /// <param name="values">Of unit variance.</param>
    /// <param name="grid">Their gaps.</param>
    /// <param name="axes">Their letters.</param>
    public static AxisTraits[] Of(double[] values, GapGrid grid, string axes) =>
        [.. axes.Select((letter, axis) => Measure(values, grid, axis) with { IsChannels = letter == AxisLetters.Channel })];

    private static AxisTraits Measure(double[] values, GapGrid grid, int axis)
    {
        var random = new Random(axis);
        double spread = MeanSquaredDifference(values, grid, axis, _ => random.Next(grid.Lengths[axis])) ?? Unrelated;
        for (int lag = 1; lag <= LongestLag; lag++)
        {
            if (MeanSquaredDifference(values, grid, axis, index => index + lag) is { } difference)
            {
                return new AxisTraits(Math.Max(difference / lag, LeastRoughness), spread);
            }
        }

        return new AxisTraits(Unrelated, spread);
    }

    private static double? MeanSquaredDifference(double[] values, GapGrid grid, int axis, Func<int, int> partnerOf)
    {
        var random = new Random(0);
        int step = Math.Max(1, grid.KnownCount / MostPairs);
        double sum = 0;
        int pairs = 0;
        for (long at = 0; at < grid.Count; at += 1 + random.Next((2 * step) - 1))
        {
            int place = (int)at;
            if (grid.IsGap[place])
            {
                continue;
            }

            int index = grid.IndexAlong(axis, place);
            int partner = partnerOf(index);
            int other = place + ((partner - index) * grid.Strides[axis]);
            if (partner != index && partner < grid.Lengths[axis] && !grid.IsGap[other])
            {
                double difference = values[place] - values[other];
                sum += difference * difference;
                pairs++;
            }
        }

        int enough = Math.Clamp(grid.KnownCount / 8, 1, FewestPairs);
        return pairs >= enough ? sum / pairs : null;
    }
}
