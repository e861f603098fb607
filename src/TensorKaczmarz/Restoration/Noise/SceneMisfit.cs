using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Measures what a PSF's own error adds to the data. The true blur has no zeros quite where the given one has, so the error shows
/// as power in the dips of |H|². The model is power = S·(|H|² + ε)/|∇|^p + σ². Straight edges make a scene much stronger in some
/// directions than in others, which would pass for dips, so each direction has an S of its own.
/// </summary>
internal sealed class SceneMisfit
{
    // The band of |∇|², a photo's p, the directions and the doubt were chosen on the simulation that SceneMeter names.
    private const double LeastRoughness = 0.125;
    private const double MostRoughness = 2;
    private const int DirectionsPerQuadrant = 8;

    // Neighbouring frequencies of a windowed patch are not independent, so their evidence counts this many times less.
    private const double Doubt = 4;

    // ε is tried at 0, and in doublings from this.
    private const double LeastLeak = 2e-5;
    private const int LeakSteps = 12;

    // After a dip the gain rises again by this factor.
    private const double LeastRebound = 3;

    private const int Reweightings = 4;
    private const int MostFrequencies = 1 << 13;

    // p/2 for a photo, for a field of stars, and between them.
    private static readonly double[] Slopes = [1.25, 0.6, 0];

    private readonly PatchSpectra patches;

    // The frequencies of each direction.
    private readonly int[][] directions;

    public SceneMisfit(PatchSpectra patches)
    {
        this.patches = patches;
        int[] band = patches.Frequencies(at =>
            patches.Transfer[at] >= 0 && patches.Roughness[at] is >= LeastRoughness and < MostRoughness
        );
        IEnumerable<int> used = Sampling.Spread(band.Length, Math.Min(band.Length, MostFrequencies)).Select(i => band[i]);
        int[][] all = [.. used.GroupBy(DirectionOf).Select(members => members.ToArray())];
        directions = all.Any(HasDip) ? all : [];
    }

    /// <summary>S·ε, the power of the misfit where |∇|² is 1, as a mean over the ε that the first component allows.</summary>
    public double Power(Observation observed, double noise)
    {
        if (directions is [])
        {
            return 0;
        }

        double[] powers = patches.Of(observed, 0).Mean;
        List<(double Misfit, double Cost)> fits = [];
        for (int step = 0; step < LeakSteps; step++)
        {
            Cancellation.Check();
            double leak = step == 0 ? 0 : Math.ScaleB(LeastLeak, step - 1);
            foreach (double slope in Slopes)
            {
                (double Scale, double Cost)[] each = [.. directions.Select(own => Fit(own, powers, leak, slope, noise * noise))];
                fits.Add((leak * Math.Exp(each.Average(fit => Math.Log(fit.Scale))), each.Sum(fit => fit.Cost)));
            }
        }

        double lowest = fits.Min(fit => fit.Cost);
        double Likelihood(double cost) => Math.Exp((lowest - cost) / Doubt);
        return fits.Sum(fit => Likelihood(fit.Cost) * fit.Misfit) / fits.Sum(fit => Likelihood(fit.Cost));
    }

    // A PSF that passes more than any leak neither shows its error nor amplifies it. And where the gain only falls, as a
    // Gaussian's does, a leak cannot be told from a scene with much fine texture.
    private bool HasDip(int[] frequencies)
    {
        double least = double.PositiveInfinity;
        foreach (int at in frequencies.OrderBy(at => patches.Roughness[at]))
        {
            double gain = patches.Transfer[at] * patches.Roughness[at];
            if (least < Math.ScaleB(LeastLeak, LeakSteps - 2) && gain > Math.Max(LeastRebound * least, LeastLeak))
            {
                return true;
            }

            least = Math.Min(least, gain);
        }

        return false;
    }

    // The azimuth and the elevation, in steps. Opposite frequencies have the same power.
    private (int, int) DirectionOf(int at)
    {
        const int HalfTurn = 2 * DirectionsPerQuadrant;
        (double layer, double row, double column) = patches.CyclesOf(at);
        int Steps(double angle) => (int)Math.Round(angle / Math.PI * HalfTurn);

        // A volume has too few frequencies to part them as finely in elevation.
        int azimuth = (Steps(Math.Atan2(layer, column)) + (2 * HalfTurn)) % HalfTurn;
        int elevation = Steps(Math.Atan2(row, double.Hypot(layer, column)) / 4);
        return (azimuth, elevation);
    }

    // The likeliest S by reweighted least squares, and Whittle's negative log-likelihood there.
    [MethodImpl(Simd.Hot)]
    private (double Scale, double Cost) Fit(int[] frequencies, double[] powers, double leak, double slope, double variance)
    {
        const double Tiny = 1e-30;
        using Arena arena = Arena.Borrow();
        Span<double> shapes = arena.Take(frequencies.Length);
        double powerSum = Tiny;
        double shapeSum = 0;
        for (int i = 0; i < shapes.Length; i++)
        {
            int at = frequencies[i];
            shapes[i] = ((patches.Transfer[at] * patches.Roughness[at]) + leak + Tiny) * Math.Pow(patches.Roughness[at], -slope);
            powerSum += powers[at];
            shapeSum += shapes[i];
        }

        double scale = powerSum / shapeSum;
        for (int pass = 0; pass < Reweightings; pass++)
        {
            double shown = 0;
            double expected = 0;
            for (int i = 0; i < shapes.Length; i++)
            {
                double model = (scale * shapes[i]) + variance;
                double weight = shapes[i] / (model * model);
                shown += weight * (powers[frequencies[i]] - variance);
                expected += weight * shapes[i];
            }

            scale = Math.Max(shown / expected, scale / 10);
        }

        double cost = 0;
        for (int i = 0; i < shapes.Length; i++)
        {
            double model = (scale * shapes[i]) + variance;
            cost += Math.Log(model) + (powers[frequencies[i]] / model);
        }

        return (scale, cost);
    }
}
