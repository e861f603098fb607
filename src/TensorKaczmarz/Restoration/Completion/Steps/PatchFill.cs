using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Low rank of groups of similar patches. Each group of the guess gives a mean and a covariance, a patch's gaps become their
/// expected value given its known entries, and the patches are averaged back.
/// </summary>
/// <param name="Sides">A patch's.</param>
/// <param name="Floor">The variance that is added to each covariance.</param>
internal sealed record PatchFill(int[] Sides, double Floor) : IFillStep
{
    // Similar patches are sought within tiles that hold about so many groups.
    private const int GroupsPerTile = 6;

    // Tiles are worked out so many at a time, and then added in order.
    private const int Batch = 32;

    /// <summary>The usual count of patches in a group.</summary>
    public int GroupSize { get; init; } = 150;

    /// <summary>How many patches cover an entry, where there are so many.</summary>
    public double Cover { get; init; } = 12;

    /// <summary>Steps with different seeds draw different patches, so their errors average out.</summary>
    public int Seed { get; init; }

    public double[] Improve(double[] guess, GapGrid grid)
    {
        var sampler = new PatchSampler(grid.Lengths, Sides, Cover, GroupsPerTile * GroupSize, Seed);
        var sums = new double[guess.Length];
        var weights = new float[guess.Length];
        for (int first = 0; first < sampler.Tiles.Length; first += Batch)
        {
            var done = new PatchTile?[Math.Min(Batch, sampler.Tiles.Length - first)];
            Workers.For(done.Length, double.MaxValue, first, (from, t) => done[t] = Estimate(guess, grid, sampler, from + t));
            foreach (PatchTile? tile in done)
            {
                tile?.AddTo(sums, weights);
            }
        }

        for (int place = 0; place < sums.Length; place++)
        {
            bool isEstimated = grid.IsGap[place] && weights[place] > 0;
            sums[place] = guess[place] + (isEstimated ? sums[place] / weights[place] : 0);
        }

        return sums;
    }

    public string Describe(string axes) => $"low rank of similar {string.Join('×', Sides)} patches";

    private PatchTile? Estimate(double[] guess, GapGrid grid, PatchSampler sampler, int index)
    {
        IndexBox reach = sampler.ReachOf(index);
        var tile = new PatchTile(guess, grid, reach, sampler.Sides);
        if (!tile.HasGaps)
        {
            return null;
        }

        var random = new Random(unchecked((Seed * 1_000_003) + index));
        using Arena arena = Arena.Borrow();
        int[] corners = sampler.CornersIn(index, random);
        foreach (int[] members in PatchGroups.Of(tile.Patches(corners, arena), GroupSize, random))
        {
            Cancellation.Check();
            tile.Estimate(GapGrid.Take(corners, members), Floor);
        }

        return tile;
    }
}
