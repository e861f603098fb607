using MathNet.Numerics;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// Searches again from other starts, and for a sound minority, in case the first agreement is one that wrong slices made.
/// A rival takes its place only if it is clearly better.
/// </summary>
internal sealed class Rivals(BlockFitter fitter, SliceJudge judge, double rank, Agreement first)
{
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

    /// <summary>The best agreement so far.</summary>
    public Agreement Holder { get; private set; } = first;

    private int[] Slices => judge.Slices;

    /// <summary>Gives each block as X is projected onto it.</summary>
    public IEnumerable<int[]> Try(int majority) => TryOtherStarts(majority).Concat(TryMinority(majority));

    /// <summary>Whether a rival with so many slices and this share of noise is clearly better than the holder.</summary>
    public bool IsBetter(int size, double noiseShare, int holderSize, double holderNoiseShare)
    {
        bool holdsMore = size > holderSize + (ClearlyMore * Slices.Length);
        if (holdsMore && noiseShare <= AboutAsQuiet * holderNoiseShare)
        {
            return true;
        }

        // Among C(m, h) blocks of noise with ν degrees of freedom, one is ρ times as quiet with a chance below C(m, h)·(ρ·√e)^ν.
        double freedom = (size - rank) * judge.Values;
        double choices = SpecialFunctions.BinomialLn(Slices.Length, size);
        double byChance = Math.Exp(((Math.Log(RivalFalseAlarm) - choices) / freedom) - 0.5);
        return freedom > 0 && noiseShare < holderNoiseShare * Math.Min(byChance, 1 / ClearlyBetter);
    }

    private IEnumerable<int[]> TryOtherStarts(int majority)
    {
        bool isClear = Slices.Count(i => Holder.Standing.Scores[i] > ClearScore) >= ClearShare * Slices.Length;
        if (isClear && (rank > OtherStarts.LargestRandomRank || judge.Values > FewValues))
        {
            yield break;
        }

        // A curve can bend to a run of wrong slices and lose more sound ones instead. Only a whole search shows that.
        bool hasLostMany = Holder.Fit.Block.Length < (1 - ClearlyMore) * Slices.Length;
        bool mayBeBent = hasLostMany && rank <= OtherStarts.LargestRandomRank;
        int[][] halves = OtherStarts.Halves(Slices, Holder.Fit, majority);
        IEnumerable<int[]> draws = isClear ? [] : OtherStarts.RandomBlocks(Slices, (int)Math.Round(rank));
        IEnumerable<int[]> fromHalves = halves.SelectMany(start => TryStart(start, majority, alwaysSearch: mayBeBent));
        IEnumerable<int[]> fromDraws = draws.SelectMany(start => TryStart(start, majority, alwaysSearch: false));
        foreach (int[] next in fromHalves.Concat(fromDraws))
        {
            yield return next;
        }
    }

    private IEnumerable<int[]> TryStart(int[] start, int majority, bool alwaysSearch)
    {
        double[] distances = judge.Distances(fitter.Fit(start));
        BlockFit candidate = fitter.Fit(Quantiles.Smallest(distances, Slices, majority));
        yield return candidate.Block;
        if (!alwaysSearch && !IsPromising(candidate, majority))
        {
            yield break;
        }

        foreach (int[] next in Challenge(candidate, majority))
        {
            yield return next;
        }
    }

    private bool IsPromising(BlockFit candidate, int count)
    {
        double[] units = SliceJudge.UnitsOf(Holder.Fit);
        return Promising * judge.Reach(candidate, count, units) < judge.Reach(Holder.Fit, count, units);
    }

    private IEnumerable<int[]> TryMinority(int majority)
    {
        int minority = Math.Max(Slices.Length / 4, (int)(Agreement.FirstWidening * rank) + Agreement.FewestSpareSlices);
        bool isSuspect = Holder.HasSuspectNoise || Holder.Standing.HasLowTail(judge.Values);
        if (!isSuspect || minority >= majority)
        {
            yield break;
        }

        foreach (int[] next in Challenge(Holder.Fit, minority))
        {
            yield return next;
        }
    }

    private IEnumerable<int[]> Challenge(BlockFit start, int blockSize)
    {
        var rival = new Agreement(fitter, judge, start);
        foreach (int[] next in rival.Find(blockSize))
        {
            yield return next;
        }

        if (IsBetter(rival.Fit.Block.Length, rival.Standing.NoiseShare, Holder.Fit.Block.Length, Holder.Standing.NoiseShare))
        {
            Holder = rival;
        }
    }
}
