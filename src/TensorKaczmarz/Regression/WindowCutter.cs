using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>Cuts a recording into overlapping examples as its rows arrive.</summary>
internal sealed class WindowCutter(int channels, int window)
{
    // How many windows cover each row. More blend more smoothly, and cost in proportion.
    private const int Overlap = 4;

    // [channel, sample]. New rows go in behind the window, which moves up once a hop of them has gathered.
    private readonly double[] samples = new double[checked(channels * window)];
    private readonly int hop = Hop(window);
    private long rows;
    private long lastMissing = -1;
    private int filled;

    /// <summary>The windows that were left out because they held a missing value.</summary>
    public long Skipped { get; private set; }

    /// <summary>The rows from one window's start to the next.</summary>
    public static int Hop(int window) => Math.Max(1, window / Overlap);

    /// <summary>Takes one time step. Returns the [channel, sample] example that it completes, or nothing.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<double> Add(ReadOnlySpan<double> row, bool missing)
    {
        if (filled == window)
        {
            samples.AsSpan(hop).CopyTo(samples);
            filled -= hop;
        }

        for (int channel = 0; channel < channels; channel++)
        {
            samples[(channel * window) + filled] = row[channel];
        }

        if (missing)
        {
            lastMissing = rows;
        }

        rows++;
        filled++;
        if (filled < window)
        {
            return [];
        }

        long windowStart = rows - window;
        if (lastMissing >= windowStart)
        {
            Skipped++;
            return [];
        }

        return samples;
    }
}
