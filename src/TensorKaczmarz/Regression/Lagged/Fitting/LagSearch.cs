using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>What was chosen for one target.</summary>
/// <param name="Past">The earlier rows.</param>
/// <param name="Future">The later rows.</param>
/// <param name="Rung">Its place in the <see cref="RidgeLadder"/>.</param>
internal readonly record struct LagChoice(int Past, int Future, int Rung);

/// <summary>
/// Chooses a target's lengths and ridge by its error on held-back folds. A trial serves all targets and all past lengths at
/// once, but each target's search goes by its own errors alone.
/// </summary>
internal sealed class LagSearch
{
    /// <summary>An error below this share of a target's sum of squares is lost in the round-off of the sums.</summary>
    public const double Resolution = 1e-14;

    // Each step to a longer filter must lower the error by this share.
    private const double CostOfLength = 0.002;

    // The ridge is first sought with at most so many future rows, where a trial is cheap.
    private const int FirstFuture = 8;

    private static readonly int[] UsualPasts = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96];
    private static readonly int[] UsualFutures = [0, 1, 2, 4, 8, 16, 32, 64];

    private readonly FoldGrams grams;
    private readonly RidgeLadder ridges;
    private readonly int[] pasts;
    private readonly int[] futures;

    // For a future and a ridge, the error of each past and target.
    private readonly Dictionary<(int Future, int Rung), double[]> trials = [];

    /// <param name="grams">The sums.</param>
    /// <param name="ridges">What to try.</param>
    /// <param name="past">Null to choose it, up to what the sums have.</param>
    /// <param name="future">Likewise.</param>
    public LagSearch(FoldGrams grams, RidgeLadder ridges, int? past, int? future)
    {
        this.grams = grams;
        this.ridges = ridges;
        pasts = past is null ? UpTo(UsualPasts, grams.Shape.Past) : [past.Value];
        futures = future is null ? UpTo(UsualFutures, grams.Shape.Future) : [future.Value];
    }

    /// <summary>The best choice, and its squared error on the folds that are held back.</summary>
    public (LagChoice Choice, double Error) Choose(int target)
    {
        int future = futures.LastOrDefault(rows => rows <= FirstFuture, futures[0]);
        int rung = Climb(target, future, ridges.Usual);
        while (true)
        {
            // A future that is too short can call for a ridge so heavy that no other would show its worth.
            int probe = Math.Min(rung, ridges.Moderate);
            int other = futures.MinBy(rows => Best(target, rows, probe).Cost);
            int otherRung = Climb(target, other, probe);
            (int past, double cost, double error) = Best(target, future, rung);
            if (!(Best(target, other, otherRung).Cost < cost))
            {
                return (new LagChoice(past, future, rung), error);
            }

            future = other;
            rung = otherRung;
        }
    }

    /// <summary>A target's sum of squares on the folds that are held back.</summary>
    public double Spread(int target) => Math.Max(0, grams.Tested.Sum(fold => grams[fold].TargetSquares[target]));

    private static int[] UpTo(int[] usual, int most) => [.. usual.Where(rows => rows < most), most];

    // Steps along the ladder while that helps. A tie goes to the smaller ridge, so an exact filter ends with next to none.
    private int Climb(int target, int future, int start)
    {
        double Cost(int rung) => Best(target, future, rung).Cost;
        int rung = start;
        while (rung > 0 && Cost(rung - 1) <= Cost(rung))
        {
            rung--;
        }

        bool hasFallen = rung < start;
        while (!hasFallen && rung + 1 < ridges.Count && Cost(rung + 1) < Cost(rung))
        {
            rung++;
        }

        return rung;
    }

    private (int Past, double Cost, double Error) Best(int target, int future, int rung)
    {
        if (!trials.TryGetValue((future, rung), out double[]? errors))
        {
            errors = Try(future, rung);
            trials[(future, rung)] = errors;
        }

        double least = Resolution * Spread(target);
        double Error(int index) => Math.Max(least, errors[(index * grams.Shape.Outputs) + target]);
        double Cost(int index) => Error(index) * (1 + (CostOfLength * (index + Array.IndexOf(futures, future))));
        int best = Enumerable.Range(0, pasts.Length).MinBy(Cost);
        return (pasts[best], Cost(best), Error(best));
    }

    private double[] Try(int future, int rung)
    {
        LagShape window = grams.Shape.WithLags(pasts[^1], future);
        var errors = new double[pasts.Length * window.Outputs];
        foreach (int fold in grams.Tested)
        {
            using Arena arena = Arena.Borrow();
            MatrixView weights = ridges.Factor(grams, fold, window, rung).SolveEach(pasts, arena);
            Entrywise.Add(errors, grams.SquaredErrors(grams[fold], window, weights), 1);
        }

        return errors;
    }
}
