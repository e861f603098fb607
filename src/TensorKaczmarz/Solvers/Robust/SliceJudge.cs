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

    // Between sizes that differ by less than this factor, the kinds of noise need not be told apart.
    private const double AlikeSizes = 1.25;

    // The logarithm of the ratio of two medians of n values in all varies by about 2.3/√n. This is three times that.
    private const double GrowthByChance = 7;

    // Where A∗X is near zero, X's own error is still in the residual, as if it were this share of its usual size.
    private const double LeastFitted = 0.5;

    private readonly BlockFitter fitter;

    // The typical norm of a slice of B, for each right-hand side.
    private readonly double[] typicalSizes;

    public SliceJudge(BlockFitter fitter, int values)
    {
        this.fitter = fitter;
        Values = values;
        typicalSizes = Array.ConvertAll(fitter.Sizes, Quantiles.MedianOfPositive);
        Slices = [.. Enumerable.Range(0, fitter.Rows).Where(i => fitter.RowNorms[i] > 0)];
    }

    /// <summary>The values in a horizontal slice of B.</summary>
    public int Values { get; }

    /// <summary>The slices with a say in X: those where A is not zero.</summary>
    public int[] Slices { get; }

    /// <summary>The typical residual of each right-hand side.</summary>
    public static double[] UnitsOf(BlockFit fit) => Array.ConvertAll(fit.Residuals, norms => Quantiles.Median(norms, fit.Block));

    /// <summary>How far each slice lies from X = 0.</summary>
    public double[] DistancesFromZero() => Combine(fitter.Sizes, typicalSizes, fitter.RowNorms);

    /// <summary>‖B_i − A_i∗X‖/‖A_i‖: how far X lies from solving each slice.</summary>
    public double[] Distances(BlockFit fit) => Combine(fit.Residuals, UnitsOf(fit), fitter.RowNorms);

    /// <summary>The distance within which so many slices lie, in the units of another fit, so that two can be compared.</summary>
    public double Reach(BlockFit fit, int count, double[] units) =>
        Quantiles.Of(Combine(fit.Residuals, units, fitter.RowNorms), Slices, (double)count / Slices.Length);

    /// <summary>Each residual over what noise would leave there, so that a sound slice scores about 1.</summary>
    /// <param name="fit">A fit with variances.</param>
    /// <param name="trusted">The slices to measure the noise on.</param>
    public Standing Standardize(BlockFit fit, int[] trusted)
    {
        int[] witnesses = Array.FindAll(trusted, i => fit.Variances[i] > LeastVariance);
        double[] spreads = Array.ConvertAll(fit.Variances, variance => Math.Sqrt(Math.Max(variance, LeastVariance)));
        if (Growth(fit, spreads, witnesses) is { } growth)
        {
            spreads = [.. spreads.Zip(growth, (spread, factor) => spread * factor)];
        }

        double[] noise = Array.ConvertAll(fit.Residuals, norms => Quantiles.Median(Divide(norms, spreads), witnesses));
        double[] shares = [.. noise.Zip(typicalSizes, (level, size) => size > 0 ? level / size : 0)];
        double noiseShare = Math.Max(fitter.Accuracy, Math.Sqrt(shares.Average(share => share * share)));
        return new Standing(Combine(fit.Residuals, noise, spreads), witnesses, noiseShare);
    }

    private static double[] Divide(double[] values, double[] divisors)
    {
        double[] quotients = [.. values];
        Entrywise.DivideOrZero(quotients, divisors);
        return quotients;
    }

    // Noise may be of one size in every slice, or in proportion to ‖A_i‖ or to ‖A_i∗X‖. Null for the first.
    private double[]? Growth(BlockFit fit, double[] spreads, int[] witnesses)
    {
        double[] scores = Combine(fit.Residuals, UnitsOf(fit), spreads);
        double[] fitted = Combine(fit.Fitted, typicalSizes, [.. Enumerable.Repeat(1.0, fitter.Rows)]);
        double withNorms = GrowthWith(fitter.RowNorms, scores, witnesses);
        double withFitted = GrowthWith(fitted, scores, witnesses);
        if (withFitted > withNorms)
        {
            double typicalFit = Quantiles.Median(fitted, witnesses);
            return Array.ConvertAll(fitted, size => double.Hypot(size / typicalFit, LeastFitted));
        }

        if (withNorms > 1)
        {
            double typicalNorm = Quantiles.Median(fitter.RowNorms, witnesses);
            return Array.ConvertAll(fitter.RowNorms, norm => norm / typicalNorm);
        }

        return null;
    }

    // How many times higher the larger half of the slices scores than the smaller. It counts as 1 unless it is beyond chance,
    // and at least the cube root of how much larger that half is.
    private double GrowthWith(double[] sizes, double[] scores, int[] witnesses)
    {
        double middle = Quantiles.Median(sizes, witnesses);
        int[] small = Array.FindAll(witnesses, i => sizes[i] <= middle);
        int[] large = Array.FindAll(witnesses, i => sizes[i] > middle);
        double scoreRatio = Quantiles.Median(scores, large) / Quantiles.Median(scores, small);
        bool isBeyondChance = Math.Log(scoreRatio) > GrowthByChance / Math.Sqrt((double)witnesses.Length * Values);
        if (!isBeyondChance || middle == 0)
        {
            return 1;
        }

        double sizeRatio = Quantiles.Median(sizes, large) / Quantiles.Median(sizes, small);
        return sizeRatio > AlikeSizes && scoreRatio > Math.Cbrt(sizeRatio) ? scoreRatio : 1;
    }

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
