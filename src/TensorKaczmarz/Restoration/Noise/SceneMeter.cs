using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Settles the noise and the scene behind data of one size and blur. It is safe to share between threads.</summary>
internal sealed class SceneMeter
{
    // No PSF is known, and no single-precision solve is stable, to better than this share of the data's range.
    private const double PrecisionNoise = 2e-4;

    // A patch spans this many PSFs: a few to see the blur's passband, and more to resolve its zeros.
    private const int PsfsPerPatch = 2;
    private const int PsfsPerFinePatch = 8;

    // What a camera's path gets wrong counts as noise of this many times the leaked power, up to about three times the true
    // noise.
    private const double VariancePerLeak = 7;
    private const double MostLeakOverVariance = 9;

    // A measured PSF's misfit counts as noise of this many times its power, up to the same limit. It was fitted on six of
    // scikit-image's photos (astronaut, coffee, rocket, motorcycle, coins and brick) under simulated shakes, whose path, width
    // and speed were perturbed or exact.
    private const double VariancePerMisfit = 2;

    private readonly PsfOrigin origin;
    private readonly Once<SceneMisfit> misfit;
    private readonly Once<SceneStatistics> statistics;
    private readonly Once<SceneStatistics> fineStatistics;

    /// <param name="blur">The PSF and the size of the data.</param>
    /// <param name="origin">Where the PSF comes from, which tells how it may be wrong.</param>
    public SceneMeter(Blur blur, PsfOrigin origin)
    {
        this.origin = origin;

        // They live as long as this object does, so their arenas are left to the garbage collector.
        statistics = new(() => new SceneStatistics(new PatchSpectra(blur, PsfsPerPatch, new Arena())));
        fineStatistics = new(() => new SceneStatistics(new PatchSpectra(blur, PsfsPerFinePatch, new Arena())));
        misfit = new(() => new SceneMisfit(new PatchSpectra(blur, PsfsPerFinePatch, new Arena())));
    }

    /// <param name="observed">The data.</param>
    /// <param name="givenNoise">The noise deviation in the caller's units, if it is known.</param>
    public SceneModel Measure(Observation observed, double? givenNoise)
    {
        if (givenNoise is double noise)
        {
            return statistics.Value.Measure(observed, noise / observed.Range, PrecisionNoise);
        }

        double leastNoise = Math.Max(PrecisionNoise, observed.NoiseFloor);
        SceneModel scene = statistics.Value.Measure(observed, noise: null, leastNoise);
        double variance = scene.Noise * scene.Noise;
        double excess = origin switch
        {
            PsfOrigin.IdealPath => VariancePerLeak * fineStatistics.Value.Leak(observed, scene.Noise),
            PsfOrigin.Measured => VariancePerMisfit * misfit.Value.Power(observed, scene.Noise),
            _ => 0,
        };
        double allowance = Math.Min(excess, MostLeakOverVariance * variance);
        return allowance == 0 ? scene : statistics.Value.Measure(observed, Math.Sqrt(variance + allowance), leastNoise);
    }
}
