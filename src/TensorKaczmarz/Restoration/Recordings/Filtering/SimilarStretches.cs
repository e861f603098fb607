using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Lets what repeats, as heartbeats do, average out the noise that a filter has left. A group P of similar stretches becomes Θ·P,
/// where Θ minimises ‖Θ·P − P‖² + λ‖Θ‖² and its rows sum to one. What that removes is put through Θ again and given back, since
/// one ridge also takes a few percent of what differs plainly, such as a foetus's beat among its mother's.
/// A stretch that is like no other stays as it is.
/// </summary>
/// <param name="length">The rows in a stretch.</param>
/// <param name="variance">Of the noise that is left in each cell.</param>
internal sealed class SimilarStretches(int length, double variance)
{
    // λ, over the energy of a stretch's noise. It was chosen on MIT-BIH record 100, two EEGs and generated signals.
    private const double RidgeOverNoise = 6;

    // A group whose members differ by so much more than the noise has nothing to gain.
    private const double MostAmplification = 1e10;

    // The ends of a stretch count for little, but for something.
    private const double LeastWeight = 0.05;

    private static readonly RankCutoff NoCutoff = new(0, () => 0);

    private readonly double[] taper = [.. Hann.Of(length).Select(weight => weight + LeastWeight)];

    /// <summary>Adds what is found in the given rows of a signal, which is padded by at least a stretch, to its noise.</summary>
    public void AddNoise(Excerpt signal, int padding, int firstRow, int endRow, Excerpt noise)
    {
        Excerpt detail = WithoutBaseline(signal);
        var sums = new Excerpt(signal.Rows, signal.Channels);
        var weights = new double[signal.Rows];
        foreach (List<int> group in new StretchMatcher(detail, length, padding).Groups(firstRow, endRow))
        {
            Shrink(detail, group, sums, weights);
        }

        for (int row = firstRow; row < endRow; row++)
        {
            noise.Matrix.Column(row).Add(sums.Matrix.Column(row), weights[row] > 0 ? 1 / weights[row] : 0);
        }
    }

    // Stretches that ride on different baselines are still alike. Three running means make a smooth one.
    private Excerpt WithoutBaseline(Excerpt signal)
    {
        Excerpt detail = signal.Copy();
        detail.Matrix.Add(RunningMean(RunningMean(RunningMean(signal))).Matrix, -1);
        return detail;
    }

    private Excerpt RunningMean(Excerpt signal)
    {
        int reach = length / 4;
        var means = new Excerpt(signal.Rows, signal.Channels);
        var sums = new double[signal.Channels];
        for (int row = -reach; row < signal.Rows; row++)
        {
            for (int channel = 0; channel < sums.Length; channel++)
            {
                sums[channel] += row + reach < signal.Rows ? signal[row + reach, channel] : 0;
                sums[channel] -= row > reach ? signal[row - reach - 1, channel] : 0;
                means[Math.Max(0, row), channel] = sums[channel] / ((2 * reach) + 1);
            }
        }

        return means;
    }

    private void Shrink(Excerpt detail, List<int> group, Excerpt sums, double[] weights)
    {
        using Arena arena = Arena.Borrow();
        MatrixView stretches = Centered(detail, group, arena);
        double ridge = RidgeOverNoise * variance * stretches.Rows;

        // I − Θ = (P·Pᵀ/λ + I)⁻², for P less its mean
        MatrixView gram = Cholesky.Allocate(group.Count, complex: false, arena);
        arena.Identity(group.Count, group.Count, complex: false).CopyTo(gram);
        Gemm.Add(stretches.Transposed, stretches, gram, 1 / ridge);
        if (!Cholesky.TryFactor(gram, NoCutoff, MostAmplification, out Cholesky factor))
        {
            return;
        }

        MatrixView once = factor.Solve(arena.Identity(group.Count, group.Count, complex: false), arena);
        MatrixView shares = arena.Copy(factor.Solve(once, arena));
        MatrixView found = arena.Matrix(stretches.Rows, group.Count, complex: false);
        Gemm.Multiply(stretches, shares, found);
        for (int member = 0; member < group.Count; member++)
        {
            // An estimate counts by the inverse of the noise that it keeps: the squared norm of its row of Θ.
            double kept = shares.Column(member).SquaredNorm() - (2 * shares.Real(member, member)) + 1 + (1.0 / group.Count);
            Accumulate(found.Data.AsSpan(found.IndexOf(0, member), found.Rows), 1 / kept, group[member], sums, weights);
        }
    }

    private MatrixView Centered(Excerpt detail, List<int> group, Arena arena)
    {
        int size = length * detail.Channels;
        MatrixView Stretch(int start) => new(detail.Values, start * detail.Channels, size, 1, 1, size);

        MatrixView mean = arena.Zeros(size, 1, complex: false);
        group.ForEach(start => mean.Add(Stretch(start), 1.0 / group.Count));
        MatrixView stretches = arena.Matrix(size, group.Count, complex: false);
        for (int member = 0; member < group.Count; member++)
        {
            Stretch(group[member]).CopyTo(stretches.Column(member));
            stretches.Column(member).Add(mean, -1);
        }

        return stretches;
    }

    private void Accumulate(ReadOnlySpan<double> found, double weight, int start, Excerpt sums, double[] weights)
    {
        int channels = sums.Channels;
        Span<double> target = sums.Values.AsSpan(start * channels, found.Length);
        for (int t = 0; t < length; t++)
        {
            double tapered = weight * taper[t];
            weights[start + t] += tapered;
            for (int at = t * channels; at < (t + 1) * channels; at++)
            {
                target[at] += tapered * found[at];
            }
        }
    }
}
