using TensorKaczmarz.Algebra;

namespace TensorKaczmarz.Restoration;

/// <summary>The covariance of a recording's channels at each frequency, as frames under a Hann window would show it.</summary>
/// <param name="lags">From <see cref="LaggedCovariance.ToLags"/>.</param>
/// <param name="counts">The rows that each channel has added to them.</param>
internal sealed class CrossSpectra(Slices lags, double[] counts)
{
    // The squares of a Hann window's autocorrelation sum to this share of its length.
    private const double FrameWidth = 0.481;

    /// <summary>How many independent frames of a length the median one of these channels is worth.</summary>
    public double Frames(int[] channels, int window) =>
        Series.Median(channels.Select(channel => counts[channel])) / (FrameWidth * window);

    /// <summary>The spectra of some channels, each divided by a scale. White noise has its variance at every frequency.</summary>
    public Slices Of(int[] channels, double[] scales, int window)
    {
        double[] hann = Hann.Of(window);
        double energy = hann.Sum(weight => weight * weight);
        double[] factors = [.. channels.Select((channel, i) => 1 / (scales[i] * Math.Sqrt(counts[channel])))];
        var folded = new Slices(channels.Length, channels.Length, window);
        for (int lag = 0; lag < window; lag++)
        {
            double weight = hann.Skip(lag).Zip(hann, (a, b) => a * b).Sum() / energy;
            Fold(channels, factors, lag, lag == 0 ? weight / 2 : weight, folded);
        }

        var spectra = new Slices(channels.Length, channels.Length, window);
        new FourierPlan(window).Run(folded.Tubes, spectra.Tubes, inverse: false);
        return spectra;
    }

    // R[−τ] = R[τ]ᵀ, and it wraps round to the end of the window.
    private void Fold(int[] channels, double[] factors, int lag, double weight, Slices folded)
    {
        var sums = lags.Plane(lag);
        var ahead = folded.Plane(lag);
        var behind = folded.Plane((folded.Length - lag) % folded.Length);
        for (int j = 0; j < channels.Length; j++)
        {
            for (int i = 0; i < channels.Length; i++)
            {
                double term = weight * factors[i] * factors[j] * sums.Real(channels[i], channels[j]);
                ahead.Real(i, j) += term;
                behind.Real(j, i) += term;
            }
        }
    }
}
