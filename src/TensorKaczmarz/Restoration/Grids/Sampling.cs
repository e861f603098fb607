namespace TensorKaczmarz.Restoration;

internal static class Sampling
{
    private static readonly double GoldenRatio = (Math.Sqrt(5) - 1) / 2;

    /// <summary>
    /// So many different numbers below <paramref name="all"/>, one from each equal stretch. Their places within the stretches
    /// do not repeat, so they fall in step with no row and no pattern.
    /// </summary>
    public static IEnumerable<long> Spread(long all, int count)
    {
        for (int i = 0; i < count; i++)
        {
            long first = i * all / count;
            long length = ((i + 1) * all / count) - first;
            yield return first + (long)(i * GoldenRatio % 1 * length);
        }
    }

    public static double Median(this IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted is [] ? 0 : (sorted[(sorted.Length - 1) / 2] / 2) + (sorted[sorted.Length / 2] / 2);
    }
}
