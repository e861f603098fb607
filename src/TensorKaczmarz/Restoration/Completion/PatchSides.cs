namespace TensorKaczmarz.Restoration;

/// <summary>The shapes of patch that are worth trying on an array.</summary>
internal static class PatchSides
{
    // An axis this short, such as a photo's colours, is always taken whole.
    private const int ShortAxis = 4;

    private const int LongestEvenSide = 8;
    private const int LongestSmallSide = 5;
    private const int LargestEven = 150;

    // A patch along a whole spectrum, or across all sensors, is narrow on its other axes.
    private const int LongestFibre = 128;
    private const int LargestBundle = 512;
    private const int BundleSide = 3;

    public static IEnumerable<int[]> Candidates(int[] lengths, AxisTraits[] traits)
    {
        int[] smoothestFirst = [.. Enumerable.Range(0, lengths.Length).OrderBy(axis => traits[axis].Roughness)];
        int[] ordered = [.. smoothestFirst.Where(axis => traits[axis].Bridges)];
        int[] least = [.. lengths.Select(length => length <= ShortAxis ? length : 1)];

        List<int[]> candidates =
        [
            Grown(least, lengths, ordered, LongestEvenSide, LargestEven),
            Grown(least, lengths, ordered, LongestSmallSide, LargestEven / 2),
        ];

        // An axis that is long and ordered, as a picture's are, is served by the even shapes.
        bool IsFibre(int axis) => lengths[axis] <= LongestFibre || traits[axis].IsChannels || !traits[axis].IsOrdered;
        foreach (int axis in smoothestFirst.Where(axis => lengths[axis] > ShortAxis && IsFibre(axis)))
        {
            int[] fibre = [.. least];
            fibre[axis] = Math.Min(lengths[axis], LongestFibre);
            candidates.Add(Grown(fibre, lengths, [.. ordered.Except([axis]).Take(2)], BundleSide, LargestBundle));
        }

        return candidates.DistinctBy(sides => string.Join(' ', sides));
    }

    // Lengthens the given axes in turn. A side stays under half its axis, so that there are patches enough to group.
    private static int[] Grown(int[] start, int[] lengths, int[] axes, int longest, int largest)
    {
        int[] sides = [.. start];
        for (int side = 2; side <= longest; side++)
        {
            foreach (int axis in axes.Where(axis => sides[axis] == side - 1 && 2 * side <= lengths[axis]))
            {
                bool fits = IndexBox.VolumeOf(sides) / sides[axis] * side <= largest;
                sides[axis] = fits ? side : sides[axis];
            }
        }

        return sides;
    }
}
