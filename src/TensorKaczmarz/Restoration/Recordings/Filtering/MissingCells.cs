namespace TensorKaczmarz.Restoration;

/// <summary>
/// Gives missing cells their mean given all the others, so that filtering the whole is filtering what was observed. Those are the
/// values in which the fixed filter finds no noise, and conjugate gradients reach them.
/// </summary>
internal static class MissingCells
{
    private const int MostIterations = 30;

    // The noise that may be left in the worst cell, in deviations.
    private const double Tolerance = 0.05;

    /// <summary>Improves the values at these places of a signal.</summary>
    public static void Settle(Excerpt signal, int[] cells, FrameShrinker filter)
    {
        if (cells.Length == 0)
        {
            return;
        }

        double[] NoiseAtCells(Excerpt input)
        {
            double[] noise = filter.FixedNoise(input).Values;
            return Array.ConvertAll(cells, cell => noise[cell]);
        }

        var spread = new Excerpt(signal.Rows, signal.Channels);
        double[] residual = NoiseAtCells(signal);
        double[] direction = [.. residual];
        double squaredNorm = Dot(residual, residual);
        for (int iteration = 0; iteration < MostIterations && residual.Max(Math.Abs) > Tolerance; iteration++)
        {
            for (int i = 0; i < cells.Length; i++)
            {
                spread.Values[cells[i]] = direction[i];
            }

            double[] response = NoiseAtCells(spread);
            double step = squaredNorm / Dot(direction, response);
            if (step is not (> 0 and < double.PositiveInfinity))
            {
                return;
            }

            for (int i = 0; i < cells.Length; i++)
            {
                signal.Values[cells[i]] -= step * direction[i];
                residual[i] -= step * response[i];
            }

            double previous = squaredNorm;
            squaredNorm = Dot(residual, residual);
            for (int i = 0; i < cells.Length; i++)
            {
                direction[i] = residual[i] + (squaredNorm / previous * direction[i]);
            }
        }
    }

    private static double Dot(double[] left, double[] right) => left.Zip(right, (a, b) => a * b).Sum();
}
