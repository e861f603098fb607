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
        meter = new SceneMeter(blur, unsteadyPath: psf.IsMotion);

        // The grid lives as long as this object does, so its arena is left to the garbage collector.
        grid = new(() => new SceneGrid(blur, new Arena()));
    }

    /// <summary>
    /// The noise and the strength that <see cref="Restore"/> would use; null for constant data, which shows neither.
    /// </summary>
    public (double Noise, double Strength)? Estimate(GridView data, RestoreOptions options)
    {
        Observation? observed = Observation.Of(data);
        if (observed is null)
        {
            return null;
        }

        SceneModel model = meter.Measure(observed, options.Noise);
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

        SceneModel model = meter.Measure(observed, options.Noise);
        double noise = options.Noise ?? (model.Noise * observed.Range);
        bool nothingToUndo = blur.Weights.Length == 1 && (options.Strength ?? options.Noise) == 0;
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
