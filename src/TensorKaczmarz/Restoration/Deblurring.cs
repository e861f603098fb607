using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz;

/// <summary>
/// Restores arrays in one call. The scene is taken to go on, unknown, past the border. NaN stays NaN, outliers are replaced,
/// and a saturated value is only a limit.
/// </summary>
public static class Deblurring
{
    /// <summary>
    /// Restores a copy of an array. The blur acts along y, x and z, or along t if there are none of those, and the channels share
    /// their edges. Each index of any other axis is restored alone.
    /// </summary>
    /// <exception cref="ArgumentException">The PSF or the mask does not fit the data.</exception>
    public static RestoreResult Restore(NamedArray observed, Psf psf, RestoreOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(observed);
        return RestoreInPlace(observed.Clone(), psf, options);
    }

    /// <summary>
    /// As <see cref="Restore(NamedArray, Psf, RestoreOptions?)"/>, without the memory of a copy. If it fails or is cancelled,
    /// some parts may have been restored.
    /// </summary>
    /// <exception cref="ArgumentException">The PSF or the mask does not fit the data.</exception>
    public static RestoreResult RestoreInPlace(NamedArray data, Psf psf, RestoreOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(psf);
        options ??= new RestoreOptions();
        return RestoreInPlace(data, psf, options, PriorCatalog.For(options.Prior));
    }

    /// <summary>Restores a signal, an image or a volume of any number of channels.</summary>
    /// <exception cref="ArgumentException">The values, the PSF or the mask do not fit the shape.</exception>
    public static (double[] Values, RestoreReport Report) Restore(
        ReadOnlySpan<double> observed,
        GridShape shape,
        Psf psf,
        RestoreOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(shape);
        double[] values = observed.ToArray();
        RestoreResult result = RestoreInPlace(shape.Name(values), psf, options);
        return (values, result.Parts[0]);
    }

    /// <summary>Restores a signal of one channel.</summary>
    /// <exception cref="ArgumentException">The PSF or the mask does not fit the signal.</exception>
    public static (double[] Values, RestoreReport Report) Restore(
        ReadOnlySpan<double> signal,
        Psf psf,
        RestoreOptions? options = null
    ) => Restore(signal, new GridShape([signal.Length]), psf, options);

    /// <summary>Restores a grey image, indexed [row, column].</summary>
    /// <exception cref="ArgumentException">The PSF or the mask does not fit the image.</exception>
    public static (double[,] Values, RestoreReport Report) Restore(double[,] image, Psf psf, RestoreOptions? options = null)
    {
        Tensor3 flat = Tensor3.FromArray(image);
        (double[] values, RestoreReport report) = Restore(flat.Values, new GridShape([flat.Rows, flat.Columns]), psf, options);
        var restored = new double[flat.Rows, flat.Columns];
        values.CopyTo(Tensor3.Flat(restored));
        return (restored, report);
    }

    /// <summary>Restores a colour image, a volume, a cube or a video.</summary>
    /// <param name="values">They are not changed.</param>
    /// <param name="psf">The blur.</param>
    /// <param name="options">The prior, and what is known of the noise.</param>
    /// <param name="axes">A letter for each axis. Null guesses <c>yxc</c> if the last has length 3 or 4, else <c>yxz</c>.</param>
    /// <exception cref="ArgumentException">It is empty, or the axes, the PSF or the mask do not fit.</exception>
    public static (double[,,] Values, RestoreResult Result) Restore(
        double[,,] values,
        Psf psf,
        RestoreOptions? options = null,
        string? axes = null
    )
    {
        RestoreResult result = RestoreInPlace(PlainArrays.Copy(values, axes), psf, options);
        return (PlainArrays.ToBlock(result.Data), result);
    }

    /// <inheritdoc cref="Restore(double[,,], Psf, RestoreOptions?, string?)"/>
    public static (Tensor3 Values, RestoreResult Result) Restore(
        Tensor3 values,
        Psf psf,
        RestoreOptions? options = null,
        string? axes = null
    )
    {
        RestoreResult result = RestoreInPlace(PlainArrays.Copy(values, axes), psf, options);
        return (PlainArrays.ToTensor(result.Data, values.Transform), result);
    }

    /// <summary>
    /// Estimates the blur of a picture, as restoring with <see cref="Psf.Auto"/> does. Frames or pages must all have the same.
    /// </summary>
    /// <param name="picture">It is not changed.</param>
    /// <param name="options">Only the mask, the progress and the cancellation count.</param>
    /// <exception cref="ArgumentException">It is a signal or a volume, or the mask does not fit it.</exception>
    public static PsfEstimate EstimatePsf(NamedArray picture, RestoreOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(picture);
        options ??= new RestoreOptions();
        using Cancellation.Scope watching = Cancellation.Watch(options.CancellationToken);
        return PsfEstimator.Estimate(GridView.PartsOf(picture), options);
    }

    internal static RestoreResult RestoreInPlace(NamedArray data, Psf psf, RestoreOptions options, PriorFactory prior)
    {
        if (psf == Psf.Auto)
        {
            return RestoreBlindly(data, options, prior);
        }

        using Cancellation.Scope watching = Cancellation.Watch(options.CancellationToken);
        NamedArray named = psf.IsVolume ? AxisGuess.AsVolume(data) : data;
        GridView[] parts = GridView.PartsOf(named);
        string[] onMask = CheckMask(options.Mask, named);
        var prepared = new PreparedPsf(psf, parts[0], options);
        var deblurrer = new Deblurrer(prepared.Psf, parts[0].Shape, prior, options.Plain);

        var tally = new FlawTally();
        var reports = new RestoreReport[parts.Length];
        for (int part = 0; part < parts.Length; part++)
        {
            RestoreOptions own = options.During((double)part / parts.Length, (part + 1.0) / parts.Length);
            reports[part] = deblurrer.Restore(parts[part], own, tally);
        }

        string[] notes =
        [
            .. SlipNotes.OnAxes(named),
            .. SlipNotes.OnNoise(named, options.Noise ?? options.NoiseModel?.Levels.Max()),
            .. SlipNotes.OnPriorStrength(options.Strength, tally.SuggestedStrength),
            .. prepared.Notes,
            .. onMask,
            .. tally.Notes,
        ];
        return new RestoreResult(named, parts[0].Shape, reports, notes) { Warnings = prepared.Warnings };
    }

    private static RestoreResult RestoreBlindly(NamedArray data, RestoreOptions options, PriorFactory prior)
    {
        const double EstimateShare = 0.3;
        string[] onMask = CheckMask(options.Mask, data);
        PsfEstimate estimate = EstimatePsf(data, options.During(0, EstimateShare));
        if (estimate.Verdict == BlurVerdict.Blurred)
        {
            return RestoreInPlace(data, estimate.Psf, options.During(EstimateShare, 1), prior).After(estimate);
        }

        GridView[] parts = GridView.PartsOf(data);
        RestoreReport[] reports = [.. parts.Select(_ => new RestoreReport(0, Strength: 0, Iterations: 0, Converged: true))];
        return new RestoreResult(data, parts[0].Shape, reports, [.. SlipNotes.OnAxes(data), .. onMask]).After(estimate);
    }

    /// <summary>Refuses a mask that leaves nothing to restore from, and returns the note on any other.</summary>
    private static string[] CheckMask(NamedArray? mask, NamedArray data)
    {
        if (mask is null)
        {
            return [];
        }

        double share = new GapMask(mask, data).Share;
        if (share == 1)
        {
            throw GapMask.AllMasked();
        }

        return [GapMask.Describe(share)];
    }
}
