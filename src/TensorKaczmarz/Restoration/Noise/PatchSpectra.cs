using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>The power spectra of patches of the data, and what the blur leaves of a scene at each of their frequencies.</summary>
internal sealed class PatchSpectra
{
    // Noise is measured in this share of the frequencies, where the blur leaves the least of the scene.
    private const double QuietShare = 0.2;

    // A patch with less power than this has only the round-off of single precision.
    private const double SilentPower = 1e-13;

    // A patch is sound while no more than this share of it is missing. A clipped lamp is so bright that it counts for more.
    // Other clipping does not count: on a white page, the patches that are free of it are those without any edge.
    private const double SoundDamage = 0.01;
    private const double DamagePerGlare = 1000;

    // Where few patches are sound, the best quarter is used, as far as it has at most this much more damage than the best one.
    private const double MostFurtherDamage = 0.1;

    // The power of a patch is made up for what is missing, up to this share.
    private const double MostMissing = 0.9;

    private readonly Patches patches;
    private readonly BlurGrid grid;
    private readonly int[] quiet;

    public PatchSpectra(Blur blur, int psfsPerPatch, Arena arena)
    {
        patches = new Patches(blur, psfsPerPatch);
        grid = new BlurGrid([.. patches.Size.Select((length, axis) => BlurGrid.FastLength(axis, length))], blur, arena);
        Roughness = RoughnessOfGrid();
        Transfer = TransferOfBlur();

        double[] rising = [.. Transfer.Where(transfer => transfer >= 0).Order()];
        double limit = rising.ElementAtOrDefault((int)(QuietShare * rising.Length));
        quiet = Frequencies(at => Transfer[at] >= 0 && Transfer[at] <= limit);
    }

    /// <summary>|∇|² at each frequency.</summary>
    public double[] Roughness { get; }

    /// <summary>
    /// |H|²/|∇|² at each frequency, or −1 near zero frequency, where the mean and the window's leakage dominate.
    /// </summary>
    public double[] Transfer { get; }

    public double Flops => grid.Fft.Flops * patches.Corners.Length;

    /// <summary>The frequencies that pass a test.</summary>
    public int[] Frequencies(Func<int, bool> test) => [.. Enumerable.Range(0, Transfer.Length).Where(test)];

    /// <summary>A frequency in cycles a sample, along the layers, the rows and the width.</summary>
    public (double Layer, double Row, double Column) CyclesOf(int at)
    {
        static double Signed(int index, int length) => (double)(2 * index > length ? index - length : index) / length;

        GridFft fft = grid.Fft;
        (int line, int column) = Math.DivRem(at, fft.Width);
        (int layer, int row) = Math.DivRem(line, fft.Rows);
        return (Signed(layer, fft.Layers), Signed(row, fft.Rows), Signed(column, fft.Width));
    }

    /// <summary>Whether some patch is as good as free of holes and of lamps.</summary>
    public bool HasSoundPatch(Observation observed) =>
        patches.Corners.Any(corner => Damage(patches.FlawsIn(observed, corner)) <= SoundDamage);

    /// <summary>The mean power at each frequency, and the noise variance of the typical patch.</summary>
    [MethodImpl(Simd.Hot)]
    public (double[] Mean, double Noise) Of(Observation observed, int component)
    {
        using Arena arena = Arena.Borrow();
        FloatBuffer plane = arena.Floats(grid.Fft.PlaneLength);
        var mean = new double[Transfer.Length];
        var powers = new double[Transfer.Length];
        List<double> levels = [];
        (int[] Corner, double Known)[] chosen = Soundest(observed);
        foreach ((int[] corner, double known) in chosen)
        {
            patches.Cut(observed, component, corner, grid.Fft, plane.Span);
            grid.Fft.RunLeadingAxes(plane, inverse: false);
            grid.Fft.Filter(plane, plane, inputs: 1, outputs: 0, (block, values, _) => Powers(block, values, powers));
            for (int at = 0; at < powers.Length; at++)
            {
                mean[at] += powers[at] / known / chosen.Length;
            }

            double level = 0;
            foreach (int at in quiet)
            {
                level += powers[at] / quiet.Length;
            }

            levels.Add(level / known);
        }

        // The median passes over patches with strong edges. Clipped or masked patches have no noise, and are left out.
        double[] live = [.. levels.Where(level => level > SilentPower).Order()];
        return (mean, live.Length == 0 ? 0 : live[live.Length / 2]);
    }

    // The Hann window blends each frequency's power with its neighbours' as 1:4:1.
    private static double[] Blended(double[] gains, int stride, int length)
    {
        Cancellation.Check();
        var blended = new double[gains.Length];
        for (int at = 0; at < gains.Length; at++)
        {
            int index = at / stride % length;
            int before = index > 0 ? at - stride : at;
            int after = index < length - 1 ? at + stride : at;
            blended[at] = ((4 * gains[at]) + gains[before] + gains[after]) / 6;
        }

        return blended;
    }

    private static double Damage((double Missing, double Glare) shares) => shares.Missing + (DamagePerGlare * shares.Glare);

    // A stand-in has no noise, and the rim of a clipped lamp has detail that no blur let through.
    private (int[] Corner, double Known)[] Soundest(Observation observed)
    {
        var all = patches.Corners.Select(corner => (Corner: corner, Flaws: patches.FlawsIn(observed, corner))).ToArray();
        double[] damages = [.. all.Select(patch => Damage(patch.Flaws)).Order()];
        double most = Math.Max(SoundDamage, Math.Min(damages[damages.Length / 4], damages[0] + MostFurtherDamage));
        var chosen = all.Where(patch => Damage(patch.Flaws) <= most);
        return [.. chosen.Select(patch => (patch.Corner, 1 - Math.Min(patch.Flaws.Missing, MostMissing)))];
    }

    private double[] RoughnessOfGrid()
    {
        GridFft fft = grid.Fft;
        var roughness = new double[fft.Lines * fft.Width];
        for (int at = 0; at < roughness.Length; at++)
        {
            (int line, int position) = Math.DivRem(at, fft.Width);
            (int block, int lane) = Math.DivRem(line, fft.Lanes);
            roughness[at] = (double)grid.LaneRoughness(block)[lane] + grid.Roughness[position];
        }

        return roughness;
    }

    private double[] TransferOfBlur()
    {
        GridFft fft = grid.Fft;
        var gains = new double[fft.Lines * fft.Width];
        for (int block = 0; block < fft.Blocks; block++)
        {
            Powers(block, grid.Response(block), gains);
        }

        gains = Blended(gains, 1, fft.Width);
        gains = Blended(gains, fft.Width, fft.Rows);
        gains = Blended(gains, fft.Width * fft.Rows, (fft.Layers / 2) + 1);

        // |∇|² at one and a half cycles a patch.
        double lowest = Math.Min(1, Math.Pow(3 * Math.PI / patches.Size.Max(), 2));
        return [.. gains.Zip(Roughness, (gain, roughness) => roughness >= lowest ? gain / roughness : -1)];
    }

    [MethodImpl(Simd.Hot)]
    private void Powers(int block, ReadOnlySpan<float> values, double[] powers)
    {
        int lanes = grid.Fft.Lanes;
        int width = grid.Fft.Width;
        int firstLine = block * lanes;
        int usedLanes = Math.Min(lanes, grid.Fft.Lines - firstLine);
        for (int lane = 0; lane < usedLanes; lane++)
        {
            for (int position = 0; position < width; position++)
            {
                double real = values[(2 * lanes * position) + lane];
                double imaginary = values[(2 * lanes * position) + lanes + lane];
                powers[((firstLine + lane) * width) + position] = (real * real) + (imaginary * imaginary);
            }
        }
    }
}
