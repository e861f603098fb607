namespace TensorKaczmarz.Restoration;

/// <summary>Arithmetic on sums over pairs of channels, which lie as square matrices one after another.</summary>
internal static class ChannelProducts
{
    /// <summary>D·M·D for each matrix M, where D has the factors on its diagonal.</summary>
    public static double[] Scaled(double[] matrices, double[] factors)
    {
        int size = factors.Length;
        var scaled = new double[matrices.Length];
        for (int start = 0; start < scaled.Length; start += size)
        {
            double ofColumn = factors[start / size % size];
            for (int row = 0; row < size; row++)
            {
                // A product with 0 would keep the entry's sign.
                double factor = factors[row] * ofColumn;
                scaled[start + row] = factor == 0 ? 0 : factor * matrices[start + row];
            }
        }

        return scaled;
    }

    public static double[] Sum(double[] first, double[] second)
    {
        var sum = new double[first.Length];
        for (int at = 0; at < sum.Length; at++)
        {
            sum[at] = first[at] + second[at];
        }

        return sum;
    }
}
