using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// Picks the η that promises the most progress for its cost, from how the last scores were spread. A block that holds
/// a share c of the scores leaves at least 1 − c of them, and costs in proportion to its slices. So a residual that sits
/// in a few slices gets a high η, and one that is spread out gets a low η.
/// Costs are modelled, not timed, so a run repeats exactly.
/// </summary>
internal static class AdaptiveEta
{
    // The candidates are η = 2^−1 … 2^−Rungs. More rungs would allow still wider blocks.
    private const int Rungs = 14;

    // Used while there are no scores to judge by. It is low, so the first blocks are wide.
    private const double FirstEta = 1.0 / 256;

    // The model's trade: a projection leaves almost nothing but is dear, and an averaged step is cheap but leaves more.
    private static readonly StepModel Projection = new(Leftover: 1e-3, Sweeps: 12);
    private static readonly StepModel Averaging = new(Leftover: 0.25, Sweeps: 3);

    public static double Choose(SliceSet columns, SliceSet rows, bool projects, int iteration)
    {
        // One exact step with the whole system ends the run, and nothing is cheaper than that.
        if (projects && columns.CanFactorAll && rows.CanFactorAll)
        {
            return 0;
        }

        if (iteration == 0)
        {
            return FirstEta;
        }

        Span<double> scoreShares = stackalloc double[Rungs];
        Span<double> sliceShares = stackalloc double[Rungs];
        scoreShares.Clear();
        sliceShares.Clear();
        Tally(columns.LastScores, scoreShares, sliceShares);
        Tally(rows.LastScores, scoreShares, sliceShares);
        return MostProfitable(scoreShares, sliceShares, projects ? Projection : Averaging);
    }

    private static double MostProfitable(ReadOnlySpan<double> scoreShares, ReadOnlySpan<double> sliceShares, StepModel step)
    {
        double bestEta = FirstEta;
        double bestRate = 0;
        double scoreShare = 0;
        double sliceShare = 0;
        for (int rung = 0; rung < Rungs; rung++)
        {
            // The block takes every rung down to this one. The shares are means over the two sides.
            scoreShare += scoreShares[rung] / 2;
            sliceShare += sliceShares[rung] / 2;

            // Scoring costs one sweep over A, whatever the block.
            double progress = -Math.Log(1 - (scoreShare * (1 - step.Leftover)));
            double cost = 1 + (step.Sweeps * sliceShare);
            double rate = progress / cost;
            if (rate > bestRate)
            {
                bestEta = Math.ScaleB(0.5, -rung);
                bestRate = rate;
            }
        }

        return bestEta;
    }

    [MethodImpl(Simd.Hot)]
    private static void Tally(ReadOnlySpan<double> scores, Span<double> scoreShares, Span<double> sliceShares)
    {
        double largest = SliceSet.Max(scores);
        double total = 0;
        foreach (double score in scores)
        {
            total += score;
        }

        foreach (double score in scores)
        {
            if (score > 0)
            {
                // Rung r holds the scores from 2^−(r+1) up to 2^−r of the largest.
                int rung = Math.Max(0, -1 - Math.ILogB(score / largest));
                if (rung < Rungs)
                {
                    scoreShares[rung] += score / total;
                    sliceShares[rung] += 1.0 / scores.Length;
                }
            }
        }
    }

    /// <param name="Leftover">The share of the scores that a step leaves even if its block holds them all.</param>
    /// <param name="Sweeps">The cost of a step, in sweeps over its block.</param>
    private readonly record struct StepModel(double Leftover, double Sweeps);
}
