using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>The means and covariances of some lag terms and the channels, and the autoregression that they imply.</summary>
internal sealed class TermMoments
{
    // White noise of this variance is added to channels of variance 1, since exact dependence has no precision matrix.
    private const double Floor = 1e-11;

    private readonly LagTerm[] terms;
    private readonly int channels;
    private readonly Excerpt products;
    private readonly double[] sums;
    private double count;

    /// <param name="terms">Ordered by how far they reach.</param>
    /// <param name="channels">The values in a row.</param>
    public TermMoments(LagTerm[] terms, int channels)
    {
        this.terms = terms;
        this.channels = channels;
        sums = new double[terms.Length + channels];
        products = new Excerpt(sums.Length, sums.Length);
    }

    /// <summary>Adds each row of a stretch without gaps that has enough past.</summary>
    public void Add(Excerpt x)
    {
        for (int row = terms[^1].Farthest; row < x.Rows; row += LagTerm.RowsAtOnce)
        {
            Cancellation.Check();
            using Arena arena = Arena.Borrow();
            MatrixView regressors = LagTerm.Regressors(terms, x, row, Math.Min(LagTerm.RowsAtOnce, x.Rows - row), arena);
            Gemm.SubtractLower(regressors, regressors.Transposed, products.Matrix);
            for (int at = 0; at < sums.Length; at++)
            {
                foreach (double value in regressors.Data.AsSpan(regressors.IndexOf(at, 0), regressors.Columns))
                {
                    sums[at] += value;
                }
            }

            count += regressors.Columns;
        }
    }

    /// <summary>
    /// Least squares at every order, from one factorisation. The ridge adds to each channel that share of independent noise
    /// with the channel's own spectrum. So it draws towards separate channels rather than towards zero, and has no unit.
    /// </summary>
    /// <param name="ridge">That share.</param>
    /// <param name="levels">Channels × channels: the covariance of a level that is added to all the rows alike, if any.</param>
    public Autoregression Solve(double ridge, Excerpt? levels = null)
    {
        double Entry(int i, int j) => Covariance(i, j, ridge) + (levels?[ChannelOf(i), ChannelOf(j)] ?? 0);

        using Arena arena = Arena.Borrow();
        var factor = SkylineMatrix.Factored(sums.Length, Entry, arena);
        List<int> counts = [0];
        for (int reach = 1; counts[^1] < terms.Length; reach *= 2)
        {
            counts.Add(terms.Count(term => term.Farthest <= reach));
        }

        return new Autoregression([.. counts.Distinct().Select(used => OrderOf(factor, used))]);
    }

    /// <summary>Of two channels in one row.</summary>
    public double ChannelCovariance(int one, int other, double ridge) =>
        Covariance(terms.Length + Math.Max(one, other), terms.Length + Math.Min(one, other), ridge);

    /// <summary>About the correlation of a channel with its last value.</summary>
    public double Persistence(int channel) =>
        Covariance(terms.Length + channel, Array.IndexOf(terms, new LagTerm(channel, 1, 1)), ridge: 0)
        / ChannelCovariance(channel, channel, ridge: 0);

    private double Covariance(int i, int j, double ridge)
    {
        // The products were gathered by subtraction.
        double covariance = (-products.Matrix.Real(i, j) - (sums[i] * sums[j] / count)) / count;
        return (ChannelOf(i) == ChannelOf(j) ? covariance : covariance / (1 + ridge)) + (i == j ? Floor : 0);
    }

    private int ChannelOf(int at) => at < terms.Length ? terms[at].Channel : at - terms.Length;

    private Whitener OrderOf(SkylineMatrix factor, int used)
    {
        // What the first terms leave of the channels is S = Σ L_ik·L_jk over the other columns.
        double Unexplained(int i, int j)
        {
            Span<double> shorter = factor.Row(terms.Length + j)[used..];
            return Entrywise.Dot(factor.Row(terms.Length + i).Slice(used, shorter.Length), shorter);
        }

        // W = S^(−1/2)·[−B, I], where B = L_xu·L_uu⁻¹
        var weights = new Excerpt(used + channels, channels);
        for (int channel = 0; channel < channels; channel++)
        {
            double[] coefficients = [.. factor.Row(terms.Length + channel)[..used]];
            factor.DivideByUpper(coefficients);
            weights.SetChannel(channel, Array.ConvertAll(coefficients, value => -value));
            weights[used + channel, channel] = 1;
        }

        using Arena arena = Arena.Borrow();
        var root = SkylineMatrix.Factored(channels, Unexplained, arena);
        var bias = new double[channels];
        for (int at = 0; at < weights.Rows; at++)
        {
            root.DivideByLower(weights.Row(at));
            Entrywise.Add(bias, weights.Row(at), -sums[at < used ? at : at - used + terms.Length] / count);
        }

        return new Whitener(terms[..used], weights, bias);
    }
}
