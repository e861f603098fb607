using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// A profile that repeats, as a day's does, which carries across gaps far longer than an autoregression reaches.
/// Its phase is read from each stretch, so later data may start at any hour.
/// </summary>
/// <param name="Period">In rows.</param>
/// <param name="Amplitudes">A row for each channel: the cosine's and the sine's amplitude for each harmonic.</param>
internal sealed record Cycle(double Period, Excerpt Amplitudes)
{
    private const int MostHarmonics = 12;
    private const int PhasesTried = 2048;

    // Keeps the waves small where the known cells cover only part of a period.
    private const double RidgeShare = 1e-3;

    /// <summary>The amplitudes that each channel has.</summary>
    public static int WavesOf(double period) => 2 * Math.Min(MostHarmonics, (int)((period - 1) / 2));

    /// <summary>Least squares beside a straight line, on the known cells of each channel.</summary>
    /// <param name="period">In rows.</param>
    /// <param name="stretches">Each with the phase of its first row, in turns.</param>
    public static Cycle Fit(double period, IReadOnlyList<(Excerpt Rows, double Phase)> stretches)
    {
        int waves = WavesOf(period);
        var amplitudes = new Excerpt(stretches[0].Rows.Channels, waves);
        Excerpt[] bases = [.. stretches.Select(stretch => Waves(period, stretch.Phase, stretch.Rows.Rows, waves))];
        for (int channel = 0; channel < amplitudes.Rows; channel++)
        {
            var products = new Excerpt(waves + 1, waves + 1);
            for (int at = 0; at < bases.Length; at++)
            {
                Excerpt columns = Detrended(bases[at], stretches[at].Rows.Channel(channel));
                Gemm.Add(columns.Matrix.Transposed, columns.Matrix, products.Matrix);
            }

            using Arena arena = Arena.Borrow();
            double ridge = RidgeShare * (1 + products[0, 0] + products[1, 1]);
            products.Row(waves)[..waves].CopyTo(amplitudes.Row(channel));
            SkylineMatrix.Factored(waves, (i, j) => products[i, j] + (i == j ? ridge : 0), arena).Solve(amplitudes.Row(channel));
        }

        return new Cycle(period, amplitudes);
    }

    /// <summary>The phase of a stretch's first row, in turns, at which the profile matches it best.</summary>
    public double PhaseOf(Excerpt rows)
    {
        Excerpt seen = Fit(Period, [(rows, 0)]).Amplitudes;
        var overlap = new double[seen.Channels];
        for (int channel = 0; channel < seen.Rows; channel++)
        {
            Span<double> own = Amplitudes.Row(channel);
            Span<double> shown = seen.Row(channel);
            int weight = rows.Channel(channel).Count(double.IsFinite);
            for (int at = 0; at < own.Length; at += 2)
            {
                overlap[at] += weight * ((own[at] * shown[at]) + (own[at + 1] * shown[at + 1]));
                overlap[at + 1] += weight * ((own[at + 1] * shown[at]) - (own[at] * shown[at + 1]));
            }
        }

        Excerpt shifts = Waves(PhasesTried, 0, PhasesTried, overlap.Length);
        return (double)Enumerable.Range(0, PhasesTried).MaxBy(shift => Entrywise.Dot(shifts.Row(shift), overlap)) / PhasesTried;
    }

    /// <summary>The profile, in step with a stretch.</summary>
    public Excerpt Along(Excerpt rows)
    {
        var profile = new Excerpt(rows.Rows, rows.Channels);
        Excerpt waves = Waves(Period, PhaseOf(rows), rows.Rows, Amplitudes.Channels);
        Gemm.Multiply(Amplitudes.Matrix.Transposed, waves.Matrix, profile.Matrix);
        return profile;
    }

    /// <summary>A copy of a stretch without the profile.</summary>
    public Excerpt RemovedFrom(Excerpt rows)
    {
        Excerpt rest = rows.Copy();
        Entrywise.Add(rest.All, Along(rows).All, -1);
        return rest;
    }

    private static Excerpt Waves(double period, double phase, int rows, int count)
    {
        var waves = new Excerpt(rows, count);
        for (int row = 0; row < rows; row++)
        {
            (double sin, double cos) = double.SinCosPi(2 * (phase + (row / period)));
            Span<double> values = waves.Row(row);
            values[0] = cos;
            values[1] = sin;
            for (int at = 2; at < count; at += 2)
            {
                values[at] = (values[at - 2] * cos) - (values[at - 1] * sin);
                values[at + 1] = (values[at - 1] * cos) + (values[at - 2] * sin);
            }
        }

        return waves;
    }

    // Each wave and then the series, less its straight line, with zeros at the series' gaps.
    private static Excerpt Detrended(Excerpt waves, double[] series)
    {
        var columns = new Excerpt(waves.Channels + 1, series.Length);
        for (int at = 0; at < columns.Rows; at++)
        {
            Span<double> column = columns.Row(at);
            for (int row = 0; row < series.Length; row++)
            {
                column[row] = at < waves.Channels && !double.IsNaN(series[row]) ? waves[row, at] : series[row];
            }

            Series.Detrend(column);
            column.Replace(double.NaN, 0);
        }

        return columns;
    }
}
