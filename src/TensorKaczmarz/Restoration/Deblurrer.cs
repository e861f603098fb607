using System.Diagnostics.CodeAnalysis;
using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A PSF and a prior, prepared for data of one shape. It is safe to share between threads.</summary>
internal sealed class Deblurrer
{
    // The grid takes H and its scratch, the shrinkage and the weights. A component takes y, t, H·x, x and its floor, and then a
    // gradient for each axis.
    private const int SharedPlanes = 4;
    private const int PlanesPerComponent = 5;

    // Of the progress that is reported.
    private const double LoopShareBeforeRefining = 0.1;

    private readonly Blur blur;
    private readonly PriorFactory priorFor;
    private readonly FlawFinder finder;
    private readonly DataSurvey survey;
    private readonly bool plain;
    private readonly Once<SceneGrid> grid;

    /// <param name="psf">The blur.</param>
    /// <param name="shape">The data's.</param>
    /// <param name="priorFor">The prior.</param>
    /// <param name="plain">As <see cref="RestoreOptions.Plain"/>.</param>
    public Deblurrer(Psf psf, GridShape shape, PriorFactory priorFor, bool plain = false)
    {
        (int[] psfLengths, double[] weights) = psf.On(shape);
        blur = new Blur(Blur.Arrange(shape.Lengths, shape.Lengths), Blur.Arrange(shape.Lengths, psfLengths), weights);
        RequireMemory(blur, shape);
        this.priorFor = priorFor;
        this.plain = plain;
        finder = new FlawFinder(blur);
        survey = new DataSurvey(blur, psf.Origin, plain);

        // The grid lives as long as this object does, so its arena is left to the garbage collector.
        grid = new(() => new SceneGrid(blur, new Arena()));
    }

    private bool IsBlurred => blur.Weights.Length > 1;

    /// <summary>
    /// The noise and the strength that restoring would use; null for constant data, which shows neither. The strength is null
    /// where the denoiser would take the prior's place.
    /// </summary>
    public (double Noise, double? Strength, NoiseModel? Model)? Estimate(GridView data, RestoreOptions options)
    {
        FlawMap flaws = FindFlaws(data, options).Flaws;
        try
        {
            if (survey.Take(data, flaws, options) is not { } findings)
            {
                return null;
            }

            (Observation observed, NoiseModel? noise, SceneModel model) = findings;
            double? strength = NeedsDenoiser(options, noise) ? null : priorFor(model, options.Strength).Strength;
            return (model.Noise * observed.Range, strength, noise);
        }
        finally
        {
            flaws.Write(flaw => flaw.Original);
        }
    }

    /// <summary>Restores in place. If that fails, the data is as it was.</summary>
    /// <param name="data">The values.</param>
    /// <param name="options">The settings.</param>
    /// <param name="tally">Told what was not taken at face value.</param>
    public RestoreReport Restore(GridView data, RestoreOptions options, FlawTally? tally = null)
    {
        (FlawMap flaws, bool isNonNegative) = FindFlaws(data, options);
        bool isDone = false;
        try
        {
            RestoreReport report = Restore(data, flaws, isNonNegative, options, tally);
            isDone = true;
            tally?.Add(flaws);
            return report;
        }
        finally
        {
            flaws.Write(flaw => isDone && flaw.Kind != FlawKind.Gap ? null : flaw.Original);
        }
    }

    private (FlawMap Flaws, bool IsNonNegative) FindFlaws(GridView data, RestoreOptions options)
    {
        RequireSuitablePrior(options.Prior);
        GridView? mask = options.Mask is null ? null : GapMask.Over(data, options.Mask);
        return finder.Find(data, mask, plain || HasNothingToUndo(options));
    }

    private void RequireSuitablePrior(Prior prior)
    {
        if (prior == Prior.Patches && blur.Axes.Length < 2)
        {
            throw new ArgumentException("The prior of patches serves pictures and volumes. For a signal use tv or smooth.");
        }
    }

    private bool HasNothingToUndo(RestoreOptions options) => !IsBlurred && (options.Strength ?? options.Noise) == 0;

    // No one strength suits noise that is uneven or correlated, and without a blur the denoiser can follow it in full.
    private bool NeedsDenoiser(RestoreOptions options, [NotNullWhen(true)] NoiseModel? noise)
    {
        bool isLeftToUs = !plain && options is { Strength: null, Noise: null, Prior: not Prior.Smooth };
        bool isWhiteAndEven = noise is { Growth: [], Spectrum: [] };
        return noise is not null && isLeftToUs && !IsBlurred && !isWhiteAndEven && blur.Axes.Length > 1;
    }

    private RestoreReport Restore(GridView data, FlawMap flaws, bool isNonNegative, RestoreOptions options, FlawTally? tally)
    {
        if (survey.Take(data, flaws, options) is not { } findings)
        {
            return new RestoreReport(options.Noise ?? 0, options.Strength ?? 0, Iterations: 0, Converged: true);
        }

        (Observation observed, NoiseModel? noise, SceneModel model) = findings;
        if (NeedsDenoiser(options, noise))
        {
            tally?.AddDenoised();
            return Denoise(data, isNonNegative, options, noise);
        }

        double level = options.Noise ?? (model.Noise * observed.Range);
        if (HasNothingToUndo(options))
        {
            return new RestoreReport(level, Strength: 0, Iterations: 0, Converged: true);
        }

        if (options.Strength is not null)
        {
            tally?.Suggest(priorFor(model, null).Strength);
        }

        IPrior prior = priorFor(model, options.Strength);
        bool isUneven = !plain && level > 0 && noise?.Growth.Count > 1;
        NoiseWeights? weights = isUneven ? new NoiseWeights(observed, noise!, level) : null;
        (int iterations, bool converged) = Solve(observed, model, prior, weights, isNonNegative, options);
        if (isNonNegative)
        {
            NegativeRemainder.Clear(new DataLines(data));
        }

        return new RestoreReport(level, options.Strength ?? prior.Strength, iterations, converged);
    }

    private static RestoreReport Denoise(GridView data, bool isNonNegative, RestoreOptions options, NoiseModel noise)
    {
        var settings = new DenoiseOptions { Noise = noise, OnProgress = options.OnProgress };
        PatchDenoiser.DenoiseInPlace(data.Squeezed(), isSeries: false, settings, out _);
        if (isNonNegative)
        {
            NegativeRemainder.Clear(new DataLines(data));
        }

        return new RestoreReport(noise.WhiteEquivalent, Strength: 0, Iterations: 0, Converged: true);
    }

    // Overwrites the caller's values with the scene.
    private (int Iterations, bool Converged) Solve(
        Observation observed,
        SceneModel model,
        IPrior prior,
        NoiseWeights? weights,
        bool isNonNegative,
        RestoreOptions options
    )
    {
        ZeroFloor? floor = isNonNegative ? new ZeroFloor(grid.Value, observed) : null;
        NonNegativePrior? floored = floor is null ? null : new NonNegativePrior(prior, floor, model);
        IRefinement? refinement = prior.Refinement(grid.Value, floor);
        double loopShare = refinement is null ? 1 : LoopShareBeforeRefining;
        while (true)
        {
            using var arena = new Arena();
            IDataTerm term = new ObservedSquares(grid.Value, observed, weights, Admm.DataPenaltyFor(prior), arena);
            var admm = new Admm(grid.Value, model, term, floored ?? prior, arena);
            (FloatBuffer[] scene, int iterations, bool converged) = admm.Run(options.During(0, loopShare));

            // A quadratic prior shows x only at its end, and so may have to run once more.
            if (floored is not { HasWatched: false } || !floored.EnforceFor(scene))
            {
                if (refinement is not null)
                {
                    admm.Refine(refinement, arena, options.During(loopShare, 1).OnProgress);
                }

                observed.Overwrite(grid.Value, scene);
                return (iterations, converged);
            }
        }
    }

    private static void RequireMemory(Blur blur, GridShape shape)
    {
        int[] size = SceneGrid.SizeFor(blur);
        double doublesPerPlane = (double)size[0] * size[1] * size[2] / 2;
        double planes = SharedPlanes + (shape.Channels * (PlanesPerComponent + blur.Axes.Length));
        MemoryGuard.Require(doublesPerPlane, $"Restoring {shape}", "Cut it into overlapping parts.", planes);
    }
}
