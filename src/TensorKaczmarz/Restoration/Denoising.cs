using TensorKaczmarz.Data;

namespace TensorKaczmarz;

/// <summary>Denoises arrays in one call, from the noisy data alone.</summary>
public static class Denoising
{
    /// <summary>Denoises a copy of an array. NaN stays NaN.</summary>
    public static DenoiseResult Denoise(NamedArray noisy, DenoiseOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(noisy);
        return DenoiseInPlace(noisy.Clone(), options);
    }

    /// <summary>As <see cref="Denoise(NamedArray, DenoiseOptions?)"/>, without the memory of a copy.</summary>
    public static DenoiseResult DenoiseInPlace(NamedArray data, DenoiseOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new DenoiseOptions();
        NoiseModel noise = options.Noise ?? MeasureNoise(data);
        var restoring = new RestoreOptions
        {
            Noise = options.Strength * noise.Levels.Average(),
            OnProgress = options.OnProgress,
            CancellationToken = options.CancellationToken,
        };
        return new DenoiseResult(data, [noise], Smooth(data, restoring).Notes);
    }

    /// <summary>Measures one model of the noise from all the items of an array.</summary>
    public static NoiseModel MeasureNoise(NamedArray data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new NoiseModel(Smooth(data.Clone(), new RestoreOptions()).Parts.Average(part => part.Noise));
    }

    private static RestoreResult Smooth(NamedArray data, RestoreOptions options)
    {
        Samples values = data.Samples;
        int[] gaps = [.. Enumerable.Range(0, values.Count).Where(at => double.IsNaN(values[at]))];
        double mean = data.ToArray().Where(double.IsFinite).DefaultIfEmpty().Average();
        Array.ForEach(gaps, at => values[at] = mean);
        RestoreResult result = Deblurring.RestoreInPlace(data, Psf.None, options);
        Array.ForEach(gaps, at => values[at] = double.NaN);
        return result;
    }
}
