using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// Picks the η that promises the most progress for its cost, from how the last scores were spread. A block that holds a share c of
/// the scores leaves at least 1 − c of them, and costs in proportion to its slices. So a residual that sits in a few slices gets
/// a high η, and one that is spread out gets a low η. Costs are modelled, not timed, so a run repeats exactly.
/// </summary>
internal static class AdaptiveEta
{
    private const int Rungs = 14;
    private const double First = 1.0 / 256;

    public static double Choose(SliceSet columns, SliceSet rows, bool projects, int iteration)
    {
        // One exact step with the whole system ends the run, and nothing is cheaper than that.
        if (projects && columns.CanFactorAll && rows.CanFactorAll)
        {
            return 0;
        }

        // What a step leaves even of a block that holds everything, and its cost in sweeps over that block. Scoring costs one over A.
        (double left, double sweeps) = projects ? (1e-3, 12) : (0.25, 3);
        Span<double> captured = stackalloc double[Rungs],
            sizes = stackalloc double[Rungs];
        captured.Clear();
        sizes.Clear();
        Tally(columns.LastScores, captured, sizes);
        Tally(rows.LastScores, captured, sizes);
        (double best, double bestRate, double share, double size) = (First, 0, 0, 0);
        for (int rung = 0; rung < Rungs && iteration > 0; rung++)
        {
            (share, size) = (share + (captured[rung] / 2), size + (sizes[rung] / 2));
            double rate = -Math.Log(1 - (share * (1 - left))) / (1 + (sweeps * size));
            (best, bestRate) = rate > bestRate ? (Math.ScaleB(0.5, -rung), rate) : (best, bestRate);
        }

        return best;
    }

    // Rung r holds the scores from 2^−(r+1) up to 2^−r of the largest.
    [MethodImpl(Simd.Hot)]
    private static void Tally(ReadOnlySpan<double> scores, Span<double> captured, Span<double> sizes)
    {
        (double largest, double total) = (SliceSet.Max(scores), 0);
        foreach (double score in scores)
        {
            total += score;
        }

        foreach (double score in scores)
        {
            if (score > 0 && Math.Max(0, -1 - Math.ILogB(score / largest)) is >= 0 and < Rungs and var rung)
            {
                captured[rung] += score / total;
                sizes[rung] += 1.0 / scores.Length;
            }
        }
    }
}
