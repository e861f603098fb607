using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Finds, for stretches of a signal half a length apart, the others nearby that are most like each.</summary>
internal sealed class StretchMatcher
{
    public const int GroupSize = 16;

    // So many starts are searched for each stretch: 16 seconds of an ECG at 250 Hz.
    private const int Searched = 4096;

    private const int GroupsAtOnce = 15;

    // The members of a group start at least this part of their length apart, since closer ones share their noise.
    private const int SpacingsInLength = 8;

    private readonly double[][] channels;
    private readonly double[] energies;
    private readonly int length;
    private readonly int firstStart;
    private readonly int starts;

    // The product of each half stretch with the signal at each start.
    private readonly Excerpt products;

    /// <summary>Searches the rows that lie more than <paramref name="padding"/> from both ends.</summary>
    public StretchMatcher(Excerpt signal, int length, int padding)
    {
        this.length = length;
        firstStart = padding;
        starts = signal.Rows - (2 * padding) - length + 1;
        channels = [.. Enumerable.Range(0, signal.Channels).Select(channel => signal.Channel(channel))];
        products = new Excerpt(GroupsAtOnce + 1, Math.Min(Searched, starts) + Hop);
        double[] rowEnergies = [.. Enumerable.Range(0, signal.Rows).Select(row => signal.Matrix.Column(row).SquaredNorm())];
        energies = RunningSums(rowEnergies, length);
    }

    public int Hop => length / 2;

    /// <summary>The starts of each group's members, its own stretch first. Those stretches cover these rows twice.</summary>
    public IEnumerable<List<int>> Groups(int firstRow, int endRow)
    {
        int searched = Math.Min(Searched, starts);
        for (int first = firstRow - Hop; first < endRow; first += GroupsAtOnce * Hop)
        {
            Cancellation.Check();
            int count = Math.Min(GroupsAtOnce, Ceiling.Divide(endRow - first, Hop));
            int from = Math.Clamp(first + (((count * Hop) - searched) / 2), firstStart, firstStart + starts - searched);
            Correlate(first, count + 1, from);
            for (int group = 0; group < count; group++)
            {
                yield return Nearest(first + (group * Hop), group, from, searched);
            }
        }
    }

    private static double[] RunningSums(double[] values, int length)
    {
        var sums = new double[values.Length - length + 1];
        sums[0] = values.Take(length).Sum();
        for (int start = 1; start < sums.Length; start++)
        {
            sums[start] = sums[start - 1] + values[start + length - 1] - values[start - 1];
        }

        return sums;
    }

    private void Correlate(int first, int halves, int from)
    {
        MatrixView sums = products.Matrix.ColumnRange(0, halves);
        sums.Clear();
        foreach (double[] channel in channels)
        {
            var everyStart = new MatrixView(channel, from, sums.Rows, Hop, 1, 1);
            Gemm.Add(everyStart, new MatrixView(channel, first, Hop, halves, 1, Hop), sums);
        }
    }

    private List<int> Nearest(int own, int group, int from, int searched)
    {
        int spacing = length / SpacingsInLength;
        ReadOnlySpan<double> firstHalf = products.Row(group)[..searched];
        ReadOnlySpan<double> secondHalf = products.Row(group + 1).Slice(Hop, searched);
        ReadOnlySpan<double> energy = energies.AsSpan(from, searched);

        // Only the best start of each spacing can be chosen, which leaves few to rank.
        var candidates = new (int Start, double Distance)[Ceiling.Divide(searched, spacing)];
        for (int cell = 0; cell < candidates.Length; cell++)
        {
            int best = cell * spacing;
            double least = double.PositiveInfinity;
            for (int at = best; at < Math.Min(searched, (cell + 1) * spacing); at++)
            {
                // ‖a − b‖², less the ‖a‖² that all share
                double distance = energy[at] - (2 * (firstHalf[at] + secondHalf[at]));
                best = distance < least ? at : best;
                least = distance < least ? distance : least;
            }

            candidates[cell] = (from + best, least);
        }

        List<int> members = [own];
        var ranked = new PriorityQueue<int, double>(candidates);
        while (members.Count < GroupSize && ranked.TryDequeue(out int start, out _))
        {
            if (members.TrueForAll(member => Math.Abs(member - start) >= spacing))
            {
                members.Add(start);
            }
        }

        return members;
    }
}
