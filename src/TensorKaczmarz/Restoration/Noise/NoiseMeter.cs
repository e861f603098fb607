using MathNet.Numerics.LinearAlgebra;

namespace TensorKaczmarz.Restoration;

/// <summary>Measures the <see cref="NoiseModel"/> of an image or a volume. Slices are taken to have independent noise.</summary>
internal static class NoiseMeter
{
    /// <summary>More channels than this are a spectrum or a series, and predict one another.</summary>
    public const int MostColors = 4;

    /// <param name="data">The planes.</param>
    /// <param name="isSeries">Whether the channels are repeated measurements by one instrument.</param>
    public static NoiseModel Measure(ChannelPlanes data, bool isSeries)
    {
        // A mask or a drawing in two tones has no noise, however busy it is.
        bool MayHaveNoise(int channel) => data.Scales[channel] > 0 && data.Grid.HasThreeValues(data.Planes[channel]);

        int[] channels = [.. Enumerable.Range(0, data.Channels).Where(MayHaveNoise)];
        if (channels.Length > MostColors)
        {
            return new NoiseModel(data.LevelsInDataUnits(channels, BandNoise.Levels(data, channels, isSeries)));
        }

        var sampler = new BlockSampler(data, channels, WhiteNoise.BlockSide, WhiteNoise.LeastKnown);
        BlockPowers[] byChannel = channels is [] ? [] : sampler.Sample([.. channels.Select((_, i) => Only(i, channels.Length))]);
        if (byChannel is [])
        {
            return new NoiseModel(new double[data.Channels]);
        }

        // Each channel is first put in units of its fine detail, so that none outweighs the others.
        float[][] planes = [.. channels.Select(channel => data.Planes[channel])];
        double[] units = [.. channels.Select((_, i) => FineDetail(byChannel, i))];
        double[][] axes = ChannelCovariance.ColorAxes(data.Grid, planes, units);
        double[][] mixtures = [.. axes.Select(axis => axis.Zip(units, (weight, unit) => weight / unit).ToArray())];
        double[][] loadings = [.. axes.Select(axis => axis.Zip(units, (weight, unit) => weight * unit).ToArray())];

        ComponentNoise? noise = Correlated(data, channels, mixtures);
        noise ??= WhiteNoise.Measure(sampler.Sample(mixtures), mixtures.Length, sampler.Overlap);
        return noise.ToModel(data, channels, loadings, byChannel);
    }

    private static double[] Only(int index, int length) => [.. Enumerable.Range(0, length).Select(i => i == index ? 1.0 : 0)];

    private static double FineDetail(BlockPowers[] blocks, int channel)
    {
        double[] powers = [.. blocks.Select(block => block.Power(channel, Band.Sides) + block.Power(channel, Band.SecondOctave))];
        Array.Sort(powers);
        return Math.Max(Math.Sqrt(powers[powers.Length / 4]), ChannelPlanes.Resolution);
    }

    private static ComponentNoise? Correlated(ChannelPlanes data, int[] channels, double[][] mixtures)
    {
        if (Math.Min(data.Grid.Height, data.Grid.Width) < CorrelatedNoise.BlockSide)
        {
            return null;
        }

        var covariance = ChannelCovariance.OfValues(data.Grid, [.. channels.Select(channel => data.Planes[channel])]);
        Vector<double> first = Vector<double>.Build.Dense(mixtures[0]);
        var sampler = new BlockSampler(data, channels, CorrelatedNoise.BlockSide, CorrelatedNoise.LeastKnown);
        return CorrelatedNoise.Measure(sampler, mixtures, sceneVariance: first * covariance.Matrix * first);
    }
}
