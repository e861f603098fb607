namespace TensorKaczmarz.Restoration;

/// <summary>The noise that was found in some mixtures of the channels.</summary>
/// <param name="Variances">For each mixture, by octave from the finest. White noise has one entry.</param>
/// <param name="Gains">What the variances are multiplied by at some brightnesses. None if the noise is even.</param>
internal sealed record ComponentNoise(double[][] Variances, (double Brightness, double Gain)[] Gains)
{
    // The share of all frequencies that lies in each octave. The last takes those that remain.
    private static readonly double[] OctaveShares = [3 / 4.0, 3 / 16.0, 3 / 64.0, 1 / 64.0];

    private int Octaves => Variances[0].Length;

    /// <summary>The same noise, told by channel.</summary>
    /// <param name="data">The planes.</param>
    /// <param name="channels">Those that were measured.</param>
    /// <param name="loadings">How much of each mixture lies in each of those channels' planes.</param>
    /// <param name="blocks">They show how common each brightness is.</param>
    public NoiseModel ToModel(ChannelPlanes data, int[] channels, double[][] loadings, BlockPowers[] blocks)
    {
        var curve = new GrowthCurve([.. Gains.DistinctBy(point => point.Brightness).OrderBy(point => point.Brightness)]);
        double meanGain = blocks.Average(block => curve.At(block.Brightness));
        double Covariance(int octave, int i, int j) =>
            meanGain * loadings.Select((loading, k) => loading[i] * loading[j] * Variances[k][octave]).Sum();

        double[] shares = Octaves == 1 ? [1] : OctaveShares;
        double Deviation(int i) => Math.Sqrt(shares.Select((share, octave) => share * Covariance(octave, i, i)).Sum());

        double[] deviations = [.. channels.Select((_, i) => Deviation(i))];
        double[] levels = data.LevelsInDataUnits(channels, deviations);
        int[] noisy = [.. Enumerable.Range(0, channels.Length).Where(i => levels[channels[i]] > 0)];
        if (noisy is [])
        {
            return new NoiseModel(levels);
        }

        var relative = new double[Octaves * data.Channels * data.Channels];
        var spectrum = new double[Octaves];
        for (int octave = 0; octave < Octaves; octave++)
        {
            foreach (int i in noisy)
            {
                int row = ((octave * data.Channels) + channels[i]) * data.Channels;
                foreach (int j in noisy)
                {
                    relative[row + channels[j]] = Covariance(octave, i, j) / deviations[i] / deviations[j];
                }

                spectrum[octave] += relative[row + channels[i]] / noisy.Length;
            }
        }

        return new NoiseModel(levels)
        {
            Spectrum = Octaves == 1 ? [] : [.. spectrum.Select(Math.Sqrt)],
            Growth = [.. curve.Points.Select(point => (point.Brightness, Math.Sqrt(point.Gain / meanGain)))],
            Covariances = data.Channels > 1 ? relative : [],
        };
    }
}
