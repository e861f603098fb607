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
        int first = axes[0];
        int last = axes[^1];
        int[] middle = axes[1..^1];
        int count = values.Length / first / last;
        for (int from = 0; from < count; from++)
        {
            var source = new MatrixView(values, from * first, first, last, 1, first * count);
            var target = new MatrixView(reordered, Reversed(from, middle) * last, first, last, last * count, 1);
            source.CopyTo(target);
        }

        return reordered;
    }

    // Takes a place with the first index running fastest to that with the last.
    private static int Reversed(int place, int[] lengths)
    {
        int reversed = 0;
        foreach (int length in lengths)
        {
            reversed = (reversed * length) + (place % length);
            place /= length;
        }

        return reversed;
    }
}
