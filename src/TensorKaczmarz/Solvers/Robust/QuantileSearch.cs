using System.Globalization;
using TensorKaczmarz.Algebra;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// One run of <see cref="RobustSolver"/>. It finds an <see cref="Agreement"/>, tries its <see cref="Rivals"/>, and solves the
/// slices of the best. Each projection is one iteration.
/// </summary>
internal sealed class QuantileSearch : ISearch
{
    // The first block leaves out the slices that lie this many times farther from X = 0 than the median does.
    private const double PlainlyFar = 6;

    // A slice cannot be checked when the others predict it with this many times the variance of the noise.
    private const double UncheckableVariance = 100;

    // A slice that scores no more than this lies as near to the fit as a sound one would.
    private const double OrdinaryScore = 2;

    // With this many slices for each column, the rank matters too little to be measured.
    private const int AmpleSlicesPerColumn = 3;

    private readonly Problem problem;
    private readonly BlockFitter fitter;
    private readonly SliceJudge judge;
    private readonly Solver finalSolver;
    private readonly IEnumerator<int[]> projections;
    private readonly List<string> notes = [];
    private int[] block = [];
    private bool isAmbiguous;
    private int[] leftOut = [];
    private SolveResult? final;

    public QuantileSearch(Problem problem, BlockFitter fitter, Solver finalSolver)
    {
        this.problem = problem;
        this.fitter = fitter;
        this.finalSolver = finalSolver;
        judge = new SliceJudge(fitter, problem.GivenB.Columns * problem.GivenB.Depth);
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

    private IEnumerable<int[]> Search()
    {
        if (Slices.Length <= Agreement.FewestSpareSlices)
        {
            yield return SolveUnchecked();
            yield break;
        }

        (BlockFit start, double rank) = FitAllButTheFarthest();
        yield return start.Block;
        if (Slices.Length - rank < Agreement.FewestSpareSlices - 0.5)
        {
            yield return SolveUnchecked();
            yield break;
        }

        // Rousseeuw's block size, which withstands the most wrong slices.
        int majority = (int)((Slices.Length + rank + 1) / 2);
        var first = new Agreement(fitter, judge, start);
        var rivals = new Rivals(fitter, judge, rank, first);
        foreach (int[] next in first.Find(majority).Concat(rivals.Try(majority)))
        {
            yield return next;
        }

        yield return SolveKept(Judge(rivals.Holder));
    }

    private (BlockFit Fit, double Rank) FitAllButTheFarthest()
    {
        double[] distances = judge.DistancesFromZero();
        double farthest = PlainlyFar * Quantiles.MedianOfPositive(distances);
        int[] near = Array.FindAll(Slices, i => distances[i] <= farthest);
        if (Slices.Length >= AmpleSlicesPerColumn * fitter.Columns)
        {
            return (fitter.Fit(near), fitter.Columns);
        }

        // The rank is that of all the slices, so none can be spared here unless the rest still fix X.
        BlockFit fit = fitter.FitWithVariances(near.Length > fitter.Columns ? near : Slices);
        return (fit, Math.Min(fitter.Columns, fit.Rank));
    }

    // The slices to keep, with a note where they are in doubt.
    private int[] Judge(Agreement best)
    {
        int[] kept = best.Fit.Block;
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
        else if (Slices.Except(kept).Any(i => CannotBeChecked(best, i)))
        {
            isAmbiguous = true;
            notes.Add(
                "Some slices that were left out cannot be checked against those that were kept, and may be sound. "
                    + "Too few slices bear on some rows of X to tell which are wrong."
            );
        }
        else if (best.HasSuspectNoise)
        {
            double percent = 100 * best.Standing.NoiseShare;
            notes.Add(
                string.Create(CultureInfo.InvariantCulture, $"The slices that were kept still miss by {percent:0}% of B. ")
                    + "Either the noise is that large, or too many slices are wrong to tell which."
            );
        }

        return kept;
    }

    private static bool CannotBeChecked(Agreement agreement, int slice) =>
        agreement.Fit.Variances[slice] > UncheckableVariance && agreement.Standing.Scores[slice] <= OrdinaryScore;

    private int[] SolveUnchecked()
    {
        notes.Add("A has too few horizontal slices to check one against the others, so all were kept.");
        return SolveKept(Slices);
    }

    private int[] SolveKept(int[] kept)
    {
        leftOut = [.. Slices.Except(kept)];
        if (leftOut.Length > 0)
        {
            string listed = Listing.Of(leftOut);
            notes.Insert(0, $"Left out {leftOut.Length} of {fitter.Rows} horizontal slices, counted from 0: {listed}.");
        }

        int[] rows = [.. Enumerable.Range(0, fitter.Rows).Except(leftOut)];
        ITensorOperator a = leftOut.Length == 0 ? problem.GivenA : SlicesOf.Rows(problem.GivenA, rows);
        SolveOptions options = problem.Options with { OnIteration = null, OnProgress = null };
        final = finalSolver.Solve(a, problem.GivenB.SelectRows(rows), options);
        return rows;
    }
}
