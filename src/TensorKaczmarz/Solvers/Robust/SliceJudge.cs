using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// Turns a fit's residuals into one number for each horizontal slice. Each right-hand side counts in the unit of its own
/// typical residual, so that one in a small unit has its say.
/// </summary>
internal sealed class SliceJudge
{
    // A slice that X follows more closely than this says little about the noise.
    private const double LeastVariance = 0.05;

    // Noise is taken to grow with ‖A_i‖ only if that narrows the scatter of the residuals to this share.
    private const double ClearlyNarrower = 0.8;

    // Between norms that differ by less than this factor, the two kinds of noise need not be told apart.
    private const double AlikeNorms = 1.25;

    private readonly BlockFitter fitter;

    // The typical norm of a slice of B, for each right-hand side.
    private readonly double[] typicalSizes;
    private readonly bool rowsAreAlike;

    public SliceJudge(BlockFitter fitter)
    {
        this.fitter = fitter;
        typicalSizes = Array.ConvertAll(fitter.Sizes, Quantiles.MedianOfPositive);
        Slices = [.. Enumerable.Range(0, fitter.Rows).Where(i => fitter.RowNorms[i] > 0)];
        rowsAreAlike = Scatter(fitter.RowNorms) < Math.Log(AlikeNorms);
    }

    /// <summary>The slices with a say in X: those where A is not zero.</summary>
    public int[] Slices { get; }

    /// <summary>How far each slice lies from X = 0.</summary>
    public double[] DistancesFromZero() => Combine(fitter.Sizes, typicalSizes, fitter.RowNorms);

    /// <summary>‖B_i − A_i∗X‖/‖A_i‖: how far X lies from solving each slice.</summary>
    public double[] Distances(BlockFit fit) => Combine(fit.Residuals, UnitsOf(fit), fitter.RowNorms);

    /// <summary>Each residual over what noise would leave there, so that a sound slice scores about 1.</summary>
    /// <param name="fit">A fit with variances.</param>
    /// <param name="trusted">The slices to measure the noise on.</param>
    public Standing Standardize(BlockFit fit, int[] trusted)
    {
        int[] witnesses = Array.FindAll(trusted, i => fit.Variances[i] > LeastVariance);
        double[] spreads = Array.ConvertAll(fit.Variances, variance => Math.Sqrt(Math.Max(variance, LeastVariance)));
        if (NoiseGrowsWithRows(fit, spreads))
        {
            double typicalNorm = Quantiles.Median(fitter.RowNorms, Slices);
            spreads = [.. spreads.Zip(fitter.RowNorms, (spread, norm) => spread * norm / typicalNorm)];
        }

        double[] noise = Array.ConvertAll(fit.Residuals, norms => Quantiles.Median(Divide(norms, spreads), witnesses));
        double[] shares = [.. noise.Zip(typicalSizes, (level, size) => size > 0 ? level / size : 0)];
        double noiseShare = Math.Sqrt(shares.Average(share => share * share));
        return new Standing(Combine(fit.Residuals, noise, spreads), witnesses, noiseShare);
    }

    private static double[] UnitsOf(BlockFit fit) => Array.ConvertAll(fit.Residuals, norms => Quantiles.Median(norms, fit.Block));

    private static double[] Divide(double[] values, double[] divisors)
    {
        double[] quotients = [.. values];
        Entrywise.DivideOrZero(quotients, divisors);
        return quotients;
    }

    // The two usual kinds of noise: of one size in every slice, or in proportion to the slice.
    private bool NoiseGrowsWithRows(BlockFit fit, double[] spreads)
    {
        if (rowsAreAlike)
        {
            return false;
        }

        double[] plain = Combine(fit.Residuals, UnitsOf(fit), spreads);
        return Scatter(Divide(plain, fitter.RowNorms)) < ClearlyNarrower * Scatter(plain);
    }

    // The logarithm of the ratio of two quantiles, both low enough to be those of sound slices.
    private double Scatter(double[] values) => Math.Log(Quantiles.Of(values, Slices, 0.6) / Quantiles.Of(values, Slices, 0.1));

    // The root mean square over the right-hand sides of norm / (unit·divisor). No unit is finer than the solve's accuracy.
    [MethodImpl(Simd.Hot)]
    private double[] Combine(double[][] norms, double[] units, double[] divisors)
    {
        double accuracy = fitter.Accuracy;
        var combined = new double[fitter.Rows];
        foreach (int i in Slices)
        {
            double sum = 0;
            for (int k = 0; k < norms.Length; k++)
            {
                double finest = accuracy * Math.Max(typicalSizes[k], fitter.Sizes[k][i]);
                double unit = Math.Max(units[k] * divisors[i], finest);
                double score = unit > 0 ? norms[k][i] / unit : 0;
                sum += score * score;
            }

            combined[i] = Math.Sqrt(sum / norms.Length);
        }

        return combined;
    }
}
