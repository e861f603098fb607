using TensorKaczmarz.Checks;

namespace TensorKaczmarz;

/// <summary>How to undo a <see cref="Psf"/>. The restoration minimises ½‖blur(x) − y‖² + Strength·prior(x).</summary>
public sealed record RestoreOptions
{
    /// <summary>Total variation by default.</summary>
    public Prior Prior
    {
        get;
        init => field = Setting.Require(value, Enum.IsDefined(value), nameof(Prior), string.Join(" or ", Enum.GetNames<Prior>()));
    }

    /// <summary>The prior's weight. Null takes it from the data and the noise.</summary>
    public double? Strength
    {
        get;
        init => field = value is double given ? Setting.NonNegative(given, nameof(Strength)) : null;
    }

    /// <summary>The standard deviation of the noise, in the data's units. Null estimates it.</summary>
    public double? Noise
    {
        get;
        init => field = value is double given ? Setting.NonNegative(given, nameof(Noise)) : null;
    }

    /// <summary>The noise in full, as <see cref="Denoising.MeasureNoise"/> gives it. <see cref="Noise"/> comes first.</summary>
    public NoiseModel? NoiseModel { get; init; }

    /// <summary>
    /// Not zero at the bad values, which are left out of the fit and filled in. It has the data's shape, or that of its axes of
    /// space.
    /// </summary>
    public NamedArray? Mask { get; init; }

    /// <summary>
    /// Takes the data and the PSF as they are, with even noise. Nothing is an outlier or saturated, the result may be negative,
    /// and the PSF has no pedestal and no error. NaN and the <see cref="Mask"/> still count.
    /// </summary>
    public bool Plain { get; init; }

    /// <summary>Moves the centre of mass of a PSF that is an array to its origin, so that the result is not shifted.</summary>
    public bool CenterPsf { get; init; }

    /// <summary>Told roughly what share of the work is done.</summary>
    public Action<double>? OnProgress { get; init; }

    /// <summary>Ends the restoration with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>For a stage of the work, which reports its progress as a stretch of the whole.</summary>
    internal RestoreOptions During(double start, double end) =>
        OnProgress is { } report ? this with { OnProgress = share => report(double.Lerp(start, end, Math.Min(1, share))) } : this;
}

/// <summary>What a restoration used, and how it ended.</summary>
/// <param name="Noise">The noise deviation, given or estimated.</param>
/// <param name="Strength">The prior's weight, given or estimated.</param>
/// <param name="Iterations">The iterations taken.</param>
/// <param name="Converged">Whether the result had stopped changing within the budget.</param>
public sealed record RestoreReport(double Noise, double Strength, int Iterations, bool Converged);
