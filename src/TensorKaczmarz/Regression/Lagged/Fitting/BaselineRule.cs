using MathNet.Numerics;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Regression;

/// <summary>
/// Finds how a target's baseline follows the inputs' from one recording to the next. Unless the recordings clearly show
/// otherwise it does not, and the inputs' baselines are taken out.
/// </summary>
internal static class BaselineRule
{
    // The baselines pass through the filter if that leaves at most this share of the variance of the target's.
    private const double MostUnexplained = 0.25;

    // They follow one input's if the odds of so good a line by chance, with any input, are below this.
    private const double MostChance = 0.01;

    /// <summary>The <see cref="RowFilter.BaselineGains"/>, and the squared error that they leave in each target.</summary>
    /// <param name="grams">Lends its working matrix.</param>
    /// <param name="between">The sums of the recordings' means.</param>
    /// <param name="window">What the weights cover.</param>
    /// <param name="weights">A column for each target.</param>
    public static (double[] Gains, double[] Left) Fit(FoldGrams grams, LagSums between, LagShape window, in MatrixView weights)
    {
        double[] leftByFilter = grams.SquaredErrors(between, window, weights);
        double[] powers = between.Powers();
        MatrixView gains = PlainMatrix.Zeros(window.Inputs, window.Outputs);
        var left = new double[window.Outputs];
        bool allPass = true;
        for (int target = 0; target < window.Outputs; target++)
        {
            double spread = between.TargetSquares[target];
            bool passes = leftByFilter[target] < MostUnexplained * spread;
            left[target] = passes ? Math.Max(0, leftByFilter[target]) : spread;

            (int input, double slope, double leftByLine) = BestLine(between, powers, target);
            if (IsClearlyLess(leftByLine, left[target], between))
            {
                gains.Real(input, target) = slope;
                left[target] = leftByLine;
            }
            else if (passes)
            {
                continue;
            }

            allPass = false;
            for (int at = 0; at < window.Size; at++)
            {
                gains.Real(at % window.Inputs, target) -= weights.Real(at, target);
            }
        }

        return (allPass ? [] : gains.Data, left);
    }

    // The line through the target's baselines against those of one input.
    private static (int Input, double Slope, double Left) BestLine(LagSums between, double[] powers, int target)
    {
        int inputs = between.Shape.Inputs;
        double spread = between.TargetSquares[target];
        double Cross(int input) => between.Cross.Real(between.Shape.Present + input, target);
        double Slope(int input) => powers[input] > 0 ? Cross(input) / powers[input] : 0;
        int best = Enumerable.Range(0, inputs).MaxBy(input => Slope(input) * Cross(input));
        return (best, Slope(best), Math.Max(0, spread - (Slope(best) * Cross(best))));
    }

    // Without a relation, the share that a line leaves follows a beta distribution.
    private static bool IsClearlyLess(double leftByLine, double leftOtherwise, LagSums between)
    {
        double freedom = between.Examples - 2;
        if (freedom <= 0 || !(leftByLine < MostUnexplained * leftOtherwise))
        {
            return false;
        }

        double chance = SpecialFunctions.BetaRegularized(freedom / 2, 0.5, leftByLine / leftOtherwise);
        return between.Shape.Inputs * chance < MostChance;
    }
}
