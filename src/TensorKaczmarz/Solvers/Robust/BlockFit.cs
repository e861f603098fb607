namespace TensorKaczmarz.Solvers;

/// <summary>What is left of each horizontal slice of B once X has been fitted to a block of them.</summary>
/// <param name="Block">The slices that X was fitted to, in rising order.</param>
/// <param name="Residuals">For each right-hand side, the norm of each slice's residual.</param>
/// <param name="Variances">
/// The variance that noise of variance 1 would give each slice's residual. It is below 1 in the block, which X leans towards,
/// and above 1 outside it, where X's own error adds to the noise. Empty if it was not measured.
/// </param>
internal sealed record BlockFit(int[] Block, double[][] Residuals, double[] Variances)
{
    // Leverages below this need not be measured again for each block.
    private const double SmallLeverage = 0.25;

    /// <summary>Whether X depends little on any one slice.</summary>
    public bool IsEven => Array.TrueForAll(Variances, variance => Math.Abs(variance - 1) < SmallLeverage);

    /// <summary>The degrees of freedom that X takes up: the sum of the block's leverages.</summary>
    public double Rank => Block.Sum(i => 1 - Variances[i]);

    public bool Holds(int slice) => Array.BinarySearch(Block, slice) >= 0;

    /// <summary>
    /// Takes the variances over from an even fit. A slice's is 1 + ℓ outside the block and 1/(1 + ℓ) in it,
    /// where ℓ falls in proportion as the block grows.
    /// </summary>
    public BlockFit WithVariancesFrom(BlockFit other)
    {
        double[] outside = [.. other.Variances];
        foreach (int i in other.Block)
        {
            outside[i] = 1 / outside[i];
        }

        double shrinkage = (double)other.Block.Length / Block.Length;
        double[] variances = Array.ConvertAll(outside, variance => 1 + (shrinkage * (variance - 1)));
        foreach (int i in Block)
        {
            variances[i] = 1 / variances[i];
        }

        return this with { Variances = variances };
    }
}
