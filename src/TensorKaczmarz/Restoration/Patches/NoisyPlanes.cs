namespace TensorKaczmarz.Restoration;

/// <summary>What a <see cref="PatchSweep"/> filters: some components of an image or a volume, and their noise.</summary>
/// <param name="Grid">Their layout.</param>
/// <param name="Planes">The components, from the strongest.</param>
/// <param name="Variances">Of the noise in each component, by octave from the finest. White noise has one.</param>
/// <param name="Gains">The factor on those at each point. Null if the noise is even.</param>
internal sealed record NoisyPlanes(PlaneGrid Grid, float[][] Planes, double[][] Variances, float[]? Gains = null)
{
    public bool IsWhite => Variances[0].Length == 1;
}
