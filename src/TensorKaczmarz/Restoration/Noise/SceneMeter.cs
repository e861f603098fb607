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
    private readonly Once<PatchSpectra> patches;
    private readonly Once<PatchSpectra> finePatches;

    /// <param name="blur">The PSF and the size of the data.</param>
    /// <param name="origin">Where the PSF comes from, which tells how it may be wrong.</param>
    public SceneMeter(Blur blur, PsfOrigin origin)
    {
        this.origin = origin;

        // Both live as long as this object does, so their arenas are left to the garbage collector.
        patches = new(() => new PatchSpectra(blur, PsfsPerPatch, new Arena()));
        finePatches = new(() => new PatchSpectra(blur, PsfsPerFinePatch, new Arena()));
    }

    /// <param name="observed">The data.</param>
    /// <param name="givenNoise">The noise deviation in the caller's units, if it is known.</param>
    public SceneModel Measure(Observation observed, double? givenNoise)
    {
        var statistics = new SceneStatistics(patches.Value);
        if (givenNoise is double noise)
        {
            return statistics.Measure(observed, noise / observed.Range, PrecisionNoise);
        }

        double leastNoise = Math.Max(PrecisionNoise, observed.NoiseFloor);
        SceneModel scene = statistics.Measure(observed, noise: null, leastNoise);
        double variance = scene.Noise * scene.Noise;
        double allowance = Math.Min(VarianceOfPsf(observed, scene.Noise), MostLeakOverVariance * variance);
        return allowance == 0 ? scene : statistics.Measure(observed, Math.Sqrt(variance + allowance), leastNoise);
    }

    // Holes and clipped lamps put power into the PSF's dips too, so it is judged between them, on small patches if need be.
    private double VarianceOfPsf(Observation observed, double noise)
    {
        if (origin == PsfOrigin.Formula)
        {
            return 0;
        }

        PatchSpectra spectra = finePatches.Value.HasSoundPatch(observed) ? finePatches.Value : patches.Value;
        if (!spectra.HasSoundPatch(observed))
        {
            return 0;
        }

        return origin == PsfOrigin.IdealPath
            ? VariancePerLeak * new SceneStatistics(spectra).Leak(observed, noise)
            : VariancePerMisfit * new SceneMisfit(spectra).Power(observed, noise);
    }
}
