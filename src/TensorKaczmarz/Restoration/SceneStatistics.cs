using System.Numerics;
using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Estimates the noise, and how rough the sharp scene is, from the power spectra of Hann-windowed patches.
/// The model is power = S·|H|²/|∇|² + σ², with one S for each component. A second fit divides S by 1 + b·|∇|², to see how much smoother than that the scene is.
/// </summary>
internal sealed class SceneStatistics
{
    private const int MostPatches = 100,
        MostPoints = 1 << 20;

    // Noise is measured in this share of the frequencies, where the blur leaves the least of the scene.
    private const double QuietShare = 0.2;

    private static readonly double[] Bends = [0, 0.5, 2, 8, 32, 256];

    private readonly BlurGrid grid;
    private readonly int[] data,
        patch;
    private readonly float[][] windows;
    private readonly double[] roughness,
        transfer;
    private readonly bool[] quiet;
    private readonly int[] corners;

    public SceneStatistics(int[] data, int[] psfLengths, double[] psf, int psfsPerPatch, Arena arena)
    {
        int usual = data.Count(length => length > 1) switch
        {
            <= 1 => 512,
            2 => 64,
            _ => 20,
        };
        (this.data, patch) = (
            data,
            [.. data.Select((length, axis) => Math.Min(length, Math.Max(usual, psfsPerPatch * psfLengths[axis])))]
        );
        grid = new BlurGrid([.. patch.Select((length, axis) => BlurGrid.FastLength(axis, length))], psfLengths, psf, arena);
        windows = [.. patch.Select(Hann)];
        (int width, int lanes) = (grid.Fft.Width, grid.Fft.Lanes);
        roughness =
        [
            .. Enumerable
                .Range(0, grid.Fft.Lines * width)
                .Select(at => (double)grid.LaneRoughness(at / width / lanes)[at / width % lanes] + grid.Roughness[at % width]),
        ];
        transfer = Transfer();
        double limit = transfer
            .Where(value => value >= 0)
            .Order()
            .ElementAtOrDefault((int)(QuietShare * transfer.Count(value => value >= 0)));
        quiet = [.. transfer.Select(value => value >= 0 && value <= limit)];

        // Patches overlap by half or more, and an even selection of them is kept.
        int[] counts = [.. data.Select((length, axis) => 1 + (int)Math.Ceiling(2.0 * (length - patch[axis]) / patch[axis]))];
        int total = counts[0] * counts[1] * counts[2],
            kept = Math.Min(total, Math.Clamp(MostPoints / (patch[0] * patch[1] * patch[2]), 1, MostPatches));
        int Corner(int axis, int index) =>
            counts[axis] == 1 ? 0 : (int)((long)(data[axis] - patch[axis]) * index / (counts[axis] - 1));
        corners =
        [
            .. Enumerable
                .Range(0, kept)
                .Select(i => (int)((long)total * i / kept))
                .Select(at =>
                    (((Corner(0, at / counts[2] / counts[1]) * data[1]) + Corner(1, at / counts[2] % counts[1])) * data[2])
                    + Corner(2, at % counts[2])
                ),
        ];
    }

    /// <summary>σ, √S for each component, and the b/S of the first, in the units of the components.</summary>
    public (double Noise, double[] Roughness, double Stiffness) Measure<T>(
        Observation<T> observed,
        double? noise,
        double leastNoise
    )
        where T : unmanaged, INumberBase<T>
    {
        var spectra = new (double[] Mean, double Noise)[observed.Components];
        Workers.For(spectra.Length, grid.Fft.Flops * corners.Length, 0, (_, component) =>
            spectra[component] = Spectrum(observed, component)
        );

        // Texture only adds to a component's estimate, but a grey picture stored in colour has noise in its first component alone.
        double[] variances = [.. spectra.Select(spectrum => spectrum.Noise)];
        double variance = variances.Average() > 2 * variances.Min() ? variances.Max() : variances.Average();
        double sigma = Math.Max(noise ?? Math.Sqrt(Math.Max(variance, Unexplained(spectra[0].Mean, variance))), leastNoise);
        double stiffness = Bends
            .Select(bend => (Bend: bend, Fit: Fit(spectra[0].Mean, sigma * sigma, bend)))
            .MinBy(one => one.Fit.Cost)
            is var best
            ? best.Bend / best.Fit.Scale
            : 0;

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
        double[] powers = Spectrum(observed, 0).Mean;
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

    // Scaled to unit energy, so that white noise has the power σ².
    private static float[] Hann(int length)
    {
        double[] window = [.. Enumerable.Range(0, length).Select(i => Math.Pow(double.SinPi((i + 0.5) / length), 2))];
        double norm = Entrywise.Norm(window);
        return [.. window.Select(value => (float)(value / norm))];
    }

    // |H|²/|∇|² for each [line, position], or −1 near zero frequency, where the mean and the window's leakage dominate.
    private double[] Transfer()
    {
        GridFft fft = grid.Fft;
        var gains = new double[fft.Lines * fft.Width];
        for (int block = 0; block < fft.Blocks; block++)
        {
            Powers(block, grid.Response(block), gains);
        }

        // The window blends each frequency with its neighbours.
        foreach (
            (int stride, int length) in new[]
            {
                (1, fft.Width),
                (fft.Width, fft.Rows),
                (fft.Width * fft.Rows, (fft.Layers / 2) + 1),
            }
        )
        {
            double[] sharp = gains;
            gains =
            [
                .. sharp.Select(
                    (gain, at) =>
                        (
                            (4 * gain)
                            + sharp[at / stride % length > 0 ? at - stride : at]
                            + sharp[at / stride % length < length - 1 ? at + stride : at]
                        ) / 6
                ),
            ];
        }

        double lowest = Math.Min(1, Math.Pow(3 * Math.PI / patch.Max(), 2));
        return [.. gains.Select((gain, at) => roughness[at] >= lowest ? gain / roughness[at] : -1)];
    }

    [MethodImpl(Simd.Hot)]
    private void Powers(int block, ReadOnlySpan<float> values, double[] powers)
    {
        (int lanes, int width) = (grid.Fft.Lanes, grid.Fft.Width);
        for (int lane = 0, line = block * lanes; lane < lanes && line < grid.Fft.Lines; lane++, line++)
        {
            for (int k = 0, at = lane; k < width; k++, at += 2 * lanes)
            {
                powers[(line * width) + k] =
                    ((double)values[at] * values[at]) + ((double)values[at + lanes] * values[at + lanes]);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private (double[] Mean, double Noise) Spectrum<T>(Observation<T> observed, int component)
        where T : unmanaged, INumberBase<T>
    {
        using Arena arena = Arena.Borrow();
        FloatBuffer plane = arena.Floats(grid.Fft.PlaneLength);
        (double[] mean, double[] powers, List<double> levels, int count) = (
            new double[transfer.Length],
            new double[transfer.Length],
            [],
            quiet.Count(yes => yes)
        );
        foreach (int corner in corners)
        {
            Cut(observed, component, corner, plane.Span);
            grid.Fft.RunLeadingAxes(plane, inverse: false);
            grid.Fft.Filter(plane, plane, inputs: 1, outputs: 0, (block, values, _) => Powers(block, values, powers));
            double level = 0;
            for (int at = 0; at < powers.Length; at++)
            {
                mean[at] += powers[at] / corners.Length;
                level += quiet[at] ? powers[at] / count : 0;
            }

            levels.Add(level);
        }

        // The median passes over patches with strong edges. Clipped or masked patches have no noise, and are left out.
        double[] live = [.. levels.Where(level => level > 1e-13).Order()];
        return (mean, live.Length == 0 ? 0 : live[live.Length / 2]);
    }

    [MethodImpl(Simd.Hot)]
    private void Cut<T>(Observation<T> observed, int component, int corner, Span<float> plane)
        where T : unmanaged, INumberBase<T>
    {
        plane.Clear();
        double sum = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            for (int line = 0; line < patch[0] * patch[1]; line++)
            {
                (int layer, int row) = Math.DivRem(line, patch[1]);
                Span<float> target = plane.Slice(grid.Fft.LineStart((layer * grid.Fft.Rows) + row), patch[2]);
                if (pass == 0)
                {
                    observed.Read(component, (corner / data[2]) + (layer * data[1]) + row, corner % data[2], target);
                }

                for (int i = 0; i < target.Length; i++)
                {
                    float weight = windows[0][layer] * windows[1][row] * windows[2][i];
                    (sum, target[i]) =
                        pass == 0 ? (sum + (weight * weight * target[i]), target[i]) : (sum, (float)(weight * (target[i] - sum)));
                }
            }
        }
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
