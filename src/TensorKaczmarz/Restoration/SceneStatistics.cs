using System.Numerics;
using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Estimates the noise, and how rough the sharp scene is. The model is power = S·|H|²/|∇|² + σ², with one S for each component.
/// A second fit divides S by 1 + b·|∇|², to see how much smoother than that the scene is.
/// </summary>
internal sealed class SceneStatistics(PatchSpectra patches)
{
    private static readonly double[] Bends = [0, 0.5, 2, 8, 32, 256];

    private readonly double[] roughness = patches.Roughness;
    private readonly double[] transfer = patches.Transfer;

    /// <summary>σ, √S for each component, and the b/S of the first, in the units of the components.</summary>
    public (double Noise, double[] Roughness, double Stiffness) Measure<T>(
        Observation<T> observed,
        double? noise,
        double leastNoise
    )
        where T : unmanaged, INumberBase<T>
    {
        var spectra = new (double[] Mean, double Noise)[observed.Components];
        Workers.For(spectra.Length, patches.Flops, 0, (_, component) => spectra[component] = patches.Of(observed, component));

        // Texture only adds to a component's estimate, but a grey picture stored in colour has noise in its first component alone.
        double[] variances = [.. spectra.Select(spectrum => spectrum.Noise)];
        double variance = variances.Average() > 2 * variances.Min() ? variances.Max() : variances.Average();
        double sigma = Math.Max(noise ?? Math.Sqrt(Math.Max(variance, Unexplained(spectra[0].Mean, variance))), leastNoise);
        var best = Bends.Select(bend => (Bend: bend, Fit: Fit(spectra[0].Mean, sigma * sigma, bend))).MinBy(one => one.Fit.Cost);
        double stiffness = best.Bend / best.Fit.Scale;

        // Detail that the PSF could not have let through, as when it is overstated, would inflate S without limit.
        // So the frequencies that it passes well set a ceiling.
        double Scale(double[] powers) =>
            Math.Min(Fit(powers, sigma * sigma, 0).Scale, 2 * Fit(powers, sigma * sigma, 0, leastGain: 0.05).Scale);
        return (sigma, [.. spectra.Select(spectrum => Math.Sqrt(Scale(spectrum.Mean)))], stiffness);
    }

    /// <summary>
    /// S·ε, for the ε with which |H|² + ε best explains the first component. A real camera's blur is never quite the PSF that was given,
    /// and it shows as power in that PSF's zeros, which patches several PSFs long resolve. Left alone, that power would ring.
    /// </summary>
    public double Leak<T>(Observation<T> observed, double noise)
        where T : unmanaged, INumberBase<T>
    {
        double[] powers = patches.Of(observed, 0).Mean;
        int[] dips =
        [
            .. Enumerable
                .Range(0, powers.Length)
                .Where(at => transfer[at] >= 0 && transfer[at] * roughness[at] < 0.005 && roughness[at] < 1),
        ];
        double scale = Fit(powers, noise * noise, 0, leastGain: 0.02).Scale;
        double Cost(double leak) =>
            dips.Sum(at =>
                (scale * (transfer[at] + (leak / roughness[at]))) + (noise * noise) is var model
                    ? Math.Log(model) + (powers[at] / model)
                    : 0
            );
        return scale * Enumerable.Range(0, 12).Select(step => step == 0 ? 0 : Math.ScaleB(2e-5, step)).MinBy(Cost);
    }

    // The power at the edge of the blur's passband that the scene cannot account for. That is where errors are amplified most,
    // and where those of compression, masks and clipping lie, which the quietest frequencies and the typical patch do not show.
    private double Unexplained(double[] powers, double variance)
    {
        int[] edge = [.. Enumerable.Range(0, powers.Length).Where(at => transfer[at] * roughness[at] is > 1e-5 and < 1e-3)];
        double scale = edge.Length < 30 ? 0 : 2 * Fit(powers, Math.Max(variance, 1e-12), 0, leastGain: 0.05).Scale;
        return scale == 0 ? 0 : edge.Average(at => powers[at] - (scale * transfer[at]));
    }

    // Whittle's likelihood, Σ log(model) + power/model, maximised by a scan over S and then finer ones.
    [MethodImpl(Simd.Hot)]
    private (double Scale, double Cost) Fit(double[] powers, double variance, double bend, double leastGain = 0)
    {
        int[] used =
        [
            .. Enumerable.Range(0, powers.Length).Where(at => transfer[at] >= 0 && transfer[at] * roughness[at] >= leastGain),
        ];
        used = used.Length > 0 ? used : [.. Enumerable.Range(0, powers.Length).Where(at => transfer[at] >= 0)];
        (double best, double lowest) = (-6, double.PositiveInfinity);
        for (double step = 2; step > 0.005; step /= 4)
        {
            for (double exponent = best - (4 * step), end = best + (4.5 * step); exponent < end; exponent += step)
            {
                (double scale, double cost) = (Math.Pow(10, exponent), 0);
                foreach (int at in used)
                {
                    double model = (scale * transfer[at] / (1 + (bend * roughness[at]))) + variance;
                    cost += Math.Log(model) + (powers[at] / model);
                }

                (best, lowest) = cost < lowest ? (exponent, cost) : (best, lowest);
            }
        }

        return (Math.Pow(10, best), lowest);
    }
}
