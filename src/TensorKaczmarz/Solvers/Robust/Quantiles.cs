using MathNet.Numerics.Statistics;

namespace TensorKaczmarz.Solvers;

/// <summary>Order statistics that leave their input as it is.</summary>
internal static class Quantiles
{
    /// <summary>The value below which this share of those at the given indices lie; 0 if there are none.</summary>
    public static double Of(double[] values, int[] indices, double share)
    {
        if (indices.Length == 0)
        {
            return 0;
        }

        return ArrayStatistics.QuantileInplace(Array.ConvertAll(indices, i => values[i]), share);
    }

    public static double Median(double[] values, int[] indices) => Of(values, indices, 0.5);

    /// <summary>The lower of the middle two, so that half of the values may be of any size; 0 if none is positive.</summary>
    public static double MedianOfPositive(double[] values)
    {
        double[] positive = Array.FindAll(values, value => value > 0);
        return positive.Length == 0 ? 0 : ArrayStatistics.OrderStatisticInplace(positive, (positive.Length + 1) / 2);
    }

    /// <summary>Those of the indices whose values are among the smallest so many, and any that tie with them.</summary>
    public static int[] Smallest(double[] values, int[] indices, int count)
    {
        if (count >= indices.Length)
        {
            return indices;
        }

        double largest = ArrayStatistics.OrderStatisticInplace(Array.ConvertAll(indices, i => values[i]), count);
        return Array.FindAll(indices, i => values[i] <= largest);
    }
}
