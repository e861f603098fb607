using System.Collections;
using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Continues the known values a little way into the gaps, so that a patch over one sees no false edge.</summary>
internal static class PlaneGaps
{
    // No patch that holds a known point reaches further, even along its diagonal.
    private const int Layers = 14;

    /// <summary>Layer by layer, each gap takes the mean of its neighbours that have a value.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Fill(PlaneGrid grid, float[] plane, BitArray gaps)
    {
        var empty = new BitArray(gaps);
        List<int> places = PlacesOf(gaps);
        List<int> filled = [];
        for (int layer = 0; layer < Layers && empty.HasAnySet(); layer++)
        {
            Cancellation.Check();
            foreach (int at in places)
            {
                if (empty[at] && MeanOfNeighbours(grid, plane, empty, at) is float mean)
                {
                    plane[at] = mean;
                    filled.Add(at);
                }
            }

            filled.ForEach(at => empty[at] = false);
            filled.Clear();
        }
    }

    [MethodImpl(Simd.Hot)]
    private static List<int> PlacesOf(BitArray gaps)
    {
        List<int> places = [];
        for (int at = 0; at < gaps.Length; at++)
        {
            if (gaps[at])
            {
                places.Add(at);
            }
        }

        return places;
    }

    [MethodImpl(Simd.Hot)]
    private static float? MeanOfNeighbours(PlaneGrid grid, float[] plane, BitArray empty, int at)
    {
        float sum = 0;
        int count = 0;
        void Add(int place, int length, int step)
        {
            if (place > 0 && !empty[at - step])
            {
                sum += plane[at - step];
                count++;
            }

            if (place < length - 1 && !empty[at + step])
            {
                sum += plane[at + step];
                count++;
            }
        }

        (int line, int x) = Math.DivRem(at, grid.Stride);
        (int z, int y) = Math.DivRem(line, grid.Height);
        Add(x, grid.Width, 1);
        Add(y, grid.Height, grid.Stride);
        Add(z, grid.Depth, grid.Height * grid.Stride);
        return count > 0 ? sum / count : null;
    }
}
