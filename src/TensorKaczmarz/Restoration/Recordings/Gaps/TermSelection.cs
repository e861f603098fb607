using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Picks an autoregression's terms one at a time, while they raise the likelihood by more than chance would. A channel that
/// follows another by fifty rows thus costs one term, and not fifty for every channel.
/// </summary>
internal sealed class TermSelection
{
    private const int MostSingleLags = 128;
    private const int MostTerms = 384;
    private const int FewestRowsPerTerm = 6;

    // This share of a stretch is faded at either end, since a cut edge would drown its weak frequencies.
    private const double FadedShare = 0.1;

    // As in TermMoments, but above the round-off of the transforms.
    private const double Floor = 1e-10;

    private readonly Slices lags;
    private readonly LagTerm[] pool;
    private readonly int channels;

    private TermSelection(IEnumerable<Excerpt> stretches, int channels, int reach)
    {
        this.channels = channels;
        var covariance = new LaggedCovariance(channels, (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)reach + 1));
        foreach (Excerpt stretch in stretches)
        {
            covariance.Add(Faded(stretch));
        }

        lags = covariance.ToLags();
        pool = [.. from span in Spans(reach) from c in Enumerable.Range(0, channels) select new LagTerm(c, span.From, span.To)];
    }

    /// <summary>Each channel's last value and whichever other terms earn their place, ordered by how far they reach.</summary>
    /// <param name="stretches">They have no gaps.</param>
    /// <param name="reach">The greatest lag to consider.</param>
    /// <param name="rows">How many rows of real data the stretches are worth.</param>
    public static LagTerm[] Choose(IReadOnlyList<Excerpt> stretches, int reach, double rows)
    {
        List<LagTerm> chosen = new TermSelection(stretches, stretches[0].Channels, reach).Choose(rows);
        return [.. chosen.OrderBy(term => term.Farthest)];
    }

    // The present, each single lag, and means over spans that are half as wide as they are far.
    private static IEnumerable<(int From, int To)> Spans(int reach)
    {
        for (int lag = 0; lag <= Math.Min(reach, MostSingleLags); lag++)
        {
            yield return (lag, lag);
        }

        for (int width = 2; 2 * width < reach; width *= 2)
        {
            yield return ((2 * width) + 1, Math.Min(reach, 3 * width));
            if (3 * width < reach)
            {
                yield return ((3 * width) + 1, Math.Min(reach, 4 * width));
            }
        }
    }

    private static Excerpt Faded(Excerpt stretch)
    {
        Excerpt faded = stretch.Copy();
        int edge = (int)(FadedShare * stretch.Rows);
        for (int row = 0; row < edge; row++)
        {
            faded.Matrix.Column(row).Scale(Hann.At(row, 2 * edge));
            faded.Matrix.Column(stretch.Rows - 1 - row).Scale(Hann.At(row, 2 * edge));
        }

        return faded;
    }

    private List<LagTerm> Choose(double rows)
    {
        // A term f lowers log det of the innovations' covariance by log(var(f | chosen) / var(f | chosen, present)).
        double[] variances = [.. pool.Select(term => Covariance(term, term))];
        double floor = Floor * variances.Take(channels).Max();
        var givenChosen = new Remainders(variances, floor);
        var givenPresent = new Remainders(variances, floor);
        for (int channel = 0; channel < channels; channel++)
        {
            givenPresent.Remove(channel, CovariancesWith(channel));
        }

        // Akaike's price for a weight in each channel, or what the best of so many χ² variables reaches by chance.
        double surprise = Math.Log(pool.Length);
        double price = Math.Max(2 * channels, channels + Math.Sqrt(2 * channels * surprise) + surprise);
        double most = Math.Min(Math.Max(MostTerms, 4 * channels), rows / FewestRowsPerTerm);
        List<LagTerm> chosen = [];
        HashSet<int> open = [.. Enumerable.Range(channels, pool.Length - channels)];
        double Gain(int at) => Math.Log(givenChosen.Variances[at] / givenPresent.Variances[at]);
        while (chosen.Count < channels || (chosen.Count < most && open.Count > 0))
        {
            Cancellation.Check();
            bool isLastValue = chosen.Count < channels;
            int best = isLastValue ? channels + chosen.Count : open.MaxBy(Gain);
            if (!isLastValue && !((rows - chosen.Count - channels) * Gain(best) > price))
            {
                break;
            }

            double[] covariances = CovariancesWith(best);
            givenChosen.Remove(best, [.. covariances]);
            givenPresent.Remove(best, covariances);
            open.Remove(best);
            chosen.Add(pool[best]);
        }

        return chosen;
    }

    private double[] CovariancesWith(int at) => Array.ConvertAll(pool, term => Covariance(term, pool[at]));

    private double Covariance(LagTerm one, LagTerm other)
    {
        double sum = 0;
        for (int lag = other.Nearest - one.Farthest; lag <= other.Farthest - one.Nearest; lag++)
        {
            int pairs = Math.Min(one.Farthest, other.Farthest - lag) - Math.Max(one.Nearest, other.Nearest - lag) + 1;
            int place = lag >= 0 ? one.Channel + (other.Channel * channels) : other.Channel + (one.Channel * channels);
            sum += pairs * lags.Values[(Math.Abs(lag) * channels * channels) + place];
        }

        return sum / (one.Width * other.Width);
    }

    /// <summary>What is left of each term's variance as others are regressed out: a pivoted Cholesky factorisation.</summary>
    private sealed class Remainders(double[] variances, double floor)
    {
        private readonly List<double[]> columns = [];

        public double[] Variances { get; } = Array.ConvertAll(variances, variance => variance + floor);

        public void Remove(int pivot, double[] covariances)
        {
            foreach (double[] column in columns)
            {
                Entrywise.Add(covariances, column, -column[pivot]);
            }

            double root = Math.Sqrt(Variances[pivot]);
            for (int at = 0; at < covariances.Length; at++)
            {
                covariances[at] /= root;
                Variances[at] = Math.Max(floor, Variances[at] - (covariances[at] * covariances[at]));
            }

            columns.Add(covariances);
        }
    }
}
