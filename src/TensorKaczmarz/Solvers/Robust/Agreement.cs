namespace TensorKaczmarz.Solvers;

/// <summary>
/// The slices that agree with one another, as found from one start. X is projected onto the slices that lie nearest to it,
/// until that gains little; then onto all that noise can explain, until they stay the same.
/// </summary>
internal sealed class Agreement(BlockFitter fitter, SliceJudge judge, BlockFit start)
{
    /// <summary>With fewer slices to spare than this, no slice can be checked against the others.</summary>
    public const int FewestSpareSlices = 3;

    /// <summary>The noise is first measured on this many times the narrow block, since the block itself understates it.</summary>
    public const double FirstWidening = 1.5;

    // Noise above this share of B may be wrong slices that were too many to stand out.
    private const double SuspectNoiseShare = 0.3;

    // Narrowing ends once a new block's squared distances are above this share of the last one's.
    private const double Progress = 0.9;
    private const int MostProjections = 30;

    // Widening ends once a new block differs from the last in no more than this share of the slices.
    private const double NegligibleChange = 0.002;

    /// <summary>The latest fit. Once the search has ended, its block holds the slices that agree.</summary>
    public BlockFit Fit { get; private set; } = start;

    public Standing Standing { get; private set; } = new([], [], 0);

    public bool HasSuspectNoise => Standing.NoiseShare > SuspectNoiseShare;

    private int[] Slices => judge.Slices;

    /// <summary>Narrows to a block of this size and then widens, giving each block as X is projected onto it.</summary>
    public IEnumerable<int[]> Find(int blockSize) => Narrow(blockSize).Concat(Widen(blockSize));

    private static double SumOfSquares(double[] values, int[] indices) => indices.Sum(i => values[i] * values[i]);

    // J = the slices with the smallest ‖B_i − A_i∗X‖/‖A_i‖; X ← A_J†∗B_J
    private IEnumerable<int[]> Narrow(int blockSize)
    {
        bool isLast = false;
        for (int count = 1; !isLast; count++)
        {
            double[] distances = judge.Distances(Fit);
            int[] nearest = Quantiles.Smallest(distances, Slices, blockSize);
            bool gainsLittle = count > 1 && SumOfSquares(distances, nearest) >= Progress * SumOfSquares(distances, Fit.Block);
            isLast = gainsLittle || count == MostProjections;
            Fit = isLast ? fitter.FitWithVariances(nearest) : fitter.Fit(nearest);
            yield return nearest;
        }
    }

    // J = the slices whose residuals noise can explain; X ← A_J†∗B_J
    private IEnumerable<int[]> Widen(int blockSize)
    {
        double[] firstScores = judge.Standardize(Fit, Slices).Scores;
        int[] trusted = Quantiles.Smallest(firstScores, Slices, (int)(FirstWidening * blockSize));
        List<int[]> tried = [];
        while (true)
        {
            Standing = judge.Standardize(Fit, trusted);
            double limit = Standing.Limit(Slices, judge.Values, Fit.Block.Length - Fit.Rank);
            int[] explained = Array.FindAll(Slices, i => Standing.Scores[i] <= limit);
            bool isSettled = tried.Count == MostProjections || tried.Exists(earlier => earlier.AsSpan().SequenceEqual(explained));
            if (isSettled || Standing.Witnesses.Length < FewestSpareSlices)
            {
                yield break;
            }

            // A few slices of little leverage cannot change the verdict on the others.
            int changed = explained.Length + Fit.Block.Length - (2 * explained.Count(Fit.Holds));
            if (tried.Count > 0 && Fit.IsEven && changed <= NegligibleChange * Slices.Length)
            {
                Fit = Fit with { Block = explained };
                yield break;
            }

            tried.Add(explained);
            trusted = explained;
            Fit = Fit.IsEven ? fitter.Fit(explained).WithVariancesFrom(Fit) : fitter.FitWithVariances(explained);
            yield return explained;
        }
    }
}
