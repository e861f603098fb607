using System.Numerics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A PSF prepared for data of one shape. It is safe to share between threads.</summary>
internal sealed class Deblurrer
{
    // Beyond the scene that the data can see, the grid has this much room to wrap round in.
    private const int Gap = 8;

    // Single precision leaves about this much noise, as a share of the data's range.
    private const double PrecisionNoise = 2e-5;

    private readonly GridShape shape;
    private readonly int[] data, psfLengths;
    private readonly bool blurs;
    private readonly Lazy<BlurGrid> grid;
    private readonly Lazy<SceneStatistics> statistics;

    public Deblurrer(Psf psf, GridShape shape)
    {
        ArgumentNullException.ThrowIfNull(psf);
        ArgumentNullException.ThrowIfNull(shape);
        (int[] lengths, double[] values) = psf.On(shape);
        (this.shape, data, psfLengths, blurs) = (shape, BlurGrid.Arrange(shape.Lengths, shape.Lengths), BlurGrid.Arrange(shape.Lengths, lengths), values.Length > 1);
        int[] size = [.. data.Select((length, axis) => BlurGrid.FastLength(axis, length == 1 ? 1 : length + psfLengths[axis] - 1 + Gap))];
        double planes = 3 + (shape.Channels * (4 + data.Count(length => length > 1)));
        MemoryGuard.Require((double)size[0] * size[1] * size[2] / 2, $"Restoring {shape}", "Cut it into overlapping parts.", planes);

        // Both live as long as this object does, so their arenas are left to the garbage collector.
        grid = new(() => new BlurGrid(size, psfLengths, values, new Arena()));
        statistics = new(() => new SceneStatistics(data, psfLengths, values, new Arena()));
    }

    /// <summary>The noise and the strength that <see cref="Restore"/> would use; null for constant data, which shows neither.</summary>
    public (double Noise, double Strength)? Estimate(double[] values, RestoreOptions options)
    {
        var observed = new Observation<double>(values, shape, data[2]);
        return observed.Range > 0 && Weigh(observed, options) is var prior ? (prior.Noise * observed.Range, prior.StrengthIn(observed.Range)) : null;
    }

    /// <summary>Restores in place.</summary>
    public RestoreReport Restore<T>(T[] values, RestoreOptions options)
        where T : unmanaged, INumberBase<T>
    {
        var observed = new Observation<T>(values, shape, data[2]);
        if (observed.Range == 0)
        {
            return new RestoreReport(options.Noise ?? 0, options.Strength ?? 0, 0, true);
        }

        PriorWeights prior = Weigh(observed, options);
        var report = new RestoreReport(options.Noise ?? (prior.Noise * observed.Range), options.Strength ?? prior.StrengthIn(observed.Range), 0, true);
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
        (double noise, double[] roughness) = statistics.Value.Measure(observed, options.Noise / observed.Range, least);
        return PriorWeights.From(options, noise, roughness, data.Count(length => length > 1), observed.Range);
    }
}
