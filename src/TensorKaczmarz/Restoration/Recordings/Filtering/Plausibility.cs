namespace TensorKaczmarz.Restoration;

/// <summary>Holds what a filter takes for noise against what noise of deviation 1 can be. The excess is signal.</summary>
internal static class Plausibility
{
    // The power is averaged over so many rows on each side, and may pass 1 by so many standard errors.
    private const int Reach = 4;
    private const double StandardErrors = 3;

    // Noise passes the first of these once in 150,000 cells, and the second never.
    private const double Rare = 4.5;
    private const double Impossible = 7;

    /// <summary>Adds to each row's expected error the power by which the noise found around it is too strong.</summary>
    public static void AddExcess(Excerpt found, double[] risks)
    {
        var powers = new double[found.Rows];
        for (int row = 0; row < found.Rows; row++)
        {
            foreach (double value in found.Row(row))
            {
                powers[row] += value * value;
            }
        }

        int cells = ((2 * Reach) + 1) * found.Channels;
        double most = 1 + (StandardErrors * Math.Sqrt(2.0 / cells));
        for (int row = Reach; row < found.Rows - Reach; row++)
        {
            double sum = 0;
            foreach (double power in powers.AsSpan(row - Reach, (2 * Reach) + 1))
            {
                sum += power;
            }

            risks[row] += Math.Max(0, (sum / cells) - most);
        }
    }

    /// <summary>Gives single cells back to the signal where they are too large.</summary>
    public static void SpareSpikes(Excerpt noise)
    {
        foreach (ref double value in noise.All)
        {
            if (Math.Abs(value) > Rare)
            {
                value *= Math.Max(0, (Impossible - Math.Abs(value)) / (Impossible - Rare));
            }
        }
    }
}
