namespace TensorKaczmarz.Restoration;

/// <summary>The shapes of a recording's gaps, in which known cells are hidden to see how well they come back.</summary>
internal sealed class GapShapes
{
    private const double HiddenShare = 0.1;
    private const int PlacesTried = 32;

    // Channels that are missing for the same few rows are so by chance, unless all are.
    private const int ShortestSharedGap = 4;

    // Gaps that are longer, like a dead sensor's, are tried in pieces, so that each channel is tried in several places.
    private const int FewestPieces = 3;

    // A recording without gaps is tried with these lengths, each of which hides as many cells in all.
    private static readonly int[] UsualLengths = [.. Enumerable.Repeat(1, 64), .. Enumerable.Repeat(8, 8), 64];

    private readonly List<(int Length, int[] Channels)>[] byChannel;
    private readonly int[] lengths;

    public GapShapes(IReadOnlyList<Excerpt> stretches)
    {
        int channels = stretches[0].Channels;
        byChannel = [.. Enumerable.Range(0, channels).Select(_ => new List<(int, int[])>())];
        foreach (Excerpt stretch in stretches)
        {
            IEnumerable<IGrouping<(int Start, int End), int>> alike =
                from channel in Enumerable.Range(0, channels)
                from gap in Series.Gaps(stretch.Channel(channel))
                group channel by gap;
            foreach (IGrouping<(int Start, int End), int> gap in alike)
            {
                int length = gap.Key.End - gap.Key.Start;
                int[] members = [.. gap];
                bool isShared = length >= ShortestSharedGap || members.Length == channels;
                Array.ForEach(members, channel => byChannel[channel].Add((length, isShared ? members : [channel])));
            }
        }

        lengths = [.. byChannel.SelectMany(gaps => gaps).Select(gap => gap.Length)];
        lengths = lengths.Length > 0 ? lengths : UsualLengths;
    }

    /// <summary>The rows in the longest gap that has been made.</summary>
    public int LongestHidden { get; private set; }

    /// <summary>Copies of some stretches with about a tenth of each channel's values hidden.</summary>
    public Excerpt[] Hide(Excerpt[] stretches, int seed)
    {
        var random = new Random(seed);
        Excerpt[] masked = [.. stretches.Select(stretch => stretch.Copy())];
        bool[][] isHidden = [.. stretches.Select(stretch => new bool[stretch.Rows])];
        int[] stretchOfRow = [.. stretches.SelectMany((stretch, at) => Enumerable.Repeat(at, stretch.Rows))];
        int[] left = [.. byChannel.Select((_, c) => stretches.Sum(stretch => stretch.Channel(c).Count(double.IsFinite)))];
        int[] kept = [.. left.Select(count => Math.Max(2, (int)((1 - HiddenShare) * count)))];
        int longest = Math.Max(2, (int)(HiddenShare * stretchOfRow.Length / FewestPieces));
        for (int channel = 0; channel < byChannel.Length; channel++)
        {
            for (int attempt = 0; left[channel] > kept[channel] && attempt < stretchOfRow.Length; attempt++)
            {
                (int length, int[] members) = Pick(channel, random);
                int chosen = stretchOfRow[random.Next(stretchOfRow.Length)];
                Excerpt stretch = masked[chosen];
                length = Math.Min(length, Math.Clamp(stretch.Rows / 2, 1, longest));
                int start = Place(stretch, isHidden[chosen], channel, length, random);
                LongestHidden = Math.Max(LongestHidden, length);
                foreach (int member in members)
                {
                    // A channel with few values must not lose them all to the gaps of others.
                    for (int row = start; row < start + length && 2 * left[member] > kept[member] + 2; row++)
                    {
                        left[member] -= double.IsNaN(stretch[row, member]) ? 0 : 1;
                        stretch[row, member] = double.NaN;
                    }
                }
            }
        }

        return masked;
    }

    // Between known cells if it can be, or it would join real gaps and be longer than they are. And clear of the rows that
    // are hidden in other channels, or more would be missing at once than really are.
    private static int Place(Excerpt stretch, bool[] isHidden, int channel, int length, Random random)
    {
        bool IsGap(int row) => row >= 0 && row < stretch.Rows && double.IsNaN(stretch[row, channel]);
        int Faults(int start) =>
            (IsGap(start - 1) || IsGap(start + length) ? 2 : 0) + (isHidden.AsSpan(start, length).Contains(true) ? 1 : 0);

        int best = random.Next(stretch.Rows - length + 1);
        for (int attempt = 0; attempt < PlacesTried && Faults(best) > 0; attempt++)
        {
            int start = random.Next(stretch.Rows - length + 1);
            best = Faults(start) < Faults(best) ? start : best;
        }

        isHidden.AsSpan(best, length).Fill(true);
        return best;
    }

    private (int Length, int[] Channels) Pick(int channel, Random random)
    {
        List<(int Length, int[] Channels)> own = byChannel[channel];
        return own.Count > 0 ? own[random.Next(own.Count)] : (lengths[random.Next(lengths.Length)], [channel]);
    }
}
