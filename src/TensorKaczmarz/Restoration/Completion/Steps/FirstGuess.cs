using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Interpolates from coarse to fine, so that a hole of any size is bridged in a few steps at each scale.</summary>
internal static class FirstGuess
{
    public const string Method = "interpolation";

    private const int Iterations = 12;

    /// <summary>Gives every gap a value, in place. Some entry must be known.</summary>
    public static void Fill(double[] values, GapGrid grid, AxisTraits[] traits) =>
        Fill(values, grid, Array.ConvertAll(traits, axis => axis.Roughness));

    private static void Fill(double[] values, GapGrid grid, double[] roughness)
    {
        if (grid.GapCount == 0)
        {
            return;
        }

        // Halving the smoothest axis loses least. Its neighbours then lie twice as far apart.
        int axis = Enumerable.Range(0, grid.Rank).Where(a => grid.Lengths[a] > 1).MinBy(a => roughness[a]);
        double[] coarseRoughness = [.. roughness];
        coarseRoughness[axis] *= 4;
        int[] coarseLengths = [.. grid.Lengths];
        coarseLengths[axis] = Ceiling.Divide(grid.Lengths[axis], 2);

        int[] parents = Parents(grid, axis, coarseLengths[axis]);
        double[] coarse = MeansOfKnown(values, grid, parents, IndexBox.VolumeOf(coarseLengths));
        Fill(coarse, GapGrid.Of(coarse, coarseLengths), coarseRoughness);
        for (int place = 0; place < values.Length; place++)
        {
            values[place] = grid.IsGap[place] ? coarse[parents[place]] : values[place];
        }

        new SmoothFill(roughness, OfCurvature: false, Iterations).Improve(values, grid).CopyTo(values, 0);
    }

    private static int[] Parents(GapGrid grid, int axis, int coarseLength)
    {
        int stride = grid.Strides[axis];
        int length = grid.Lengths[axis];
        var parents = new int[grid.Count];
        for (int line = 0; line < grid.Count / stride; line++)
        {
            int parentLine = (line / length * coarseLength) + (line % length / 2);
            for (int i = 0; i < stride; i++)
            {
                parents[(line * stride) + i] = (parentLine * stride) + i;
            }
        }

        return parents;
    }

    // NaN where neither child is known.
    private static double[] MeansOfKnown(double[] values, GapGrid grid, int[] parents, int count)
    {
        var means = new double[count];
        Array.Fill(means, double.NaN);
        for (int place = 0; place < values.Length; place++)
        {
            if (!grid.IsGap[place])
            {
                ref double mean = ref means[parents[place]];
                mean = double.IsNaN(mean) ? values[place] : (mean + values[place]) / 2;
            }
        }

        return means;
    }
}
