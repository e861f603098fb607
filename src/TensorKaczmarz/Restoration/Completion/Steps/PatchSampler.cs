namespace TensorKaczmarz.Restoration;

/// <summary>Where the patches of one <see cref="PatchFill"/> lie.</summary>
internal sealed class PatchSampler
{
    // A side longer than this stands for a whole spectrum or list of sensors. Patches that slid along it would not be alike.
    private const int LongestSliding = 16;

    private readonly int[] lengths;
    private readonly double density;

    /// <param name="lengths">The array's.</param>
    /// <param name="sides">A patch's, which are cut to the array.</param>
    /// <param name="cover">How many patches should cover an entry.</param>
    /// <param name="patchesPerTile">About how many a tile should hold.</param>
    /// <param name="seed">Moves the borders of the tiles.</param>
    public PatchSampler(int[] lengths, int[] sides, double cover, int patchesPerTile, int seed)
    {
        this.lengths = lengths;
        Sides = [.. sides.Zip(lengths, Math.Min)];
        int[] axes = [.. Enumerable.Range(0, lengths.Length)];
        density = Math.Min(1, cover / IndexBox.VolumeOf(axes.Select(axis => Slides(axis) ? Sides[axis] : 1)));

        int[] corners = [.. axes.Select(axis => Slides(axis) ? lengths[axis] - Sides[axis] + 1 : 1)];
        int[] tileSides = IndexBox.SidesWithin(corners, (int)(patchesPerTile / density));
        var random = new Random(seed);
        (int Start, int Count)[][] cuts =
        [
            .. axes.Select(axis => Slides(axis) ? Ranges(corners[axis], tileSides[axis], random) : Windows(axis, random)),
        ];
        int[] counts = [.. cuts.Select(cut => cut.Length)];
        IndexBox TileAt(int[] index) =>
            new([.. index.Select((i, axis) => cuts[axis][i].Start)], [.. index.Select((i, axis) => cuts[axis][i].Count)]);

        Tiles = [.. Enumerable.Range(0, IndexBox.VolumeOf(counts)).Select(tile => TileAt(IndexBox.IndexOf(tile, counts)))];
    }

    public int[] Sides { get; }

    /// <summary>Boxes of the patches' first corners.</summary>
    public IndexBox[] Tiles { get; }

    /// <summary>The entries that a tile's patches can touch.</summary>
    public IndexBox ReachOf(int tile) =>
        Tiles[tile] with
        {
            Sides = [.. Tiles[tile].Sides.Zip(Sides, (corners, side) => corners + side - 1)],
        };

    /// <summary>The first corners of a tile's patches, as places in its reach.</summary>
    public int[] CornersIn(int tile, Random random)
    {
        IndexBox box = Tiles[tile];
        int[] places = IndexBox.Whole(box.Sides).Places(IndexBox.StridesOf(ReachOf(tile).Sides));
        List<int> corners = [];
        var index = new int[lengths.Length];
        double due = 1;
        foreach (int place in places)
        {
            // Few patches reach the array's rim, so those that do are drawn more often.
            double share = density;
            for (int axis = 0; axis < index.Length; axis++)
            {
                int corner = box.Start[axis] + index[axis];
                bool isAtRim = corner == 0 || corner == lengths[axis] - Sides[axis];
                share *= isAtRim && Sides[axis] < lengths[axis] ? (Sides[axis] + 1) / 2.0 : 1;
            }

            // The steps between patches are jittered, which spreads them more evenly than chance and less rigidly than a grid.
            due += Math.Min(1, share);
            if (due >= 1)
            {
                corners.Add(place);
                due -= density < 1 ? 0.5 + random.NextDouble() : 1;
            }

            for (int axis = index.Length - 1; axis >= 0 && ++index[axis] == box.Sides[axis]; axis--)
            {
                index[axis] = 0;
            }
        }

        return [.. corners];
    }

    // Ranges of about this length, whose borders move by up to a third of it.
    private static (int Start, int Count)[] Ranges(int total, int usual, Random random)
    {
        int count = Math.Max(1, (int)Math.Round((double)total / usual));
        double shift = (random.NextDouble() - 0.5) * 2 / 3;
        IEnumerable<int> inner = Enumerable.Range(1, count - 1).Select(cut => (int)Math.Round((cut + shift) * total / count));
        int[] borders = [.. inner.Prepend(0).Append(total).Distinct()];
        return [.. borders.Zip(borders.Skip(1), (start, end) => (start, end - start))];
    }

    private bool Slides(int axis) => Sides[axis] <= LongestSliding;

    // Fixed places for a long side, which together cover the axis.
    private (int Start, int Count)[] Windows(int axis, Random random)
    {
        int side = Sides[axis];
        int last = lengths[axis] - side;
        List<int> starts = [0];
        for (int start = side - random.Next(side / 4); start < last; start += side)
        {
            starts.Add(start);
        }

        return [.. starts.Append(last).Distinct().Select(start => (start, 1))];
    }
}
