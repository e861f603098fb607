using System.Globalization;
using MathNet.Numerics;
using TensorKaczmarz.Algebra;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// One run of <see cref="RobustSolver"/>. X is projected onto the half of the slices that lie nearest to it, until that gains
/// little; then onto all that noise can explain, until they stay the same. Each projection is one iteration.
/// </summary>
internal sealed class QuantileSearch : ISearch
{
    // The first block leaves out the slices that lie this many times farther from X = 0 than the median does.
    private const double PlainlyFar = 6;

    // Narrowing ends once a new block's squared distances are above this share of the last one's.
    private const double Progress = 0.9;
    private const int MostProjections = 30;

    // The noise is first measured on this many times the narrow block, since the block itself understates it.
    private const double FirstWidening = 1.5;

    // Widening ends once a new block differs from the last in no more than this share of the slices.
    private const double NegligibleChange = 0.002;

    // With fewer slices to spare than this, no slice can be checked against the others.
    private const int FewestSpareSlices = 3;

    // With this many slices for each column, the rank matters too little to be measured.
    private const int AmpleSlicesPerColumn = 3;

    // Noise above this share of B may be wrong slices that were too many to stand out.
    private const double SuspectNoiseShare = 0.3;

    // No other start is tried once this share of the slices scores this far above the noise. A curve of few terms
    // through slices of so few values is the exception.
    private const double ClearShare = 0.1;
    private const double ClearScore = 6;
    private const int FewValues = 2;

    // Another start is followed up if one projection brings the majority this many times nearer.
    private const double Promising = 2;

    // Other slices must fit this many times better than those first found, and too well for chance.
    private const double ClearlyBetter = 4;
    private const double RivalFalseAlarm = 1e-3;

    // Or they must be more by this share of all the slices, with at most this many times the noise.
    private const double ClearlyMore = 0.05;
    private const double AboutAsQuiet = 1.25;

    private readonly Problem problem;
    private readonly BlockFitter fitter;
    private readonly SliceJudge judge;
    private readonly Solver finalSolver;
    private readonly IEnumerator<int[]> projections;
    private readonly List<string> notes = [];

    // The values in a horizontal slice of B.
    private readonly int values;
    private int[] block = [];
    private BlockFit fit = new([], [], [], []);
    private Standing standing = new([], [], 0);
    private double rank;
    private bool isAmbiguous;
    private int[] leftOut = [];
    private SolveResult? final;

    public QuantileSearch(Problem problem, BlockFitter fitter, Solver finalSolver)
    {
        this.problem = problem;
        this.fitter = fitter;
        this.finalSolver = finalSolver;
        values = problem.GivenB.Columns * problem.GivenB.Depth;
        judge = new SliceJudge(fitter, values);
        projections = Search().GetEnumerator();
    }

    public Spectrum C => fitter.X;

    public ReadOnlySpan<int> RowBlock => block;

    public IReadOnlyList<string> Notes => notes;

    public Tensor3? Solution => final is null ? null : problem.Scaled.ToWorkingX(final.Solution);

    public StopReason? Verdict => isAmbiguous && final is { Converged: true } ? StopReason.Ambiguous : final?.StopReason;

    private int[] Slices => judge.Slices;

    public bool Step(int stalls)
    {
        if (projections.MoveNext())
        {
            block = projections.Current;
        }

        return false;
    }

    public SolveResult Complete(SolveResult result)
    {
        if (final is null)
        {
            return result;
        }

        return result with
        {
            Solution = final.Solution,
            Ridge = final.Ridge,
            Error = final.Error,
            LeftOut = leftOut,
            Notes = [.. notes, .. final.Notes],
        };
    }

    private static double SumOfSquares(double[] values, int[] indices) => indices.Sum(i => values[i] * values[i]);

    private IEnumerable<int[]> Search()
    {
        if (Slices.Length > FewestSpareSlices)
        {
            yield return FitAllButTheFarthest();
        }

        if (Slices.Length <= FewestSpareSlices || Slices.Length - rank < FewestSpareSlices - 0.5)
        {
            notes.Add("A has too few horizontal slices to check one against the others, so all were kept.");
            yield return SolveKept(Slices);
            yield break;
        }

        // Rousseeuw's block size, which withstands the most wrong slices.
        int majority = (int)((Slices.Length + rank + 1) / 2);
        foreach (int[] next in FindAgreement(majority).Concat(TryOtherStarts(majority)).Concat(TryMinority(majority)))
        {
            yield return next;
        }

        yield return SolveKept(Judge());
    }

    private IEnumerable<int[]> TryOtherStarts(int majority)
    {
        bool isClear = Slices.Count(i => standing.Scores[i] > ClearScore) >= ClearShare * Slices.Length;
        if (isClear && (rank > OtherStarts.LargestRandomRank || values > FewValues))
        {
            yield break;
        }

        // A curve can bend to a run of wrong slices and lose more sound ones instead. Only a whole search shows that.
        bool hasLostMany = fit.Block.Length < (1 - ClearlyMore) * Slices.Length;
        foreach (int[] start in OtherStarts.Halves(Slices, fit, majority))
        {
            BlockFit candidate = FitNearestTo(start, majority);
            yield return candidate.Block;
            bool isWorthSearch = (hasLostMany && rank <= OtherStarts.LargestRandomRank) || IsPromising(candidate, majority);
            foreach (int[] next in isWorthSearch ? Challenge(candidate, majority) : [])
            {
                yield return next;
            }
        }

        foreach (int[] start in isClear ? [] : OtherStarts.RandomBlocks(Slices, (int)Math.Round(rank)))
        {
            BlockFit candidate = FitNearestTo(start, majority);
            yield return candidate.Block;
            foreach (int[] next in IsPromising(candidate, majority) ? Challenge(candidate, majority) : [])
            {
                yield return next;
            }
        }
    }

    private BlockFit FitNearestTo(int[] start, int count) =>
        fitter.Fit(Quantiles.Smallest(judge.Distances(fitter.Fit(start)), Slices, count));

    private bool IsPromising(BlockFit candidate, int count)
    {
        double[] units = SliceJudge.UnitsOf(fit);
        return Promising * judge.Reach(candidate, count, units) < judge.Reach(fit, count, units);
    }

    private IEnumerable<int[]> TryMinority(int majority)
    {
        int minority = Math.Max(Slices.Length / 4, (int)(FirstWidening * rank) + FewestSpareSlices);
        bool isSuspect = standing.NoiseShare > SuspectNoiseShare || standing.HasLowTail(values);
        foreach (int[] next in isSuspect && minority < majority ? Challenge(fit, minority) : [])
        {
            yield return next;
        }
    }

    // Searches again from another fit, and keeps what it finds only if that is clearly better.
    private IEnumerable<int[]> Challenge(BlockFit start, int blockSize)
    {
        BlockFit holder = fit;
        Standing ofHolder = standing;
        fit = start;
        foreach (int[] next in FindAgreement(blockSize))
        {
            yield return next;
        }

        bool holdsMore = fit.Block.Length > holder.Block.Length + (ClearlyMore * Slices.Length);
        bool isAsQuiet = standing.NoiseShare <= AboutAsQuiet * ofHolder.NoiseShare;
        if (!(holdsMore && isAsQuiet) && !FitsBetterThanChance(ofHolder))
        {
            fit = holder;
            standing = ofHolder;
        }
    }

    private int[] FitAllButTheFarthest()
    {
        double[] distances = judge.DistancesFromZero();
        double farthest = PlainlyFar * Quantiles.MedianOfPositive(distances);
        int[] near = Array.FindAll(Slices, i => distances[i] <= farthest);
        if (Slices.Length >= AmpleSlicesPerColumn * fitter.Columns)
        {
            fit = fitter.Fit(near);
            rank = fitter.Columns;
            return near;
        }

        // The rank is that of all the slices, so none can be spared here unless the rest still fix X.
        fit = fitter.FitWithVariances(near.Length > fitter.Columns ? near : Slices);
        rank = Math.Min(fitter.Columns, fit.Rank);
        return fit.Block;
    }

    private IEnumerable<int[]> FindAgreement(int blockSize) => Narrow(blockSize).Concat(Widen(blockSize));

    // J = the slices with the smallest ‖B_i − A_i∗X‖/‖A_i‖; X ← A_J†∗B_J
    private IEnumerable<int[]> Narrow(int blockSize)
    {
        bool isLast = false;
        for (int count = 1; !isLast; count++)
        {
            double[] distances = judge.Distances(fit);
            int[] nearest = Quantiles.Smallest(distances, Slices, blockSize);
            bool gainsLittle = count > 1 && SumOfSquares(distances, nearest) >= Progress * SumOfSquares(distances, fit.Block);
            isLast = gainsLittle || count == MostProjections;
            fit = isLast ? fitter.FitWithVariances(nearest) : fitter.Fit(nearest);
            yield return nearest;
        }
    }

    // J = the slices whose residuals noise can explain; X ← A_J†∗B_J
    private IEnumerable<int[]> Widen(int blockSize)
    {
        double[] firstScores = judge.Standardize(fit, Slices).Scores;
        int[] trusted = Quantiles.Smallest(firstScores, Slices, (int)(FirstWidening * blockSize));
        List<int[]> tried = [];
        while (true)
        {
            standing = judge.Standardize(fit, trusted);
            double limit = standing.Limit(Slices, values, fit.Block.Length - fit.Rank);
            int[] explained = Array.FindAll(Slices, i => standing.Scores[i] <= limit);
            bool isSettled = tried.Count == MostProjections || tried.Exists(earlier => earlier.AsSpan().SequenceEqual(explained));
            if (isSettled || standing.Witnesses.Length < FewestSpareSlices)
            {
                yield break;
            }

            // A few slices of little leverage cannot change the verdict on the others.
            int changed = explained.Length + fit.Block.Length - (2 * explained.Count(fit.Holds));
            if (tried.Count > 0 && fit.IsEven && changed <= NegligibleChange * Slices.Length)
            {
                fit = fit with { Block = explained };
                yield break;
            }

            tried.Add(explained);
            trusted = explained;
            fit = fit.IsEven ? fitter.Fit(explained).WithVariancesFrom(fit) : fitter.FitWithVariances(explained);
            yield return explained;
        }
    }

    // Among C(m, h) blocks of noise with ν degrees of freedom, one is ρ times as quiet with a chance below C(m, h)·(ρ·√e)^ν.
    private bool FitsBetterThanChance(Standing holder)
    {
        double freedom = (fit.Block.Length - rank) * values;
        double choices = SpecialFunctions.BinomialLn(Slices.Length, fit.Block.Length);
        double byChance = Math.Exp(((Math.Log(RivalFalseAlarm) - choices) / freedom) - 0.5);
        return freedom > 0 && standing.NoiseShare < holder.NoiseShare * Math.Min(byChance, 1 / ClearlyBetter);
    }

    // The slices to keep, with a note where they are in doubt.
    private int[] Judge()
    {
        int[] kept = fit.Block;
        if (kept.Length < Slices.Length && fitter.Sizes.All(sizes => kept.All(i => sizes[i] == 0)))
        {
            isAmbiguous = true;
            notes.Add("The only slices that agree are zero, which may be counts or a dead sensor. None was left out.");
            return Slices;
        }

        isAmbiguous = 2 * kept.Length <= Slices.Length;
        if (isAmbiguous)
        {
            notes.Add(
                $"Too many slices are wrong to tell which: only {kept.Length} of {Slices.Length} agree with one another. "
                    + "X solves those, but nothing shows that they are the right ones."
            );
        }
        else if (standing.NoiseShare > SuspectNoiseShare)
        {
            notes.Add(
                string.Create(CultureInfo.InvariantCulture, $"The slices that were kept still miss by {100 * standing.NoiseShare:0}% of B. ")
                    + "Either the noise is that large, or too many slices are wrong to tell which."
            );
        }

        return kept;
    }

    private int[] SolveKept(int[] kept)
    {
        leftOut = [.. Slices.Except(kept)];
        if (leftOut.Length > 0)
        {
            notes.Insert(0, $"Left out {leftOut.Length} of {fitter.Rows} horizontal slices, counted from 0: {Listing.Of(leftOut)}.");
        }

        int[] rows = [.. Enumerable.Range(0, fitter.Rows).Except(leftOut)];
        ITensorOperator a = leftOut.Length == 0 ? problem.GivenA : SlicesOf.Rows(problem.GivenA, rows);
        SolveOptions options = problem.Options with { OnIteration = null, OnProgress = null };
        final = finalSolver.Solve(a, problem.GivenB.SelectRows(rows), options);
        return rows;
    }
}
