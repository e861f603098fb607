using System.Numerics;
using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>The power spectra of Hann-windowed patches of the data, and what the blur leaves of a scene at each of their frequencies.</summary>
internal sealed class PatchSpectra
{
    private const int MostPatches = 100,
        MostPoints = 1 << 20;

    // Noise is measured in this share of the frequencies, where the blur leaves the least of the scene.
    private const double QuietShare = 0.2;

    private readonly BlurGrid grid;
    private readonly int[] data,
        patch;
    private readonly float[][] windows;
    private readonly bool[] quiet;
    private readonly int[] corners;

    public PatchSpectra(int[] data, int[] psfLengths, double[] psf, int psfsPerPatch, Arena arena)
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
        Roughness =
        [
            .. Enumerable
                .Range(0, grid.Fft.Lines * width)
                .Select(at => (double)grid.LaneRoughness(at / width / lanes)[at / width % lanes] + grid.Roughness[at % width]),
        ];
        Transfer = TransferOfBlur();
        double limit = Transfer
            .Where(value => value >= 0)
            .Order()
            .ElementAtOrDefault((int)(QuietShare * Transfer.Count(value => value >= 0)));
        quiet = [.. Transfer.Select(value => value >= 0 && value <= limit)];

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

    /// <summary>|∇|² at each frequency.</summary>
    public double[] Roughness { get; }

    /// <summary>|H|²/|∇|² at each frequency, or −1 near zero frequency, where the mean and the window's leakage dominate.</summary>
    public double[] Transfer { get; }

    public double Flops => grid.Fft.Flops * corners.Length;

    /// <summary>The mean power at each frequency, and the noise variance of the typical patch.</summary>
    [MethodImpl(Simd.Hot)]
    public (double[] Mean, double Noise) Of<T>(Observation<T> observed, int component)
        where T : unmanaged, INumberBase<T>
    {
        using Arena arena = Arena.Borrow();
        FloatBuffer plane = arena.Floats(grid.Fft.PlaneLength);
        (double[] mean, double[] powers, List<double> levels, int count) = (
            new double[Transfer.Length],
            new double[Transfer.Length],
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

    // Scaled to unit energy, so that white noise has the power σ².
    private static float[] Hann(int length)
    {
        double[] window = [.. Enumerable.Range(0, length).Select(i => Math.Pow(double.SinPi((i + 0.5) / length), 2))];
        double norm = Entrywise.Norm(window);
        return [.. window.Select(value => (float)(value / norm))];
    }

    private double[] TransferOfBlur()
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
        return [.. gains.Select((gain, at) => Roughness[at] >= lowest ? gain / Roughness[at] : -1)];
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
}
