using TensorKaczmarz.Data;

namespace TensorKaczmarz.Restoration;

/// <summary>Tells black holes in a colour picture from pure red, two of whose colours are 0 as well.</summary>
internal static class MarkedColors
{
    private const int Colors = 3;
    private const double ChanceDeviations = 4;

    /// <summary>
    /// If whole pixels are marked more often than their colours would coincide by chance, clears the marks of the other pixels.
    /// Returns how many were cleared.
    /// </summary>
    public static int KeepWholePixels(NamedArray data, bool[] isMarked)
    {
        int axis = data.Axes.IndexOf(AxisLetters.Channel);
        bool isInColor = axis >= 0 && data.Lengths[axis] == Colors && !data.ChannelsHaveOwnLevels;
        if (!isInColor || data.Range is not (0, _) || !data.Axes.Contains(AxisLetters.Row))
        {
            return 0;
        }

        int[] pixels = data.PlacesAlong(Enumerable.Range(0, data.Axes.Length).Where(other => other != axis));
        int[] colors = data.PlacesAlong([axis]);
        bool IsWhole(int pixel) => isMarked[pixel] && isMarked[pixel + colors[1]] && isMarked[pixel + colors[2]];
        double ShareOf(int color) => (double)pixels.Count(pixel => isMarked[pixel + color]) / pixels.Length;

        double chance = colors.Aggregate(1.0, (product, color) => product * ShareOf(color));
        double expected = chance * pixels.Length;
        if (pixels.Count(IsWhole) <= expected + (ChanceDeviations * Math.Sqrt(expected * (1 - chance))))
        {
            return 0;
        }

        int cleared = 0;
        foreach (int pixel in pixels.Where(pixel => !IsWhole(pixel)))
        {
            foreach (int color in colors)
            {
                cleared += isMarked[pixel + color] ? 1 : 0;
                isMarked[pixel + color] = false;
            }
        }

        return cleared;
    }
}
