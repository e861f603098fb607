using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Measures the white noise of each channel. At each frequency, what the other channels cannot predict of a channel is its noise
/// and some of its signal. The floor of that over the frequencies is taken for the noise.
/// </summary>
internal sealed class RecordingNoise
{
    /// <summary>A channel with fewer values than this shows no spectrum, and is left as it is.</summary>
    public const int FewestValues = 16;

    /// <summary>Nor does one whose rows weigh less than this together.</summary>
    public const int ShortestWindow = 8;

    private const int LongestWindow = 64;

    // Added to the diagonal, in proportion, so that spectra without any noise can be inverted.
    private const double Loading = 1e-12;

    public RecordingNoise(RecordingSummary statistics)
    {
        LagSums pooled = statistics.Pooled();
        Rows = pooled.Rows;
        Spectra = new CrossSpectra(pooled.Products, pooled.Counts);
        Levels = new double[statistics.Channels];

        int[] live = statistics.Live;
        Derived = DerivedChannels.Find(statistics, live, Floors(statistics, live, givenOthers: false));
        Sources = [.. live.Except(Derived.Select(derived => derived.Channel))];
        foreach ((int channel, double floor) in Sources.Zip(Floors(statistics, Sources, givenOthers: true)))
        {
            Levels[channel] = Math.Sqrt(floor) * statistics.Units[channel];
        }

        foreach ((int channel, double[] weights) in Derived)
        {
            Levels[channel] = weights.Zip(Levels, (weight, level) => weight * level).Aggregate(0.0, double.Hypot);
        }
    }

    /// <summary>The rows that the spectra come from.</summary>
    public long Rows { get; }

    public CrossSpectra Spectra { get; }

    /// <summary>The deviation in each channel, in the data's units.</summary>
    public double[] Levels { get; }

    /// <summary>The channels that vary, and have noise of their own.</summary>
    public int[] Sources { get; }

    public List<DerivedChannel> Derived { get; }

    private double[] Floors(RecordingSummary statistics, int[] channels, bool givenOthers)
    {
        if (channels.Length == 0)
        {
            return [];
        }

        int window = Math.Min(LongestWindow, statistics.Lags);
        int framesWanted = Math.Max(ShortestWindow, givenOthers ? 2 * channels.Length : 0);
        while (window > ShortestWindow && Spectra.Frames(channels, window) < framesWanted)
        {
            window /= 2;
        }

        // Each channel that helps to predict another uses up one frame.
        double frames = Spectra.Frames(channels, window);
        int helpers = givenOthers && frames >= framesWanted ? channels.Length - 1 : 0;
        Slices spectra = Spectra.Of(channels, [.. channels.Select(_ => 1.0)], window);
        double[][] powers = [.. Enumerable.Range(1, spectra.Bins - 2).Select(bin => Powers(spectra[bin], helpers > 0))];

        double FloorOf(int channel, int place)
        {
            double floor = SpectralFloor.Of([.. powers.Select(power => power[place])], 1 / Math.Sqrt(frames - helpers));
            return statistics.Quiet[channel].NoiseVariance(floor * frames / (frames - helpers), statistics.Units[channel]);
        }

        return [.. channels.Select(FloorOf)];
    }

    // Given the others, a channel's power is 1/(S⁻¹)_cc. Where S cannot be inverted, there is no noise to be seen.
    private static double[] Powers(MatrixView spectrum, bool givenOthers)
    {
        int size = spectrum.Rows;
        if (!givenOthers)
        {
            return [.. Enumerable.Range(0, size).Select(channel => spectrum.Real(channel, channel))];
        }

        using Arena arena = Arena.Borrow();
        MatrixView loaded = Cholesky.Allocate(size, complex: true, arena);
        spectrum.CopyTo(loaded);
        for (int channel = 0; channel < size; channel++)
        {
            loaded.Real(channel, channel) *= 1 + Loading;
        }

        if (!Cholesky.TryFactor(loaded, new RankCutoff(0, () => 0), double.MaxValue, out Cholesky factor))
        {
            return new double[size];
        }

        MatrixView inverse = factor.Solve(arena.Identity(size, size, complex: true), arena);
        return [.. Enumerable.Range(0, size).Select(channel => 1 / inverse.Real(channel, channel))];
    }
}
