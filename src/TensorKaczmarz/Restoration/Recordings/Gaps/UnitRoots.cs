using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Least squares finds a pull towards the mean even in a random walk, and a long gap then sags towards it. This frees the
/// level of whatever wanders, by Doan, Litterman and Sims's prior on the sum of the coefficients, unless the data object.
/// </summary>
internal static class UnitRoots
{
    // A free level has so many times the variance that was seen, which weakens the pull as many times.
    private const double Freedom = 100;

    // Twice the log-likelihood that a true random walk loses once in a hundred times, as in Dickey and Fuller's test.
    private const double ChanceLoss = 11;
    private const double ChanceLossPerChannel = 2;

    // These only save time, since each channel that is tried costs a factorisation.
    private const double LeastPersistence = 0.8;
    private const int MostTried = 12;

    // What is left of a channel that others explain exactly is round-off.
    private const double LeastVariance = 1e-6;

    /// <summary>The autoregression with every level free that may be, or null if none may.</summary>
    /// <param name="moments">Of the rows.</param>
    /// <param name="pulled">What they imply.</param>
    /// <param name="ridge">See <see cref="TermMoments.Solve"/>.</param>
    /// <param name="rows">How many rows of real data the moments are worth.</param>
    public static Autoregression? Free(TermMoments moments, Autoregression pulled, double ridge, int rows)
    {
        int channels = pulled.Channels;
        IEnumerable<int> tried = Enumerable
            .Range(0, channels)
            .Where(channel => moments.Persistence(channel) > LeastPersistence)
            .OrderByDescending(moments.Persistence)
            .Take(MostTried);

        Autoregression? free = null;
        var levels = new Excerpt(channels, channels);
        foreach (int channel in tried)
        {
            // Channels that follow this one wander with it. What is already free is left out, as in a Cholesky factorisation.
            double Rest(int other) => moments.ChannelCovariance(channel, other, ridge) - (levels[channel, other] / Freedom);
            double[] shared = [.. Enumerable.Range(0, channels).Select(Rest)];
            if (shared[channel] < LeastVariance)
            {
                continue;
            }

            Excerpt wider = levels.Copy();
            for (int other = 0; other < channels; other++)
            {
                Entrywise.Add(wider.Row(other), shared, Freedom * shared[other] / shared[channel]);
            }

            Autoregression model = moments.Solve(ridge, wider);
            double loss = 2.0 * rows * ((free ?? pulled).Longest.LogDeterminant - model.Longest.LogDeterminant);
            if (loss < ChanceLoss + (ChanceLossPerChannel * channels))
            {
                free = model;
                levels = wider;
            }
        }

        return free;
    }
}
