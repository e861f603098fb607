using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Estimates the noise, and how rough the sharp scene is. The model is power = S·|H|²/|∇|² + σ², with one S for each component.
/// A second fit divides S by 1 + b·|∇|², to see how much smoother than that the scene is.
/// </summary>
internal sealed class SceneStatistics(PatchSpectra patches)
{
    // Bands of the gain |H|²: what the blur passes well, and the edge of that, where it passes next to nothing.
    private const double PassedGain = 0.05;
    private const double EdgeTopGain = 1e-3;
    private const double EdgeBottomGain = 1e-5;

    // Fewer frequencies at the edge than this give too uncertain a mean.
    private const int LeastEdgeFrequencies = 30;

    // S may be this many times what the well-passed frequencies show.
    private const double ScaleHeadroom = 2;

    // Components whose mean noise variance is over this many times the least do not share one noise.
    private const double UnevenNoise = 2;

    // A variance of 0 would make the likelihood infinite at the zeros of H.
    private const double LeastVariance = 1e-12;

    // The leak is judged below the first gain, against a scene that is fitted above the second. It is tried in doublings.
    private const double DipGain = 0.005;
    private const double BetweenDipsGain = 0.02;
    private const double LeakUnit = 2e-5;
    private const int LeakSteps = 12;

    // The scan for log₁₀ S: where it starts, its first step, and the step at which it ends.
    private const double FirstExponent = -6;
    private const double CoarsestStep = 2;
    private const double FinestStep = 0.005;

    // The values of b that are tried.
    private static readonly double[] Bends = [0, 0.5, 2, 8, 32, 256];

    private readonly double[] roughness = patches.Roughness;
    private readonly double[] transfer = patches.Transfer;

    /// <param name="observed">The data.</param>
    /// <param name="noise">σ, if it is known.</param>
    /// <param name="leastNoise">A floor under σ.</param>
    public SceneModel Measure(Observation observed, double? noise, double leastNoise)
    {
        var spectra = new (double[] Mean, double Noise)[observed.Components];
        Workers.For(spectra.Length, patches.Flops, 0, (_, component) => spectra[component] = patches.Of(observed, component));
        double[] firstPowers = spectra[0].Mean;

        double measured = noise ?? MeasureNoise([.. spectra.Select(spectrum => spectrum.Noise)], firstPowers);
        double sigma = Math.Max(measured, leastNoise);
        double variance = sigma * sigma;
        double[] gradients = [.. spectra.Select(spectrum => Math.Sqrt(CappedScale(spectrum.Mean, variance)))];
        return new SceneModel(sigma, gradients, Stiffness(firstPowers, variance), observed.Range);
    }

    /// <summary>
    /// S·ε, for the ε with which |H|² + ε best explains the first component. A real camera's blur is never quite the PSF that
    /// was given, and it shows as power in that PSF's zeros, which patches several PSFs long resolve. Left alone, it would ring.
    /// </summary>
    public double Leak(Observation observed, double noise)
    {
        double[] powers = patches.Of(observed, 0).Mean;
        double variance = noise * noise;
        int[] dips = patches.Frequencies(at => transfer[at] >= 0 && Gain(at) < DipGain && roughness[at] < 1);
        double scale = Fit(powers, variance, bend: 0, BetweenDipsGain).Scale;

        double Model(int at, double leak) => (scale * (transfer[at] + (leak / roughness[at]))) + variance;
        double Cost(double leak) => dips.Sum(at => WhittleCost(powers[at], Model(at, leak)));

        IEnumerable<double> leaks = Enumerable.Range(0, LeakSteps).Select(step => step == 0 ? 0 : Math.ScaleB(LeakUnit, step));
        return scale * leaks.MinBy(Cost);
    }

    // One frequency's share of Whittle's negative log-likelihood.
    [MethodImpl(Simd.Inline)]
    private static double WhittleCost(double power, double model) => Math.Log(model) + (power / model);

    // |H|², or a negative number near zero frequency.
    private double Gain(int at) => transfer[at] * roughness[at];

    private double MeasureNoise(double[] variances, double[] firstPowers)
    {
        // Texture only adds to a component's estimate, but a grey picture stored in colour has noise in its first alone.
        bool uneven = variances.Average() > UnevenNoise * variances.Min();
        double variance = uneven ? variances.Max() : variances.Average();
        return Math.Sqrt(Math.Max(variance, Unexplained(firstPowers, variance)));
    }

    // The power at the edge of the blur's passband that the scene cannot account for. That is where errors are amplified most,
    // and where those of compression, masks and clipping lie, which the quietest frequencies and the typical patch do not show.
    private double Unexplained(double[] powers, double variance)
    {
        int[] edge = patches.Frequencies(at => Gain(at) is > EdgeBottomGain and < EdgeTopGain);
        if (edge.Length < LeastEdgeFrequencies)
        {
            return 0;
        }

        double scale = ScaleHeadroom * Fit(powers, Math.Max(variance, LeastVariance), bend: 0, PassedGain).Scale;
        return edge.Average(at => powers[at] - (scale * transfer[at]));
    }

    // Detail that the PSF could not have let through, as when it is overstated, would inflate S without limit.
    // So the frequencies that it passes well set a ceiling.
    private double CappedScale(double[] powers, double variance)
    {
        double overall = Fit(powers, variance, bend: 0, leastGain: 0).Scale;
        double passed = Fit(powers, variance, bend: 0, PassedGain).Scale;
        return Math.Min(overall, ScaleHeadroom * passed);
    }

    // b/S, for the b that fits best.
    private double Stiffness(double[] powers, double variance)
    {
        (double Scale, double Cost)[] fits = [.. Bends.Select(bend => Fit(powers, variance, bend, leastGain: 0))];
        int best = Enumerable.Range(0, fits.Length).MinBy(index => fits[index].Cost);
        return Bends[best] / fits[best].Scale;
    }

    // The likeliest S. Each scan covers four steps either side of the best so far, and the next has a quarter of the step.
    [MethodImpl(Simd.Hot)]
    private (double Scale, double Cost) Fit(double[] powers, double variance, double bend, double leastGain)
    {
        int[] used = patches.Frequencies(at => transfer[at] >= 0 && Gain(at) >= leastGain);
        if (used.Length == 0)
        {
            used = patches.Frequencies(at => transfer[at] >= 0);
        }

        double bestExponent = FirstExponent;
        double lowestCost = double.PositiveInfinity;
        for (double step = CoarsestStep; step > FinestStep; step /= 4)
        {
            double middle = bestExponent;
            for (int place = -4; place <= 4; place++)
            {
                Cancellation.Check();
                double exponent = middle + (place * step);
                double scale = Math.Pow(10, exponent);
                double cost = 0;
                foreach (int at in used)
                {
                    cost += WhittleCost(powers[at], (scale * transfer[at] / (1 + (bend * roughness[at]))) + variance);
                }

                if (cost < lowestCost)
                {
                    bestExponent = exponent;
                    lowestCost = cost;
                }
            }
        }

        return (Math.Pow(10, bestExponent), lowestCost);
    }
}
