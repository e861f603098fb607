using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A first guess at the unknown points of a periodic picture.</summary>
internal static class PeriodicGaps
{
    /// <summary>Replaces each run of NaN by a fade between its ends: along the rows, and then down to the empty rows.</summary>
    public static void Bridge(float[] picture, int height, int width)
    {
        for (int row = 0; row < height; row++)
        {
            BridgeLine(picture, row * width, step: 1, width);
        }

        for (int column = 0; column < width; column++)
        {
            BridgeLine(picture, column, step: width, height);
        }

        // Nothing at all was known.
        if (float.IsNaN(picture[0]))
        {
            Array.Clear(picture);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void BridgeLine(float[] picture, int start, int step, int length)
    {
        int At(int index) => start + ((index < length ? index : index - length) * step);

        int first = 0;
        while (first < length && float.IsNaN(picture[At(first)]))
        {
            first++;
        }

        int known = first;
        for (int next = first + 1; first < length && next <= first + length; next++)
        {
            if (float.IsNaN(picture[At(next)]))
            {
                continue;
            }

            for (int gap = known + 1; gap < next; gap++)
            {
                picture[At(gap)] = float.Lerp(picture[At(known)], picture[At(next)], (float)(gap - known) / (next - known));
            }

            known = next;
        }
    }
}
