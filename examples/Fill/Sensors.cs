namespace Fill;

/// <summary>A made-up weather station and the building beside it, read every ten minutes.</summary>
internal static class Sensors
{
    public const int RowsPerDay = 144;

    public static readonly string[] Names = ["Outside (°C)", "Wall (°C)", "Humidity (%)", "Heating (W)"];

    // The wall follows the air by three hours.
    private const int WallLag = 18;

    public static double[][] Record(int days, Random random)
    {
        double Noise(double deviation) => deviation * Math.Sqrt(12) * (random.NextDouble() - 0.5);

        var air = new double[(days * RowsPerDay) + WallLag];
        double weather = 0;
        for (int row = 0; row < air.Length; row++)
        {
            weather = (0.99 * weather) + Noise(0.3);
            air[row] = 8 + weather - (4 * Math.Cos(2 * Math.PI * row / RowsPerDay));
        }

        double[] now = air[WallLag..];
        return
        [
            [.. now.Select(value => value + Noise(0.1))],
            [.. air[..^WallLag].Select(value => 9 + (0.5 * value) + Noise(0.05))],
            [.. now.Select(value => 90 - (2.5 * value) + Noise(1.5))],
            [.. now.Select(value => (150 * (20 - value)) + Noise(60))],
        ];
    }

    /// <summary>Each sensor dies for a day in turn, loses one reading in twenty, and now and then reads 9999.</summary>
    public static double[] Damage(double[] truth, int sensor, Random random)
    {
        double Reading(double value, int row)
        {
            double chance = random.NextDouble();
            if (row / RowsPerDay == sensor + 1 || chance < 0.05)
            {
                return double.NaN;
            }

            return chance > 0.998 ? 9999 : value;
        }

        return [.. truth.Select(Reading)];
    }
}
