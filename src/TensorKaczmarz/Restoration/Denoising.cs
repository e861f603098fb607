using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz;

/// <summary>Denoises arrays in one call, from the noisy data alone. NaN stays NaN.</summary>
public static class Denoising
{
    // So many items of an array show what noise is usual among them.
    private const int MeasuredParts = 9;

    /// <summary>
    /// Denoises a copy of an array: an image, a volume, a cube or a video by groups of similar patches, and a recording,
    /// which has no axis of space, by a filter. Each index of an axis <c>n</c> is denoised alone.
    /// </summary>
    /// <exception cref="ArgumentException">The options do not fit the array.</exception>
    public static DenoiseResult Denoise(NamedArray noisy, DenoiseOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(noisy);
        return DenoiseInPlace(noisy.Clone(), options);
    }

    /// <summary>Denoises a signal of one channel.</summary>
    /// <exception cref="ArgumentException">It is empty, or the options do not fit it.</exception>
    public static (double[] Values, DenoiseResult Result) Denoise(ReadOnlySpan<double> signal, DenoiseOptions? options = null)
    {
        double[] values = signal.ToArray();
        return (values, DenoiseInPlace(new NamedArray(values, "t", values.Length), options));
    }

    /// <summary>Denoises a grey image, or with the axes <c>tc</c> a recording.</summary>
    /// <param name="values">They are not changed.</param>
    /// <param name="options">What is known of the noise.</param>
    /// <param name="axes">A letter for each axis, as <see cref="NamedArray"/> has them. Null guesses <c>yx</c>.</param>
    /// <exception cref="ArgumentException">It is empty, or the axes or the options do not fit.</exception>
    public static (double[,] Values, DenoiseResult Result) Denoise(
        double[,] values,
        DenoiseOptions? options = null,
        string? axes = null
    )
    {
        DenoiseResult result = DenoiseInPlace(PlainArrays.Copy(values, axes), options);
        return (PlainArrays.ToMatrix(result.Data), result);
    }

    /// <summary>Denoises a colour image, a volume, a cube or a video.</summary>
    /// <param name="values">They are not changed.</param>
    /// <param name="options">What is known of the noise.</param>
    /// <param name="axes">A letter for each axis. Null guesses <c>yxc</c> if the last has length 3 or 4, else <c>yxz</c>.</param>
    /// <exception cref="ArgumentException">It is empty, or the axes or the options do not fit.</exception>
    public static (double[,,] Values, DenoiseResult Result) Denoise(
        double[,,] values,
        DenoiseOptions? options = null,
        string? axes = null
    )
    {
        DenoiseResult result = DenoiseInPlace(PlainArrays.Copy(values, axes), options);
        return (PlainArrays.ToBlock(result.Data), result);
    }

    /// <inheritdoc cref="Denoise(double[,,], DenoiseOptions?, string?)"/>
    public static (Tensor3 Values, DenoiseResult Result) Denoise(
        Tensor3 values,
        DenoiseOptions? options = null,
        string? axes = null
    )
    {
        DenoiseResult result = DenoiseInPlace(PlainArrays.Copy(values, axes), options);
        return (PlainArrays.ToTensor(result.Data, values.Transform), result);
    }

    /// <summary>
    /// As <see cref="Denoise(NamedArray, DenoiseOptions?)"/>, without the memory of a copy. If it fails or is cancelled, some
    /// parts may have been denoised.
    /// </summary>
    /// <exception cref="ArgumentException">The options do not fit the array.</exception>
    public static DenoiseResult DenoiseInPlace(NamedArray data, DenoiseOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new DenoiseOptions();
        using Cancellation.Scope watching = Cancellation.Watch(options.CancellationToken);
        var parts = DenoisingParts.Of(data, splitsChannels: options.Noise is null);
        List<string> notes = [.. SlipNotes.OnAxes(data), .. SlipNotes.OnNoise(data, options.Noise?.Levels.Max())];
        if (options.Hum is not null && !parts.AreSignals)
        {
            throw new ArgumentException($"Hum is removed from recordings, and {data} has axes of space. A recording's are tc.");
        }

        var noise = new NoiseModel[parts.Views.Length];
        long gaps = 0;
        for (int i = 0; i < noise.Length; i++)
        {
            DenoiseOptions own = ForPart(options with { Rate = options.Rate ?? RateOf(data) }, i, noise.Length);
            if (parts.AreSignals)
            {
                noise[i] = RecordingDenoiser.DenoiseInPlace(parts.Views[i], own, notes);
            }
            else
            {
                noise[i] = PatchDenoiser.DenoiseInPlace(parts.Views[i], parts.IsSeries, own, out long partGaps);
                gaps += partGaps;
            }
        }

        int quiet = noise.Count(model => model.Levels.All(level => level == 0));
        if (quiet > 0 && options.Noise is null && !parts.AreSignals)
        {
            string where = noise.Length > 1 ? $" in {quiet} of {noise.Length} parts" : "";
            notes.Add($"No noise was found{where}, so none was removed. If there is some, give --noise (DenoiseOptions.Noise).");
        }

        if (gaps > 0)
        {
            string left = $"Left {gaps} of {data.Samples.Count} values as they were";
            notes.Add($"{left}, which are NaN, infinite or far out of scale. {SlipNotes.FillThem}");
        }

        return new DenoiseResult(data, noise, [.. notes.Distinct()]);
    }

    /// <summary>Measures the noise without removing it. Of several items, that of a middling one is given.</summary>
    /// <exception cref="ArgumentException">The array has no axis of space or time.</exception>
    public static NoiseModel MeasureNoise(NamedArray data)
    {
        ArgumentNullException.ThrowIfNull(data);
        var parts = DenoisingParts.Of(data, splitsChannels: false);
        NoiseModel Measure(GridView part) =>
            parts.AreSignals ? RecordingDenoiser.Measure(part) : PatchDenoiser.Measure(part, parts.IsSeries);

        IEnumerable<long> sampled = Sampling.Spread(parts.Views.Length, Math.Min(parts.Views.Length, MeasuredParts));
        NoiseModel[] models = [.. sampled.Select(i => Measure(parts.Views[i])).OrderBy(model => model.Levels.Average())];

        // Blank items show nothing.
        NoiseModel[] shown = [.. models.Where(model => model.Levels.Any(level => level > 0)).DefaultIfEmpty(models[0])];
        return shown[shown.Length / 2];
    }

    private static double? RateOf(NamedArray data) =>
        data.Spacing.GetValueOrDefault(AxisLetters.Time) switch
        {
            { Step: > 0, Unit: "s" } time => 1 / time.Step,
            { Step: > 0, Unit: "ms" } time => 1e3 / time.Step,
            { Step: > 0, Unit: "µs" } time => 1e6 / time.Step,
            _ => null,
        };

    // A part reports its progress as a share of the whole.
    private static DenoiseOptions ForPart(DenoiseOptions options, int part, int parts)
    {
        if (options.OnProgress is not { } report)
        {
            return options;
        }

        return options with
        {
            OnProgress = share => report((part + Math.Min(1, share)) / parts),
        };
    }
}
