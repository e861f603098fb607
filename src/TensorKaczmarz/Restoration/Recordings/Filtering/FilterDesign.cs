using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Makes a filter from a recording's spectra, by shrinking their eigenvalues at each frequency.</summary>
internal static class FilterDesign
{
    // The longest window fits so many times into the recording, and once for each channel where that leaves it this long.
    private const int FewestWindows = 6;
    private const int ShortestForManyChannels = 16;

    // Each further window is a quarter of the one before.
    private const int WindowRatio = 4;

    /// <param name="statistics">Of the noisy recording.</param>
    /// <param name="measured">What they show.</param>
    /// <param name="noise">The noise to remove, given or measured.</param>
    /// <param name="strength">Multiplies its deviation.</param>
    public static RecordingFilter For(RecordingSummary statistics, RecordingNoise measured, NoiseModel noise, double strength)
    {
        double[] levels = [.. noise.LevelsFor(statistics.Channels).Select(level => strength * level)];
        int[] channels = [.. measured.Sources.Where(channel => IsResolved(levels[channel] / statistics.Units[channel]))];
        if (channels.Length == 0)
        {
            return new RecordingFilter([], [], [], []);
        }

        double[] scales = [.. channels.Select(channel => levels[channel] / statistics.Units[channel])];
        List<SpectralBasis> bases = [];
        int longest = LongestWindow(measured.Rows, statistics.Lags, channels.Length);
        for (int window = longest; window >= SpectralBasis.ShortestWindow; window /= WindowRatio)
        {
            double crowding = channels.Length / measured.Spectra.Frames(channels, window);
            bases.Add(BasisOf(measured.Spectra.Of(channels, scales, window), crowding, noise.Spectrum));
        }

        return new RecordingFilter(channels, [.. channels.Select(channel => levels[channel])], [.. bases], [.. measured.Derived]);
    }

    // Noise below the round-off of a channel's steps is none.
    private static bool IsResolved(double levelInUnits) => levelInUnits is > Precision.Epsilon and < double.PositiveInfinity;

    private static int LongestWindow(long rows, int lags, int channels)
    {
        long byChannels = Math.Max(ShortestForManyChannels, rows / channels);
        long most = Math.Min(rows / FewestWindows, byChannels);
        return 1 << (int)long.Log2(Math.Clamp(most, SpectralBasis.ShortestWindow, lags));
    }

    private static SpectralBasis BasisOf(Slices spectra, double crowding, IReadOnlyList<double> octaves)
    {
        int size = spectra.Rows;
        double[] noisePowers = [.. Enumerable.Range(0, spectra.Bins).Select(bin => NoisePower(octaves, bin, spectra.Length))];
        var basis = new SpectralBasis(new Slices(size, size, spectra.Length), new double[spectra.Bins * size], noisePowers);
        Workers.For(spectra.Bins, 100.0 * size * spectra.Values.Length, (spectra, basis, crowding), static (job, bin) =>
            Decompose(job.spectra[bin], job.basis, bin, job.crowding)
        );
        return basis;
    }

    private static void Decompose(MatrixView measured, SpectralBasis basis, int bin, double crowding)
    {
        // The rotations read whole vectors, for which an arena leaves room.
        using Arena arena = Arena.Borrow();
        MatrixView spectrum = arena.Copy(measured);
        MatrixView axes = arena.Identity(basis.Channels, basis.Channels, measured.IsComplex);

        // S + I has the axes of S, and no small singular values to slow the rotations.
        for (int channel = 0; channel < basis.Channels; channel++)
        {
            spectrum.Real(channel, channel) += 1;
        }

        Span<double> values = basis.NoiseShares.AsSpan(bin * basis.Channels, basis.Channels);
        JacobiSvd.Orthogonalize(spectrum, axes, values);
        axes.CopyTo(basis.Axes[bin]);
        foreach (ref double value in values)
        {
            value = NoiseShare((value - 1) / basis.NoisePowers[bin], crowding);
        }
    }

    // Gavish and Donoho's shrinkage, for γ channels a frame. It tends to Wiener's 1/λ as the frames grow many.
    private static double NoiseShare(double eigenvalue, double gamma)
    {
        if (eigenvalue <= Math.Pow(1 + Math.Sqrt(gamma), 2))
        {
            return 1;
        }

        // 1 − √((λ − γ − 1)² − 4γ)/λ, in a form that keeps its digits for a large λ.
        double lost = ((2 * (1 + gamma)) - (Math.Pow(1 - gamma, 2) / eigenvalue)) / eigenvalue;
        return lost / (1 + Math.Sqrt(Math.Max(0, 1 - lost)));
    }

    private static double NoisePower(IReadOnlyList<double> octaves, int bin, int window)
    {
        if (octaves.Count == 0)
        {
            return 1;
        }

        int octave = int.Log2(window / 2 / Math.Max(1, bin));
        return Math.Max(Precision.Epsilon, Math.Pow(octaves[Math.Min(octave, octaves.Count - 1)], 2));
    }
}
