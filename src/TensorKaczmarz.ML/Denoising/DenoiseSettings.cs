namespace TensorKaczmarz.ML;

/// <summary>What <c>ml.Transforms.Denoise</c> was given.</summary>
/// <param name="Options">With the token and the observer of the fit.</param>
/// <param name="Axes">The letters of a vector's axes; null to guess them.</param>
/// <param name="Lengths">The lengths of a vector's axes; null to take them from the column's type.</param>
/// <param name="Clamp">Limits on the output.</param>
internal sealed record DenoiseSettings(DenoiseOptions Options, string? Axes, int[]? Lengths, Bounds? Clamp)
{
    /// <summary>The options without what belongs to the fit, which a model outlives.</summary>
    public DenoiseOptions LastingOptions => Options with { CancellationToken = default, OnProgress = null };
}
