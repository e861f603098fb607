namespace TensorKaczmarz.Restoration;

/// <summary>
/// Draws boxes like an array's gaps, to hide known entries under. Entries hidden singly would make a hole look as easy as a dead
/// pixel.
/// </summary>
internal sealed class GapBoxes
{
    private const int MostSampledGaps = 20_000;

    // Gaps cluster along an axis if a gap's neighbour is known this much less often than any entry is.
    private const double Clustering = 0.9;

    // Several boxes give a fairer error than one.
    private const int FewestBoxes = 6;

    // So many gaps show how wide the holes are.
    private const int Probes = 40;

    // Hiding ends after so many draws for each wanted entry, even if too few of them were known.
    private const int DrawsPerEntry = 400;

    private readonly GapGrid grid;
    private readonly int[] gaps;
    private readonly int[] clusteredAxes;

    private GapBoxes(GapGrid grid, int[] gaps)
    {
        this.grid = grid;
        this.gaps = gaps;
        IEnumerable<int> clustered = Enumerable.Range(0, grid.Rank).Where(Clusters);
        clusteredAxes = [.. clustered.OrderBy(KnownNeighbours)];
    }

    public static GapBoxes Like(GapGrid grid) => new(grid, SampleGaps(grid));

    /// <summary>Single entries, whatever the gaps are like.</summary>
    public static GapBoxes Scattered(GapGrid grid) => new(grid, []);

    /// <summary>The places of about so many known entries of <paramref name="target"/>, in ascending order.</summary>
    public int[] Hide(GapGrid target, int wanted)
    {
        var random = new Random(0);
        SortedSet<int> hidden = [];
        double knownShare = 1 - target.GapShare;
        int largest = (int)Math.Max(1, wanted / knownShare / FewestBoxes);
        double draws = Math.Min(int.MaxValue, (double)DrawsPerEntry * wanted / knownShare);
        for (int draw = 0; draw < draws && hidden.Count < wanted; draw++)
        {
            if (Draw(random, largest) is not { } sides)
            {
                continue;
            }

            sides = [.. sides.Zip(target.Lengths, Math.Min)];
            int[] start = [.. sides.Zip(target.Lengths, (side, length) => random.Next(length - side + 1))];
            hidden.UnionWith(new IndexBox(start, sides).Places(target.Strides).Where(place => !target.IsGap[place]));
        }

        return [.. hidden];
    }

    /// <summary>The share of the gaps that lie in holes twice as large as so many hidden entries could imitate.</summary>
    public double ShareBeyond(int hiddenCount)
    {
        double volume = 2 * Math.Max(1, hiddenCount / (1 - grid.GapShare) / FewestBoxes);
        IEnumerable<long> probed = Sampling.Spread(gaps.Length, Math.Min(gaps.Length, Probes));
        return probed.Select(gap => BoxAround(gaps[gap], volume).Volume >= volume ? 1.0 : 0).DefaultIfEmpty().Average();
    }

    private static int[] SampleGaps(GapGrid grid)
    {
        var random = new Random(0);
        double kept = (double)MostSampledGaps / grid.GapCount;
        List<int> sampled = [];
        for (int place = 0; place < grid.Count; place++)
        {
            if (grid.IsGap[place] && random.NextDouble() < kept)
            {
                sampled.Add(place);
            }
        }

        return [.. sampled];
    }

    private bool Clusters(int axis) => KnownNeighbours(axis) < Clustering * (1 - grid.GapShare);

    // The share of the gaps whose successor is known. The rim has none, so one gap in a corner counts as scattered.
    private double KnownNeighbours(int axis) =>
        gaps.Where(place => grid.IndexAlong(axis, place) + 1 < grid.Lengths[axis])
            .Select(place => grid.IsGap[place + grid.Strides[axis]] ? 0.0 : 1.0)
            .DefaultIfEmpty(1)
            .Average();

    // A random gap lies in a box in proportion to its volume V, and the box hides V entries. So one in V is kept.
    private int[]? Draw(Random random, int largest)
    {
        if (clusteredAxes is [])
        {
            return [.. Enumerable.Repeat(1, grid.Rank)];
        }

        double keptUpTo = 1 / (1 - random.NextDouble());
        IndexBox box = BoxAround(gaps[random.Next(gaps.Length)], Math.Min(largest, Math.Floor(keptUpTo) + 1));
        return Math.Min(box.Volume, largest) <= keptUpTo ? box.Sides : null;
    }

    // Grows a box of gaps until it meets data on every side, or reaches the volume.
    private IndexBox BoxAround(int gap, double volume)
    {
        var box = new IndexBox(IndexBox.IndexOf(gap, grid.Lengths), [.. Enumerable.Repeat(1, grid.Rank)]);
        bool grew = true;
        while (grew && box.Volume < volume)
        {
            grew = false;
            foreach (int axis in clusteredAxes)
            {
                grew |= TryGrow(box, axis, box.Start[axis] + box.Sides[axis]) || TryGrow(box, axis, box.Start[axis] - 1);
            }
        }

        return box;
    }

    private bool TryGrow(IndexBox box, int axis, int index)
    {
        if (index < 0 || index >= grid.Lengths[axis])
        {
            return false;
        }

        var face = new IndexBox([.. box.Start], [.. box.Sides]);
        face.Start[axis] = index;
        face.Sides[axis] = 1;
        if (!Array.TrueForAll(face.Places(grid.Strides), place => grid.IsGap[place]))
        {
            return false;
        }

        box.Start[axis] = Math.Min(box.Start[axis], index);
        box.Sides[axis]++;
        return true;
    }
}
