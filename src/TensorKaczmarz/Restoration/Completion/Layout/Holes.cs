namespace TensorKaczmarz.Restoration;

/// <summary>Tells holes from scattered gaps. What fills one kind best need not suit the other.</summary>
internal static class Holes
{
    // A run of gaps is a hole if scattered ones would make it less often than this.
    private const double Chance = 1e-4;
    private const int ShortestRun = 3;

    /// <summary>Marks the gaps that lie in a long run along some axis, or in a line with no data.</summary>
    public static bool[] Of(GapGrid grid)
    {
        var inHole = new bool[grid.Count];
        double unlikely = Math.Log(Chance) / Math.Log(grid.GapShare);
        for (int axis = 0; axis < grid.Rank; axis++)
        {
            int length = grid.Lengths[axis];
            int shortest = Math.Max(ShortestRun, (int)Math.Min(Math.Ceiling(Math.Abs(unlikely)), length));
            int[] sides = [.. grid.Lengths];
            sides[axis] = 1;
            foreach (int start in IndexBox.Whole(sides).Places(grid.Strides))
            {
                MarkLine(grid.IsGap.AsSpan(start), grid.Strides[axis], length, shortest, inHole.AsSpan(start));
            }
        }

        return inHole;
    }

    private static void MarkLine(ReadOnlySpan<bool> isGap, int stride, int length, int shortest, Span<bool> inHole)
    {
        int run = 0;
        for (int i = 0; i < length; i++)
        {
            run = isGap[i * stride] ? run + 1 : 0;
            if (run < shortest)
            {
                continue;
            }

            int unmarked = run == shortest ? run : 1;
            for (int back = 0; back < unmarked; back++)
            {
                inHole[(i - back) * stride] = true;
            }
        }
    }
}
