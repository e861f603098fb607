namespace TensorKaczmarz.Restoration;

/// <summary>
/// The proximal map of a concave penalty on a singular value x, whose slope is Pull·(√(x² + Edge²) − x). Its bias falls as 1/x,
/// and with all entries known it gives √(y² − Edge²), which is near Gavish and Donoho's optimal shrinker.
/// </summary>
/// <param name="Edge">The largest singular value that noise would leave in the estimate.</param>
/// <param name="Pull">The step length times the share of entries that are known, at most 1.</param>
internal readonly record struct TubalShrinkage(double Edge, double Pull)
{
    /// <summary>Singular values up to this become zero.</summary>
    public double Threshold => Pull * Edge;

    /// <summary>The root x of y = x + Pull·(√(x² + Edge²) − x), for y above the threshold.</summary>
    public double Of(double y)
    {
        double excess = (y - Threshold) * (y + Threshold);
        double slack = (1 - Pull) * Edge;
        return excess / (((1 - Pull) * y) + (Pull * Math.Sqrt(excess + (slack * slack))));
    }
}
