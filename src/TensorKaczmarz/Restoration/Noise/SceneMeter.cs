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

    private readonly bool unsteadyPath;
    private readonly Once<SceneStatistics> statistics;
    private readonly Once<SceneStatistics> fineStatistics;

    /// <param name="blur">The PSF and the size of the data.</param>
    /// <param name="unsteadyPath">Whether the PSF is an ideal camera path, which a real camera strays from.</param>
    public SceneMeter(Blur blur, bool unsteadyPath)
    {
        this.unsteadyPath = unsteadyPath;

        // Both live as long as this object does, so their arenas are left to the garbage collector.
        statistics = new(() => new SceneStatistics(new PatchSpectra(blur, PsfsPerPatch, new Arena())));
        fineStatistics = new(() => new SceneStatistics(new PatchSpectra(blur, PsfsPerFinePatch, new Arena())));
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
        if (!unsteadyPath)
        {
            return scene;
        }

        double leak = fineStatistics.Value.Leak(observed, scene.Noise);
        double allowance = Math.Min(VariancePerLeak * leak, MostLeakOverVariance * scene.Noise * scene.Noise);
        return statistics.Value.Measure(observed, Math.Sqrt((scene.Noise * scene.Noise) + allowance), leastNoise);
    }
}
