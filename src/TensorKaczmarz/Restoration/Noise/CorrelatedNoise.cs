namespace TensorKaczmarz.Restoration;

/// <summary>
/// Measures noise that demosaicing, interpolation or compression has spread over several pixels. The blocks are sorted into
/// strata of brightness, and those strata that show noise share one spectrum and differ by a gain.
/// </summary>
internal static class CorrelatedNoise
{
    public const int BlockSide = 16;

    /// <summary>Many gaps would scatter the noise's spectrum.</summary>
    public const double LeastKnown = 0.9;

    private const int MostStrata = 6;

    // What only one stratum of several shows is believed by half.
    private const double LoneTrust = 0.5;

    // Texture can only add to what a stratum shows, so none is taken to be noisier than a quiet one by more than this.
    private const double MostGain = 3;

    // Noise counts as even unless its variance differs by this factor between brightnesses.
    private const double EvenWithin = 1.6;

    /// <summary>Null if the flattest blocks show white noise, or only the scene.</summary>
    /// <param name="sampler">Cuts blocks of <see cref="BlockSide"/>.</param>
    /// <param name="mixtures">Of the channels. The first is the brightness.</param>
    /// <param name="sceneVariance">Of that, over all the data.</param>
    public static ComponentNoise? Measure(BlockSampler sampler, double[][] mixtures, double sceneVariance)
    {
        BlockPowers[] sorted = [.. sampler.Sample(mixtures).OrderBy(block => block.Brightness)];
        int count = Math.Min(MostStrata, sorted.Length / FlatBlocks.LeastMembers);
        BlockPowers[] Members(int i) => sorted[(i * sorted.Length / count)..((i + 1) * sorted.Length / count)];

        FlatBlocks[] strata = [.. Enumerable.Range(0, count).Select(i => new FlatBlocks(Members(i), sampler, mixtures))];
        var judge = new NoiseOrScene(sceneVariance, strata.Select(stratum => stratum.SceneRise).Median());
        NoiseVerdict[] verdicts = [.. strata.Select(judge.Decide)];
        NoiseVerdict[] found = [.. verdicts.Where(verdict => verdict.Kind == NoiseKind.Correlated)];
        if (found.Length <= verdicts.Count(verdict => verdict.Kind == NoiseKind.White) || found is [{ IsGaussian: false }])
        {
            return null;
        }

        return Pool(found, trust: found.Length == 1 && count > 2 ? LoneTrust : 1);
    }

    private static ComponentNoise Pool(NoiseVerdict[] found, double trust)
    {
        double[][] first = found[0].Variances;
        double[] usual = [.. first.Select((_, k) => found.Select(verdict => Middle(verdict, k)).Median())];
        double[] gains = [.. found.Select(verdict => Gain(verdict, usual))];
        double Pooled(int k, int octave) => found.Select((verdict, i) => verdict.Variances[k][octave] / gains[i]).Median();

        double[][] variances = [.. first.Select((octaves, k) => octaves.Select((_, o) => trust * Pooled(k, o)).ToArray())];
        if (gains.Max() < EvenWithin * gains.Min())
        {
            return new ComponentNoise(variances, []);
        }

        // Of several, the very quietest may be clipped to black or white.
        double most = MostGain * gains.Order().ElementAt(gains.Length > 2 ? 1 : 0);
        return new ComponentNoise(variances, [.. found.Select((verdict, i) => (verdict.Brightness, Math.Min(gains[i], most)))]);
    }

    // The two middle octaves are measured best.
    private static double Middle(NoiseVerdict verdict, int k) => verdict.Variances[k][1] + verdict.Variances[k][2];

    private static double Gain(NoiseVerdict verdict, double[] usual)
    {
        IEnumerable<int> noisy = Enumerable.Range(0, usual.Length).Where(k => usual[k] > 0 && Middle(verdict, k) > 0);
        return Math.Exp(noisy.Select(k => Math.Log(Middle(verdict, k) / usual[k])).DefaultIfEmpty().Average());
    }
}
