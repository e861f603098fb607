namespace TensorKaczmarz.Restoration;

/// <summary>The part of an array on which settings are tried, with some entries hidden. A small array is used whole.</summary>
/// <param name="Values">Of the whole array's unit variance.</param>
/// <param name="Hidden">The entries that judge.</param>
/// <param name="IsWhole">Whether it is the whole array.</param>
internal sealed record TrialRegion(double[] Values, HeldBackEntries Hidden, bool IsWhole)
{
    private const int LargestWhole = 600_000;
    private const int CropVolume = 400_000;

    // This share of the known entries is hidden, up to a limit. A small array gives up more, as does one with large holes.
    private const double HiddenShare = 0.06;
    private const double MostHiddenShare = 0.15;
    private const int EnoughHidden = 400;
    private const int MostHidden = 20_000;

    // Fewer say nothing of the error.
    private const int FewestHidden = 5;

    /// <summary>Null if too few entries are known to hide any.</summary>
    public static TrialRegion? Of(StandardArray array, GapBoxes shapes)
    {
        bool isWhole = array.Grid.Count <= LargestWhole;
        IndexBox box = isWhole ? IndexBox.Whole(array.Grid.Lengths) : MostTelling(array);
        int[] places = box.Places(array.Grid.Strides);
        double[] values = GapGrid.Take(array.Values, places);
        var grid = GapGrid.Of(values, box.Sides);

        double wanted = Math.Max(HiddenShare * grid.KnownCount, Math.Min(MostHiddenShare * grid.KnownCount, EnoughHidden));
        if (shapes.ShareBeyond((int)wanted) > 0)
        {
            wanted = Math.Max(wanted, MostHiddenShare * grid.KnownCount);
        }

        int[] hidden = shapes.Hide(grid, (int)Math.Min(wanted, MostHidden));
        if (hidden.Length < FewestHidden || hidden.Length == grid.KnownCount)
        {
            return null;
        }

        return new TrialRegion(values, new HeldBackEntries(values, grid, hidden), isWhole);
    }

    // The tile whose known entries vary most. A blank or empty one would suit any setting.
    private static IndexBox MostTelling(StandardArray array)
    {
        double Variation(IndexBox tile)
        {
            double[] known = [.. GapGrid.Take(array.Values, tile.Places(array.Grid.Strides)).Where(double.IsFinite)];
            double mean = known.DefaultIfEmpty().Average();
            return known.Sum(value => Math.Abs(value - mean));
        }

        int[] lengths = array.Grid.Lengths;
        int[] sides = IndexBox.SidesWithin(lengths, CropVolume);
        IndexBox Enlarged(IndexBox tile) =>
            new([.. tile.Start.Select((start, a) => Math.Min(start, lengths[a] - sides[a]))], sides);
        return IndexBox.Tiles(lengths, sides).Select(Enlarged).MaxBy(Variation)!;
    }
}
