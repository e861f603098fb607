namespace TensorKaczmarz.Restoration;

internal enum NoiseKind
{
    /// <summary>The scene hides it.</summary>
    Unseen,
    White,
    Correlated,
}

/// <param name="Kind">What the flattest blocks of one brightness show.</param>
/// <param name="Brightness">Theirs.</param>
/// <param name="IsGaussian">Whether their values are.</param>
/// <param name="Variances">Of correlated noise, for each mixture and octave.</param>
internal sealed record NoiseVerdict(NoiseKind Kind, double Brightness, bool IsGaussian, double[][] Variances);

/// <summary>
/// Tells correlated noise from texture. Both are strongest at low frequencies. But the spectrum of noise levels off, it is alike
/// in all the flattest blocks, and it is nearly Gaussian. Taking a texture for noise erases it, so the stronger the noise seems,
/// the plainer it must be.
/// </summary>
/// <param name="sceneVariance">Of the first mixture, over all the data.</param>
/// <param name="sceneRise">By what factor the scene's power rises from the second octave to the third.</param>
internal sealed class NoiseOrScene(double sceneVariance, double sceneRise)
{
    // Noise counts as white while the second octave has less than this times the power of the finest corner.
    private const double WhiteRise = 1.3;

    // From one octave to the next, the power of noise that is levelling off rises by the first, and a scene's by the others.
    private const double NoiseRise = 1.7;
    private const double LeastSceneRise = 4;
    private const double MostSceneRise = 12;

    // Colours with less than this share of the finest power are those of a grey picture.
    private const double LeastColorFloor = 0.05;

    private const double GaussianKurtosis = 3.3;
    private const double MostUnevenness = 0.65;

    // Plain noise is Gaussian, and makes up this share of the second octave.
    private const double PlainShare = 0.85;

    // A camera's noise lies under the scene's grain, and the camera's own smoothing may give it heavy tails. It rises steeply
    // from the finest corner, but not without bound as a smooth scene does.
    private const double LeastCameraRise = 4;
    private const double MostCameraRise = 1000;

    // It is believed if it is faint beside the scene's variance. It must make up the first share of the power while it is very
    // faint, and the second as it nears that limit.
    private const double Faint = 0.09;
    private const double FaintShare = 0.4;
    private const double StrongShare = 0.7;

    // If it is Gaussian and very even, it may be stronger, and need only be the greater part.
    private const double Moderate = 0.4;
    private const double ModerateUnevenness = 0.45;
    private const double ModerateShare = 0.55;

    public NoiseVerdict Decide(FlatBlocks flat)
    {
        bool isGaussian = flat.Kurtosis <= GaussianKurtosis;
        var verdict = new NoiseVerdict(NoiseKind.White, flat.Brightness, isGaussian, []);
        double floor = flat.Powers[0][(int)Band.Corner];
        double second = flat.Powers[0][(int)Band.SecondOctave];
        double third = flat.Powers[0][(int)Band.ThirdOctave];
        double fourth = flat.Powers[0][(int)Band.FourthOctave];
        if (second <= WhiteRise * floor || HasWhiteColors(flat))
        {
            return verdict;
        }

        double share = NoiseShare((third - floor) / (second - floor));
        bool isSteep = second >= LeastCameraRise * floor;
        bool isPlain = isGaussian && share >= PlainShare;
        bool isCamera = isSteep && second <= MostCameraRise * floor && IsCredible(flat, second / sceneVariance, share);

        // Wide noise levels off an octave later.
        bool isWide = isSteep && isGaussian && third <= Moderate * sceneVariance && fourth <= NoiseRise * third;
        if (!(isPlain || isCamera || isWide) || flat.Unevenness > MostUnevenness)
        {
            return isSteep ? verdict with { Kind = NoiseKind.Unseen } : verdict;
        }

        // So does that of a camera's colours, which it smooths more than the brightness.
        double believed = isWide ? 1 : share;
        double[][] variances = [.. flat.Powers.Select((powers, k) => Spectrum(powers, believed, mayRiseOn: k > 0 || isWide))];
        return verdict with { Kind = NoiseKind.Correlated, Variances = variances };
    }

    // Whatever spreads noise spreads it in the colours too. If theirs is white, the brightness shows a texture.
    private static bool HasWhiteColors(FlatBlocks flat)
    {
        double[] weakest = flat.Powers[^1];
        double floor = weakest[(int)Band.Corner];
        bool hasNoise = floor >= LeastColorFloor * flat.Powers[0][(int)Band.Corner];
        return flat.Powers.Length > 1 && hasNoise && weakest[(int)Band.SecondOctave] <= WhiteRise * floor;
    }

    private static bool IsCredible(FlatBlocks flat, double strength, double share)
    {
        bool isEvenAndGaussian = flat.Kurtosis <= GaussianKurtosis && flat.Unevenness <= ModerateUnevenness;
        if (isEvenAndGaussian && strength <= Moderate && share >= ModerateShare)
        {
            return true;
        }

        return strength <= Faint && share >= double.Lerp(FaintShare, StrongShare, strength / Faint);
    }

    /// <summary>The variance in each octave, where so much of the power above the white floor is noise.</summary>
    private static double[] Spectrum(double[] powers, double share, bool mayRiseOn)
    {
        double floor = powers[(int)Band.Corner];
        double Noise(Band band) => floor + (share * (powers[(int)band] - floor));

        double first = (floor + (2 * Noise(Band.Sides))) / 3;
        double second = Noise(Band.SecondOctave);
        double third = mayRiseOn ? Noise(Band.ThirdOctave) : Math.Min(powers[(int)Band.ThirdOctave], NoiseRise * second);

        // The last rise is at most the root of the one before.
        double lastRise = second > 0 ? Math.Sqrt(Math.Max(1, third / second)) : 1;
        return [first, second, third, Math.Min(powers[(int)Band.FourthOctave], lastRise * third)];
    }

    // A mixture of noise and scene rises by the mean of their rises, weighted by their shares.
    private double NoiseShare(double rise)
    {
        double ofScene = Math.Clamp(sceneRise, LeastSceneRise, MostSceneRise);
        return Math.Clamp((ofScene - rise) / (ofScene - NoiseRise), 0, 1);
    }
}
