using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The noise of many channels, such as a cube's bands. It is what the other channels cannot predict of each one, as in
/// Bioucas-Dias and Nascimento's HySime.
/// </summary>
internal static class BandNoise
{
    // With fewer channels than this, each holds detail that the others lack.
    private const int WellPredicted = 16;

    // Keeps the covariance invertible, far below what single precision resolves.
    private const double Jitter = 1e-14;

    // The volumes of a series come from one instrument. One that seems much noisier than the rest has a contrast of its own.
    private const double MostOverUsual = 1.3;

    /// <summary>The deviation in each of the channels, in the units of its plane.</summary>
    public static double[] Levels(ChannelPlanes data, int[] channels, bool shareOneLevel)
    {
        float[][] planes = [.. channels.Select(channel => data.Planes[channel])];
        double[]? inValues = Unpredicted(ChannelCovariance.OfValues(data.Grid, planes));
        double[]? inSteps = Unpredicted(ChannelCovariance.OfSteps(data.Grid, planes, span: 1));
        double[] variances;
        if (inValues is null || inSteps is null)
        {
            variances = [.. channels.Select(channel => Alone(data, channel))];
        }
        else if (channels.Length < WellPredicted)
        {
            variances = [.. channels.Zip(inSteps, (channel, variance) => Math.Min(variance, Alone(data, channel)))];
        }
        else
        {
            // Steps see less of a smooth scene, but also less of correlated noise. The usual channel shows how much less.
            double usualShare = Math.Min(1, inSteps.Zip(inValues, (steps, values) => steps / values).Median());
            variances = [.. inSteps.Zip(inValues, (steps, values) => Math.Min(values, steps / usualShare))];
        }

        double[] levels = [.. variances.Select(Math.Sqrt)];
        if (!shareOneLevel)
        {
            return levels;
        }

        double most = MostOverUsual * channels.Zip(levels, (channel, level) => level * data.Scales[channel]).Median();
        return [.. channels.Zip(levels, (channel, level) => Math.Min(level, most / data.Scales[channel]))];
    }

    /// <summary>The variance that regression on the other channels leaves. Null if there are too few points for it.</summary>
    private static double[]? Unpredicted(ChannelCovariance covariance)
    {
        int channels = covariance.Matrix.RowCount;
        if (covariance.Points < 2 * channels)
        {
            return null;
        }

        double jitter = Jitter * Math.Max(covariance.Matrix.Trace(), 1);
        Matrix<double> inverse = (covariance.Matrix + Matrix<double>.Build.DenseDiagonal(channels, jitter)).Inverse();
        double fitted = (double)covariance.Points / (covariance.Points - channels);
        return [.. inverse.Diagonal().Select(precision => fitted / Math.Abs(precision))];
    }

    private static double Alone(ChannelPlanes data, int channel)
    {
        var sampler = new BlockSampler(data, [channel], WhiteNoise.BlockSide, WhiteNoise.LeastKnown);
        BlockPowers[] blocks = sampler.Sample([[1]]);
        return blocks is [] ? 0 : WhiteNoise.Measure(blocks, 1, sampler.Overlap).Variances[0][0];
    }
}
