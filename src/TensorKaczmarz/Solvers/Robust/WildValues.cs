using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// Tames values such as 1e308, which instruments write for "none". Beside them, the squares of the rest would vanish.
/// </summary>
internal static class WildValues
{
    // So far above the typical slice, a value is as plainly wrong as it was.
    private const double Cap = 1e60;

    public static Tensor3 Capped(Tensor3 b)
    {
        int sliceLength = b.Columns * b.Depth;
        var sizes = new double[b.Rows];
        for (int i = 0; i < b.Rows; i++)
        {
            sizes[i] = Entrywise.MaxMagnitude(b.Values.AsSpan(i * sliceLength, sliceLength));
        }

        double limit = Cap * Quantiles.MedianOfPositive(sizes);
        if (sizes.Max() <= limit)
        {
            return b;
        }

        double[] capped = Array.ConvertAll(b.Values, value => Math.Clamp(value, -limit, limit));
        return new Tensor3(capped, b.Rows, b.Columns, b.Depth, b.Transform);
    }
}
