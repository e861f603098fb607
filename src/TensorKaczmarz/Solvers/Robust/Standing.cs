using MathNet.Numerics.Distributions;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// How the slices stand against the noise. The square of a sound slice's score follows a χ² law, whose cube root is close to
/// Gaussian (Wilson and Hilferty), so the limits are set on that scale.
/// </summary>
/// <param name="Scores">Each slice's residual over what noise would leave there.</param>
/// <param name="Witnesses">The slices that the noise was measured on.</param>
/// <param name="NoiseShare">The noise, as a share of a typical slice of B.</param>
internal sealed record Standing(double[] Scores, int[] Witnesses, double NoiseShare)
{
    // The chance that Gaussian noise costs a clean system any slice.
    private const double FalseAlarm = 0.002;

    // With many slices just past the limit, more lie just within it. The limit then falls, but spares all but this share.
    private const double MostSoundShareLost = 0.01;

    // Scores up to this many times the limit count as just past it.
    private const double Borderline = 2.5;

    // A slice within this many times the typical score does too little harm to be left out, however unlikely it is.
    private const double Harmless = 2;

    // A median is worth this share of its values' degrees of freedom.
    private const double MedianEfficiency = 0.37;

    // The widest scatter that is believed of the cube roots, over their median. One value a slice gives about this.
    private const double WidestScatter = 0.6;

    // Scores are bimodal if their low tail lies below this share of where noise would put it.
    private const double LowTail = 0.15;
    private const double TooLow = 0.8;

    private const double CubeRootOfSquare = 2.0 / 3;

    /// <summary>The largest score that noise explains.</summary>
    /// <param name="slices">Those that are being judged.</param>
    /// <param name="values">The values in each of them.</param>
    /// <param name="spareSlices">Those of the fit's block that X has not used up.</param>
    public double Limit(int[] slices, int values, double spareSlices)
    {
        double median = Quantiles.Median(Scores, Witnesses);
        double scatter = Scatter(values, median);
        double freedom = Math.Max(2, MedianEfficiency * spareSlices * values);
        double LimitFor(int suspects)
        {
            double chance = Math.Min(MostSoundShareLost, FalseAlarm * suspects * suspects / slices.Length);
            double z = -Normal.InvCDF(0, 1, chance);

            // Student's allowance for a noise level that is itself measured.
            double allowance = Math.Exp(z * z / (4 * freedom));
            double factor = Math.Pow(1 + (z * scatter), 1 / CubeRootOfSquare) * allowance;

            // Where the fit is exact, a score of 1 is its round-off.
            return Math.Max(1, median * Math.Max(Harmless, factor));
        }

        // A step-up test, as Benjamini and Hochberg's is: the lowest limit that enough borderline slices pass.
        double strictest = LimitFor(1);
        double lowest = LimitFor(slices.Length);
        double[] borderline = [.. slices.Select(i => Scores[i]).Where(score => score > lowest && score < Borderline * strictest)];
        Array.Sort(borderline);
        for (int rank = 0; rank < borderline.Length; rank++)
        {
            double limit = LimitFor(borderline.Length - rank);
            if (borderline[rank] > limit)
            {
                return limit;
            }
        }

        return strictest;
    }

    /// <summary>Whether some witnesses fit much better than noise would let them, as a sound minority does.</summary>
    public bool HasLowTail(int values)
    {
        double expected = 1 + (Normal.InvCDF(0, 1, LowTail) * ScatterOfNoise(values));
        double found = Quantiles.Of(Scores, Witnesses, LowTail) / Quantiles.Median(Scores, Witnesses);
        return Math.Pow(found, CubeRootOfSquare) < TooLow * expected;
    }

    // The deviation of the cube root of χ² over its mean.
    private static double ScatterOfNoise(int values)
    {
        double variance = 2.0 / (9 * values);
        return Math.Sqrt(variance) / (1 - variance);
    }

    // Coloured noise has fewer independent values than a slice holds, and scatters more. The lower quartile shows that.
    private double Scatter(int values, double median)
    {
        if (values == 1 || median == 0)
        {
            return ScatterOfNoise(values);
        }

        double quartile = Math.Pow(Quantiles.Of(Scores, Witnesses, 0.25) / median, CubeRootOfSquare);
        double measured = (quartile - 1) / Normal.InvCDF(0, 1, 0.25);
        return Math.Max(ScatterOfNoise(values), Math.Min(measured, WidestScatter));
    }
}
