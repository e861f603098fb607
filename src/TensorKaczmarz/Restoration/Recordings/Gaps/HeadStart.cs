using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// A first guess at a channel that is mostly missing, as one of a slower rate is, by regression on the others. From straight
/// lines, each round of fitting would learn only as much of that relation as the share that is known.
/// </summary>
internal static class HeadStart
{
    private const double MostKnownShare = 0.4;
    private const int FewestValuesPerChannel = 4;
    private const double Ridge = 1e-4;

    /// <summary>Improves the guesses, which have no gaps. Returns whether any channel called for it.</summary>
    public static bool TryImprove(Excerpt[] known, Excerpt[] guesses)
    {
        int channels = known[0].Channels;
        int[] counts = [.. Enumerable.Range(0, channels).Select(c => known.Sum(x => x.Channel(c).Count(double.IsFinite)))];
        int[] sparse = [.. Enumerable.Range(0, channels).Where(channel => counts[channel] < MostKnownShare * counts.Max())];
        int[] others = [.. Enumerable.Range(0, channels).Except(sparse)];
        int[] improved = Array.FindAll(sparse, channel => counts[channel] >= FewestValuesPerChannel * channels);
        Array.ForEach(improved, channel => Improve(known, guesses, channel, others));
        return improved.Length > 0;
    }

    private static void Improve(Excerpt[] known, Excerpt[] guesses, int channel, int[] others)
    {
        double[] Regressors(Excerpt x, int row) => [1, .. others.Select(other => x[row, other])];

        var products = new Excerpt(others.Length + 1, others.Length + 1);
        var weights = new double[products.Rows];
        foreach ((Excerpt given, Excerpt guess) in known.Zip(guesses))
        {
            foreach (int row in Enumerable.Range(0, given.Rows).Where(row => !double.IsNaN(given[row, channel])))
            {
                double[] regressors = Regressors(guess, row);
                Entrywise.Add(weights, regressors, given[row, channel]);
                for (int at = 0; at < regressors.Length; at++)
                {
                    Entrywise.Add(products.Row(at), regressors, regressors[at]);
                }
            }
        }

        using Arena arena = Arena.Borrow();
        double ridge = Ridge * products[0, 0];
        SkylineMatrix.Factored(weights.Length, (i, j) => products[i, j] + (i == j ? ridge : 0), arena).Solve(weights);

        // What the regression leaves is bridged by lines, so the known cells keep their values.
        foreach ((Excerpt given, Excerpt guess) in known.Zip(guesses))
        {
            double[] fitted = [.. Enumerable.Range(0, given.Rows).Select(row => Entrywise.Dot(weights, Regressors(guess, row)))];
            double[] rest = StraightLines.Through([.. given.Channel(channel).Zip(fitted, (value, fit) => value - fit)], 0);
            Entrywise.Add(rest, fitted, 1);
            guess.SetChannel(channel, rest);
        }
    }
}
