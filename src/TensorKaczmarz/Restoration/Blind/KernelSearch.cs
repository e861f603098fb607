namespace TensorKaczmarz.Restoration;

/// <summary>
/// Finds a picture's PSF from coarse to fine. In a small enough copy any blur spans a few points. At each size the sharp edges
/// and the PSF are found in turn, and the PSF's frame follows its weight, so nobody need know how large it is.
/// </summary>
internal static class KernelSearch
{
    // Each copy is this many times larger than the last, and the first has at least so many points along its shorter side.
    private const double Growth = 1.4142135623730951;
    private const int LeastSide = 24;

    // The region that is looked at is so many times as wide as the PSF's reach, within these limits.
    private const int ReachesPerRegion = 10;
    private const int UsualRegion = 448;
    private const int LargestRegion = 1024;

    // The PSF may grow by so many points in a step, until it reaches across this share of the region.
    private const int Room = 4;
    private const int SidesPerReach = 4;

    // These and the plans were fitted on simulated shakes of 9 to 55 pixels, with noise of 0.3% to 3%, on Kodak's photos and
    // on scikit-image's astronaut, coffee, motorcycle and rocket. An edge costs more in smaller copies, up to the fourth, and
    // more in noise. So does a rough PSF. An island of the PSF must hold this share of it.
    private const double FittedFirstCost = 2.4e-3;
    private const double FittedCostGrowth = 1.3;
    private const int FittedCostLevels = 4;
    private const double FittedCostPerVariance = 2;
    private const double FittedSmoothness = 0.003;
    private const double FittedSmoothnessPerVariance = 50;
    private const double FittedLeastIsland = 0.03;

    // A small copy must keep the scene's own patterns out of the PSF. The last two must let in the faint tail of a camera that
    // dwelt in one place. Enlarging drops only what interpolation spreads.
    private const double FittedFaintWhenEnlarged = 0.05;
    private static readonly Plan FittedCoarse = new(Steps: 8, LastCost: 8e-4, Ridge: 0.1, Sparsity: 0.03, Faint: 0.13);
    private static readonly Plan FittedLastButOne = FittedCoarse with { Sparsity = 0.01, Faint = 0.03 };
    private static readonly Plan FittedLast = new(Steps: 12, LastCost: 3e-4, Ridge: 0.02, Sparsity: 0.01, Faint: 0.03);

    /// <param name="picture">The blurred picture.</param>
    /// <param name="onProgress">Told the share of the sizes that are done.</param>
    public static BlurKernel Run(GreyPicture picture, Action<double>? onProgress)
    {
        int coarsest = Math.Max(0, (int)Math.Log((double)Math.Min(picture.Height, picture.Width) / LeastSide, Growth));
        BlurKernel kernel = BlurKernel.Point;
        for (int level = coarsest; level >= 0; level--)
        {
            kernel = kernel.Enlarged(Growth).Pruned(FittedFaintWhenEnlarged, leastIsland: 0);
            GreyPicture copy = picture.Shrunk(Math.Pow(Growth, level));
            int side = Math.Clamp(ReachesPerRegion * kernel.Reach, UsualRegion, LargestRegion);
            kernel = Refine(kernel, copy.Cut(TellingRegion.Find(copy, side)).Normalized(), level);
            onProgress?.Invoke(1 - (level / (coarsest + 1.0)));
        }

        // An empty rim shows that the PSF stands on no pedestal.
        return kernel.Framed(room: 1, mostReach: int.MaxValue);
    }

    private static BlurKernel Refine(BlurKernel kernel, GreyPicture region, int level)
    {
        Plan plan = level switch
        {
            0 => FittedLast,
            1 => FittedLastButOne,
            _ => FittedCoarse,
        };
        double variance = Math.Pow(region.Noise(), 2);
        double firstCost = FittedFirstCost * Math.Pow(FittedCostGrowth, Math.Min(level, FittedCostLevels));
        double smoothness = FittedSmoothness + (FittedSmoothnessPerVariance * variance);
        int mostReach = Math.Min(region.Height, region.Width) / SidesPerReach;

        kernel = kernel.Framed(Room, mostReach);
        var sketch = new EdgeSketch(region, Math.Min(mostReach, kernel.Reach + (2 * Room)));
        for (int step = 0; step < plan.Steps; step++)
        {
            // The strongest edges come first, and weaker ones join as the PSF gets better.
            double edgeCost = firstCost * Math.Pow(plan.LastCost / FittedFirstCost, step / (plan.Steps - 1.0));
            sketch.Draw(kernel, edgeCost + (FittedCostPerVariance * variance));

            var penalty = new KernelPenalty(plan.Ridge, smoothness, plan.Sparsity * kernel.TypicalWeight);
            kernel = KernelFit.Improve(kernel, sketch, penalty);
            kernel = kernel.Pruned(plan.Faint, FittedLeastIsland).Framed(Room, mostReach);
        }

        return kernel;
    }

    /// <param name="Steps">How often the edges and the PSF are found.</param>
    /// <param name="LastCost">Of an edge in the last step, where the picture spans 1.</param>
    /// <param name="Ridge">As in <see cref="KernelPenalty"/>.</param>
    /// <param name="Sparsity">Likewise, over the typical weight.</param>
    /// <param name="Faint">Weights below this share of the typical one are dropped.</param>
    private sealed record Plan(int Steps, double LastCost, double Ridge, double Sparsity, double Faint);
}
