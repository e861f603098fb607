namespace TensorKaczmarz.Solvers;

/// <summary>
/// Blocks to search from again. Wrong slices that lie together, or far out in A, draw the first fit so near to themselves
/// that they never stand out.
/// </summary>
internal static class OtherStarts
{
    /// <summary>Up to this rank, a random block of as many slices is often free of wrong ones.</summary>
    public const int LargestRandomRank = 8;

    // With a quarter of the slices wrong, one of so many is clean nine times in ten at that rank.
    private const int Draws = 24;

    /// <summary>The slices of least leverage in a fit with variances, the first slices, and the last.</summary>
    public static int[][] Halves(int[] slices, BlockFit fit, int size) =>
        [Quantiles.Smallest(fit.VariancesOutside(), slices, size), slices[..size], slices[^size..]];

    /// <summary>Blocks just large enough to fix X; none if the rank is too large for luck.</summary>
    public static IEnumerable<int[]> RandomBlocks(int[] slices, int rank)
    {
        var random = new Random(0);
        for (int draw = 0; draw < Draws && rank <= LargestRandomRank; draw++)
        {
            yield return [.. random.GetItems(slices, Math.Max(1, rank)).Distinct().Order()];
        }
    }
}
