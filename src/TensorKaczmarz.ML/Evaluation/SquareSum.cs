namespace TensorKaczmarz.ML;

/// <summary>A sum of squares, held as scale²·sum so that it neither overflows nor vanishes where its terms would.</summary>
internal struct SquareSum
{
    private double scale;
    private double sum;

    public readonly double Root => scale * Math.Sqrt(sum);

    public static double RootOf(IEnumerable<double> values)
    {
        SquareSum squares = default;
        foreach (double value in values)
        {
            squares.Add(value);
        }

        return squares.Root;
    }

    /// <summary>Adds value².</summary>
    public void Add(double value)
    {
        double size = Math.Abs(value);
        if (size > scale)
        {
            double shrinkage = scale / size;
            sum = 1 + (sum * shrinkage * shrinkage);
            scale = size;
        }
        else if (size > 0)
        {
            double ratio = size / scale;
            sum += ratio * ratio;
        }
    }
}
