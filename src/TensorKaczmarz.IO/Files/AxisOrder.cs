using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.IO;

internal static class AxisOrder
{
    /// <summary>
    /// A copy with the last index running fastest instead of the first. With the shape reversed, it goes the other way.
    /// </summary>
    public static double[] FromFortran(double[] values, int[] shape)
    {
        int[] axes = [.. shape.Where(length => length > 1)];
        double[] reordered = Limits.Allocate(values.Length);
        if (axes.Length < 2)
        {
            values.CopyTo(reordered, 0);
            return reordered;
        }

        // For each index of the middle axes, the first and the last axis make a matrix to transpose.
        (int first, int last, int[] middle) = (axes[0], axes[^1], axes[1..^1]);
        int count = values.Length / first / last;
        for (int from = 0; from < count; from++)
        {
            (int to, int rest) = (0, from);
            foreach (int length in middle)
            {
                (to, rest) = ((to * length) + (rest % length), rest / length);
            }

            new MatrixView(values, from * first, first, last, 1, first * count).CopyTo(
                new MatrixView(reordered, to * last, first, last, last * count, 1)
            );
        }

        return reordered;
    }
}
