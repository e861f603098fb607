namespace TensorKaczmarz.Restoration;

/// <summary>Linear interpolation: the first guess at a gap, and the yardstick that a model must beat.</summary>
internal static class StraightLines
{
    /// <summary>Fills every gap, level at either end. A series with no value takes <paramref name="fallback"/>.</summary>
    public static double[] Through(ReadOnlySpan<double> series, double fallback)
    {
        double[] filled = [.. series];
        foreach ((int start, int end) in Series.Gaps(series))
        {
            if (end - start == series.Length)
            {
                Array.Fill(filled, fallback);
            }
            else
            {
                GapBridge.DrawLine(filled, start, end);
            }
        }

        return filled;
    }

    public static Excerpt Through(Excerpt rows)
    {
        var filled = new Excerpt(rows.Rows, rows.Channels);
        for (int channel = 0; channel < rows.Channels; channel++)
        {
            filled.SetChannel(channel, Through(rows.Channel(channel), fallback: 0));
        }

        return filled;
    }
}
