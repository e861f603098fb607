using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A box of indices in an array of any number of axes, whose last index runs fastest.</summary>
internal sealed record IndexBox(int[] Start, int[] Sides)
{
    public int Volume => VolumeOf(Sides);

    public static IndexBox Whole(int[] lengths) => new(new int[lengths.Length], lengths);

    public static int VolumeOf(IEnumerable<int> sides) => sides.Aggregate(1, (product, side) => product * side);

    public static int[] StridesOf(int[] lengths) => [.. lengths.Select((_, axis) => VolumeOf(lengths.Skip(axis + 1)))];

    public static int[] IndexOf(int place, int[] lengths)
    {
        var index = new int[lengths.Length];
        for (int axis = lengths.Length - 1; axis >= 0; axis--)
        {
            (place, index[axis]) = Math.DivRem(place, lengths[axis]);
        }

        return index;
    }

    /// <summary>Cuts an array into boxes of nearly equal size, whose sides are at most those given.</summary>
    public static IndexBox[] Tiles(int[] lengths, int[] longest)
    {
        int[] counts = [.. lengths.Zip(longest, Ceiling.Divide)];
        int[] Corner(int[] index, int step) =>
            [.. index.Select((cut, axis) => (int)((long)lengths[axis] * (cut + step) / counts[axis]))];

        var tiles = new IndexBox[VolumeOf(counts)];
        for (int tile = 0; tile < tiles.Length; tile++)
        {
            int[] index = IndexOf(tile, counts);
            tiles[tile] = Between(Corner(index, 0), Corner(index, 1));
        }

        return tiles;
    }

    public static IndexBox Between(int[] start, int[] end) => new(start, [.. end.Zip(start, (to, from) => to - from)]);

    /// <summary>Sides within the lengths that hold at most so many entries. The longest are shortened first.</summary>
    public static int[] SidesWithin(int[] lengths, int volume)
    {
        double VolumeAt(int side) => lengths.Aggregate(1.0, (product, length) => product * Math.Min(length, side));

        int fits = 1;
        int tooLong = lengths.Max() + 1;
        while (tooLong - fits > 1)
        {
            int middle = fits + ((tooLong - fits) / 2);
            if (VolumeAt(middle) <= volume)
            {
                fits = middle;
            }
            else
            {
                tooLong = middle;
            }
        }

        return [.. lengths.Select(length => Math.Min(length, fits))];
    }

    /// <summary>The box with a margin on every side, as far as the array goes.</summary>
    public IndexBox Widened(int margin, int[] lengths) =>
        Between(
            [.. Start.Select(start => Math.Max(0, start - margin))],
            [.. lengths.Select((length, axis) => Math.Min(length, Start[axis] + Sides[axis] + margin))]
        );

    /// <summary>The same entries, as indices of a box that holds them.</summary>
    public IndexBox Within(IndexBox outer) => this with { Start = [.. Start.Zip(outer.Start, (own, first) => own - first)] };

    /// <summary>The place of each entry, with the box's last index running fastest.</summary>
    public int[] Places(int[] strides)
    {
        var places = new int[Volume];
        places[0] = Start.Zip(strides, (start, stride) => start * stride).Sum();
        int listed = 1;
        for (int axis = Sides.Length - 1; axis >= 0; axis--)
        {
            int end = listed * Sides[axis];
            int stride = strides[axis];
            for (int at = listed; at < end; at++)
            {
                places[at] = places[at - listed] + stride;
            }

            listed = end;
        }

        return places;
    }
}
