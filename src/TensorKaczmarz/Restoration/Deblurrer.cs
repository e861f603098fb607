using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A PSF and a prior, prepared for data of one shape. It is safe to share between threads.</summary>
internal sealed class Deblurrer
{
    // The grid takes H and its scratch, and the shrinkage. A component takes y, t, H·x and x, and then a gradient for each axis.
    private const int SharedPlanes = 3;
    private const int PlanesPerComponent = 4;

    private readonly Blur blur;
    private readonly PriorFactory priorFor;
    private readonly SceneMeter meter;
    private readonly Once<SceneGrid> grid;

    public Deblurrer(Psf psf, GridShape shape, PriorFactory priorFor)
    {
        (int[] psfLengths, double[] weights) = psf.On(shape);
        blur = new Blur(Blur.Arrange(shape.Lengths, shape.Lengths), Blur.Arrange(shape.Lengths, psfLengths), weights);
        RequireMemory(blur, shape);
        this.priorFor = priorFor;
        meter = new SceneMeter(blur, psf.Origin);

        // The grid lives as long as this object does, so its arena is left to the garbage collector.
        grid = new(() => new SceneGrid(blur, new Arena()));
    }

    private bool IsBlurred => blur.Weights.Length > 1;

    /// <summary>
    /// The noise and the strength that restoring would use; null for constant data, which shows neither.
    /// </summary>
    public (double Noise, double Strength)? Estimate(GridView data, RestoreOptions options)
    {
        Observation? observed = Observation.Of(data);
        if (observed is null)
        {
            return null;
        }

        SceneModel model = MeasureScene(observed, options, NoiseModelOf(data, options));
        return (model.Noise * observed.Range, priorFor(model, options.Strength).Strength);
    }

    /// <summary>Restores in place.</summary>
    public RestoreReport Restore(GridView data, RestoreOptions options)
    {
        Observation? observed = Observation.Of(data);
        if (observed is null)
        {
            return new RestoreReport(options.Noise ?? 0, options.Strength ?? 0, Iterations: 0, Converged: true);
        }

        // Bending the values would change what a blur does to them.
        NoiseModel? noise = NoiseModelOf(data, options);
        if (IsBlurred || options.Strength is not null || noise is null or { Growth: [] })
        {
            return Restore(observed, options, noise);
        }

        var stabiliser = new Stabiliser(noise);
        stabiliser.Bend(data);
        try
        {
            return Restore(Observation.Of(data) ?? observed, options, noise);
        }
        finally
        {
            stabiliser.Unbend(data);
        }
    }

    /// <summary>Null if the noise is given as one number, or the data is a signal.</summary>
    private static NoiseModel? NoiseModelOf(GridView data, RestoreOptions options)
    {
        if (options.Noise is not null)
        {
            return null;
        }

        GridView squeezed = data.Squeezed();
        bool isMeasured = options.NoiseModel is null && squeezed.Shape.Lengths.Count > 1;
        return isMeasured ? PatchDenoiser.Measure(squeezed, isSeries: false) : options.NoiseModel;
    }

    // A blur leaves frequencies that hold only noise, and those show white noise best. They miss correlated noise.
    private SceneModel MeasureScene(Observation observed, RestoreOptions options, NoiseModel? noise)
    {
        if (noise is null)
        {
            return meter.Measure(observed, options.Noise);
        }

        double level = Math.Max(noise.WhiteEquivalent, observed.NoiseFloor * observed.Range);
        if (!IsBlurred || options.NoiseModel is not null)
        {
            return meter.Measure(observed, level);
        }

        SceneModel scene = meter.Measure(observed, givenNoise: null);
        bool missesNoise = noise.Spectrum is not [] && level > scene.Noise * observed.Range;
        return missesNoise ? meter.Measure(observed, level) : scene;
    }

    private RestoreReport Restore(Observation observed, RestoreOptions options, NoiseModel? noiseModel)
    {
        SceneModel model = MeasureScene(observed, options, noiseModel);
        double noise = options.Noise ?? (model.Noise * observed.Range);
        bool nothingToUndo = !IsBlurred && (options.Strength ?? options.Noise) == 0;
        if (nothingToUndo)
        {
            return new RestoreReport(noise, Strength: 0, Iterations: 0, Converged: true);
        }

        using var arena = new Arena();
        IPrior prior = priorFor(model, options.Strength);
        IDataTerm term = new ObservedSquares(grid.Value, observed, Admm.DataPenaltyFor(prior), arena);
        (FloatBuffer[] scene, int iterations, bool converged) = new Admm(grid.Value, model, term, prior, arena).Run(options);
        observed.Overwrite(grid.Value, scene);
        return new RestoreReport(noise, options.Strength ?? prior.Strength, iterations, converged);
    }

    private static void RequireMemory(Blur blur, GridShape shape)
    {
        int[] size = SceneGrid.SizeFor(blur);
        double doublesPerPlane = (double)size[0] * size[1] * size[2] / 2;
        double planes = SharedPlanes + (shape.Channels * (PlanesPerComponent + blur.Axes.Length));
        MemoryGuard.Require(doublesPerPlane, $"Restoring {shape}", "Cut it into overlapping parts.", planes);
    }
}
