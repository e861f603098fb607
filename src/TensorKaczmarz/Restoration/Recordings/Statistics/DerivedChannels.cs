using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A channel that is a weighted sum of earlier ones, noise and all, as lead III of an ECG is of I and II.</summary>
/// <param name="Channel">Its place in a row.</param>
/// <param name="Weights">One for each channel of a row, in the data's units.</param>
internal sealed record DerivedChannel(int Channel, double[] Weights);

/// <summary>Finds derived channels. Left among the others, they would vouch for their sources' noise as signal.</summary>
internal static class DerivedChannels
{
    // What the sources leave unexplained may be this share of a channel's noise variance, which allows for rounding in a file.
    private const double MostUnexplained = 2e-3;

    // With fewer rows than this for each channel, some combination fits by chance.
    private const int FewestRowsPerChannel = 2;

    // An ECG's six limb leads have two sources. Data with still more mixtures of a few sources is taken to be free of noise.
    private const int MostMixturesPerSource = 2;

    /// <summary>Those of the <paramref name="live"/> channels that are derived, given the floor of each one's spectrum.</summary>
    public static List<DerivedChannel> Find(RecordingSummary statistics, int[] live, double[] floors)
    {
        List<DerivedChannel> derived = [];
        StepSums steps = statistics.Steps;
        if (steps.Count < FewestRowsPerChannel * (live.Length + 1))
        {
            return derived;
        }

        // Gram–Schmidt: each source's own part is a combination of channels with a unit sum of squares.
        List<double[]> ownParts = [];
        foreach ((int channel, double floor) in live.Zip(floors))
        {
            (double[] part, double unexplained) = OwnPart(channel, ownParts, steps.Sums);
            double roundOff = statistics.Channels * Precision.Epsilon * steps.Sums.Real(channel, channel);
            if (unexplained > (MostUnexplained * 2 * floor * steps.Count) + roundOff)
            {
                ownParts.Add([.. part.Select(weight => weight / Math.Sqrt(unexplained))]);
            }
            else if (unexplained < steps.Sums.Real(channel, channel) / 2)
            {
                derived.Add(new DerivedChannel(channel, WeightsOf(channel, part, statistics.Units)));
            }
        }

        int mixtures = derived.Count(one => SourcesOf(one, statistics.Units) > 1);
        return mixtures > MostMixturesPerSource * ownParts.Count ? [] : derived;
    }

    private static int SourcesOf(DerivedChannel derived, double[] units) =>
        derived.Weights.Where((weight, at) => Math.Pow(weight * units[at] / units[derived.Channel], 2) > MostUnexplained).Count();

    private static (double[] Part, double SumOfSquares) OwnPart(int channel, List<double[]> ownParts, MatrixView sums)
    {
        var part = new Excerpt(1, sums.Rows);
        part[0, channel] = 1;
        double sumOfSquares = sums.Real(channel, channel);
        foreach (double[] values in ownParts)
        {
            MatrixView other = new Excerpt(values, 1, sums.Rows).Matrix;
            double overlap = other.Dot(sums.Column(channel));
            part.Matrix.Add(other, -overlap);
            sumOfSquares -= overlap * overlap;
        }

        return ([.. part.All], sumOfSquares);
    }

    private static double[] WeightsOf(int channel, double[] part, double[] units)
    {
        double[] weights = [.. part.Select((weight, source) => weight == 0 ? 0 : -weight * units[channel] / units[source])];
        weights[channel] = 0;
        return weights;
    }
}
