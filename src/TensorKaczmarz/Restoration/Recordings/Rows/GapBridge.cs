namespace TensorKaczmarz.Restoration;

/// <summary>
/// Puts plausible values in one channel's gaps, so that they add nothing to its spectrum. Long gaps get a straight line.
/// Short ones get the values that an autoregression predicts best, since a line would cut through a tone.
/// </summary>
internal static class GapBridge
{
    /// <summary>The most rows in a gap that counts as short.</summary>
    public const int Short = 8;

    private const int Order = 16;
    private const int Rounds = 4;
    private const int Sweeps = 8;

    // Keeps the autoregression of a pure tone from being singular.
    private const double Loading = 1e-9;

    /// <summary>Fills the gaps of a series that has no trend.</summary>
    public static void Fill(double[] series, List<(int Start, int End)> gaps)
    {
        List<int> cells = [];
        foreach ((int start, int end) in gaps)
        {
            DrawLine(series, start, end);
            if (end - start <= Short && start >= Order && end <= series.Length - Order)
            {
                cells.AddRange(Enumerable.Range(start, end - start));
            }
        }

        for (int round = 0; round < Rounds && cells.Count > 0; round++)
        {
            Relax(series, cells, Autocorrelation(PredictionErrorFilter(series)));
        }
    }

    /// <summary>Fills one gap with the line between its neighbours, or with the only one that it has.</summary>
    public static void DrawLine(double[] series, int start, int end)
    {
        double after = end < series.Length ? series[end] : double.NaN;
        double before = start > 0 ? series[start - 1] : after;
        before = double.IsNaN(before) ? 0 : before;
        after = double.IsNaN(after) ? before : after;
        for (int t = start; t < end; t++)
        {
            series[t] = before + ((after - before) * (t - start + 1) / (end - start + 1));
        }
    }

    // Levinson's recursion, on the series under a Hann window.
    private static double[] PredictionErrorFilter(double[] series)
    {
        double[] r = Autocorrelation([.. series.Select((value, t) => value * Hann.At(t, series.Length))]);
        var filter = new double[Order + 1];
        filter[0] = 1;
        double error = r[0] * (1 + Loading);
        for (int order = 1; order <= Order && error > 0; order++)
        {
            double[] previous = [.. filter];
            double reflection = -Enumerable.Range(0, order).Sum(lag => previous[lag] * r[order - lag]) / error;
            for (int lag = 1; lag <= order; lag++)
            {
                filter[lag] += reflection * previous[order - lag];
            }

            error *= 1 - (reflection * reflection);
        }

        return filter;
    }

    private static double[] Autocorrelation(double[] series)
    {
        var sums = new double[Order + 1];
        for (int t = 0; t < series.Length; t++)
        {
            for (int lag = Math.Min(t, Order); lag >= 0; lag--)
            {
                sums[lag] += series[t] * series[t - lag];
            }
        }

        return sums;
    }

    // Gauss–Seidel on the energy of the prediction error.
    private static void Relax(double[] series, List<int> cells, double[] precision)
    {
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (int t in cells)
            {
                double pull = 0;
                for (int lag = 1; lag <= Order; lag++)
                {
                    pull += precision[lag] * (series[t - lag] + series[t + lag]);
                }

                series[t] = -pull / precision[0];
            }
        }
    }
}
