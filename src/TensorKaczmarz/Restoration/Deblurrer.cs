using System.Numerics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A PSF prepared for data of one shape. It is safe to share between threads.</summary>
internal sealed class Deblurrer
{
    // Beyond the scene that the data can see, the grid has this much room to wrap round in.
    private const int Gap = 8;

    // No PSF is known, and no single-precision solve is stable, to better than this share of the data's range.
    private const double PrecisionNoise = 2e-4;

    private readonly GridShape shape;
    private readonly int[] data,
        psfLengths;
    private readonly double[] drift;
    private readonly bool blurs,
        roughPath;
    private readonly Lazy<BlurGrid> grid;
    private readonly Lazy<SceneStatistics> statistics,
        fineStatistics;

    public Deblurrer(Psf psf, GridShape shape)
    {
        ArgumentNullException.ThrowIfNull(psf);
        ArgumentNullException.ThrowIfNull(shape);
        (int[] lengths, double[] values) = psf.On(shape);
        (this.shape, data, psfLengths, blurs) = (
            shape,
            BlurGrid.Arrange(shape.Lengths, shape.Lengths),
            BlurGrid.Arrange(shape.Lengths, lengths),
            values.Length > 1
        );
        roughPath = psf.IsMotion;
        int[] inner = [psfLengths[1] * psfLengths[2], psfLengths[2], 1];
        drift =
        [
            .. psfLengths.Select(
                (length, axis) => values.Select((value, at) => value * ((at / inner[axis] % length) - (length / 2))).Sum()
            ),
        ];
        int[] size =
        [
            .. data.Select((length, axis) => BlurGrid.FastLength(axis, length == 1 ? 1 : length + psfLengths[axis] - 1 + Gap)),
        ];
        double planes = 3 + (shape.Channels * (4 + data.Count(length => length > 1)));
        MemoryGuard.Require(
            (double)size[0] * size[1] * size[2] / 2,
            $"Restoring {shape}",
            "Cut it into overlapping parts.",
            planes
        );

        // Both live as long as this object does, so their arenas are left to the garbage collector.
        grid = new(() => new BlurGrid(size, psfLengths, values, new Arena()));
        statistics = new(() => new SceneStatistics(new PatchSpectra(data, psfLengths, values, psfsPerPatch: 2, new Arena())));
        fineStatistics = new(() => new SceneStatistics(new PatchSpectra(data, psfLengths, values, psfsPerPatch: 8, new Arena())));
    }

    /// <summary>The noise and the strength that <see cref="Restore"/> would use; null for constant data, which shows neither.</summary>
    public (double Noise, double Strength)? Estimate(double[] values, RestoreOptions options)
    {
        var observed = new Observation<double>(values, shape, data, drift);
        return observed.Range > 0 && Weigh(observed, options) is var prior
            ? (prior.Noise * observed.Range, prior.StrengthIn(observed.Range))
            : null;
    }

    /// <summary>Restores in place.</summary>
    public RestoreReport Restore<T>(T[] values, RestoreOptions options)
        where T : unmanaged, INumberBase<T>
    {
        var observed = new Observation<T>(values, shape, data, drift);
        if (observed.Range == 0)
        {
            return new RestoreReport(options.Noise ?? 0, options.Strength ?? 0, 0, true);
        }

        PriorWeights prior = Weigh(observed, options);
        var report = new RestoreReport(
            options.Noise ?? (prior.Noise * observed.Range),
            options.Strength ?? prior.StrengthIn(observed.Range),
            0,
            true
        );
        if (!blurs && (options.Strength ?? options.Noise) == 0)
        {
            return report with { Strength = 0 };
        }

        using var arena = new Arena();
        var admm = new MaskedAdmm(grid.Value, data, psfLengths, prior, arena);
        admm.Load(observed);
        (int iterations, bool converged) = admm.Run(options);
        admm.Store(observed);
        return report with { Iterations = iterations, Converged = converged };
    }

    private PriorWeights Weigh<T>(Observation<T> observed, RestoreOptions options)
        where T : unmanaged, INumberBase<T>
    {
        double least = Math.Max(PrecisionNoise, options.Noise is null ? options.LeastNoise / observed.Range : 0);
        (double noise, double[] roughness, double stiffness) = statistics.Value.Measure(
            observed,
            options.Noise / observed.Range,
            least
        );
        if (roughPath && options.Noise is null)
        {
            // What the path gets wrong counts as noise, up to about three times the true noise.
            double allowance = Math.Min(7 * fineStatistics.Value.Leak(observed, noise), 9 * noise * noise);
            (noise, roughness, stiffness) = statistics.Value.Measure(observed, Math.Sqrt((noise * noise) + allowance), least);
        }

        return PriorWeights.From(options, noise, roughness, stiffness, observed.Range);
    }
}
