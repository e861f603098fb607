namespace TensorKaczmarz;

/// <summary>A denoised array, and the noise that was taken out.</summary>
public sealed class DenoiseResult
{
    internal DenoiseResult(NamedArray data, IReadOnlyList<NoiseModel> noise, IReadOnlyList<string> notes)
    {
        Data = data;
        Noise = noise;
        Notes = notes;
    }

    /// <summary>The denoised values, under the axes that they were taken to have.</summary>
    public NamedArray Data { get; }

    /// <summary>The noise, given or measured, of each part that was denoised alone. Most arrays are one part.</summary>
    public IReadOnlyList<NoiseModel> Noise { get; }

    /// <summary>What was guessed or left alone, in sentences for the user.</summary>
    public IReadOnlyList<string> Notes { get; }
}
