using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Measures what a restoration goes by: the data's components, its noise and its scene. Threads may share it.</summary>
/// <param name="blur">The PSF and the size of the data.</param>
/// <param name="origin">Where the PSF comes from.</param>
/// <param name="plain">As <see cref="RestoreOptions.Plain"/>.</param>
internal sealed class DataSurvey(Blur blur, PsfOrigin origin, bool plain)
{
    private const double FlopsPerValue = 100;

    private readonly SceneMeter meter = new(blur, plain && origin == PsfOrigin.Measured ? PsfOrigin.Formula : origin);
    private readonly Once<PhotonNoise> photons = new(() => new PhotonNoise(blur));

    private bool IsBlurred => blur.Weights.Length > 1;

    /// <summary>Gives each flaw its stand-in, and measures the other values. Null for constant data.</summary>
    public Findings? Take(GridView data, FlawMap flaws, RestoreOptions options)
    {
        bool isSignal = data.Squeezed().Shape.Lengths.Count < 2;
        if (!plain && !isSignal && options is { Noise: null, NoiseModel: null })
        {
            return TakeWithNoise(data, flaws);
        }

        flaws.Write(flaw => flaw.StandIn);
        if (Observation.Of(data, flaws) is not { } observed)
        {
            return null;
        }

        double? level = options.Noise ?? LevelOf(options.NoiseModel, observed);
        return new Findings(observed, options.NoiseModel, meter.Measure(observed, level));
    }

    private static double? LevelOf(NoiseModel? noise, Observation observed) =>
        noise is null ? null : Math.Max(noise.WhiteEquivalent, observed.NoiseFloor * observed.Range);

    private Findings? TakeWithNoise(GridView data, FlawMap flaws)
    {
        flaws.Write(_ => double.NaN);
        ChannelPlanes planes = PatchDenoiser.Load(data.Squeezed());
        List<(double Brightness, double Detail)> finestDetail = photons.Value.Sample(new DataLines(data));
        flaws.Write(flaw => flaw.StandIn);

        NoiseModel? noise = null;
        Observation? observed = null;
        SceneModel? scene = null;
        void MeasureNoise()
        {
            noise = NoiseMeter.Measure(planes, isSeries: false);
            if (noise is { Growth: [], Spectrum: [] })
            {
                noise = PhotonNoise.Measure(finestDetail, planes.Channels) ?? noise;
            }
        }

        void MeasureScene()
        {
            observed = Observation.Of(data, flaws);
            scene = observed is not null && IsBlurred ? meter.Measure(observed, givenNoise: null) : null;
        }

        // Neither needs the other, and each is mostly serial.
        Action[] jobs = [MeasureNoise, MeasureScene];
        Workers.For(jobs.Length, FlopsPerValue * data.Shape.Size, jobs, static (jobs, job) => jobs[job]());
        return observed is null ? null : Reconcile(observed, noise!, scene);
    }

    // A blur leaves frequencies that hold only noise, and those show white noise best. They miss correlated noise.
    private Findings Reconcile(Observation observed, NoiseModel noise, SceneModel? scene)
    {
        double? level = LevelOf(noise, observed);
        if (scene is null || (noise.Spectrum is not [] && level > scene.Noise * observed.Range))
        {
            scene = meter.Measure(observed, level);
        }

        return new Findings(observed, noise, scene);
    }

    /// <param name="Observed">The data as components.</param>
    /// <param name="Noise">It is not measured for a signal, nor if it is given as one number.</param>
    /// <param name="Scene">What the prior's weight follows from.</param>
    internal sealed record Findings(Observation Observed, NoiseModel? Noise, SceneModel Scene);
}
