using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>The mean of the horizontal slices of a tensor, as [channel, sample].</summary>
internal static class MeanExample
{
    /// <summary>Subtracts the mean from each example, and returns it.</summary>
    public static double[] Remove(Tensor3 examples)
    {
        // The first example comes off first. Otherwise the mean of a large offset would be rounded,
        // and what it left in every row would pass for one more direction in the data.
        double[] origin = examples.Values[..(examples.Columns * examples.Depth)];
        Subtract(examples, origin);
        double[] mean = Of(examples);
        Subtract(examples, mean);
        Entrywise.Add(mean, origin, 1);
        return mean;
    }

    [MethodImpl(Simd.Hot)]
    public static double[] Of(Tensor3 examples)
    {
        var mean = new double[examples.Columns * examples.Depth];
        double weight = 1.0 / examples.Rows;
        for (int row = 0; row < examples.Rows; row++)
        {
            Entrywise.Add(mean, examples.Values.AsSpan(row * mean.Length, mean.Length), weight);
        }

        return mean;
    }

    [MethodImpl(Simd.Hot)]
    private static void Subtract(Tensor3 examples, double[] example)
    {
        for (int row = 0; row < examples.Rows; row++)
        {
            Entrywise.Add(examples.Values.AsSpan(row * example.Length, example.Length), example, -1);
        }
    }
}
