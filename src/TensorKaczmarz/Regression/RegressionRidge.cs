using TensorKaczmarz.Algebra;
using TensorKaczmarz.Solvers;

namespace TensorKaczmarz.Regression;

/// <summary>Settles the ridge of a regression from its statistics.</summary>
internal static class RegressionRidge
{
    // A plain fit is wild if it is this many times larger than a fit that explains the data as well.
    private const double WildRatio = 3;

    // Counting each degree of freedom for more than one keeps cross-validation from interpolating a few examples.
    private const double FreedomCost = 1.1;

    /// <param name="statistics">The examples.</param>
    /// <param name="setting">Null asks for a ridge only if the plain fit would be wild.</param>
    /// <param name="overlap">How many examples each sample stands in.</param>
    public static double Choose(SufficientStatistics statistics, Ridge? setting, double overlap)
    {
        if (setting is { Rule: RidgeRule.Given } given)
        {
            return given.Value;
        }

        (Tensor3 a, Tensor3 b) = statistics.System;
        (Scale aScale, Scale bScale) = (Scale.Of(a, "A"), Scale.Of(b, "B"));
        var path = new RidgePath(aScale.Apply(a), bScale.Apply(b), aScale.Largest);
        double values = (double)statistics.Examples * statistics.Depth,
            lambda;
        if (setting is { Rule: RidgeRule.Discrepancy } known)
        {
            double noise = Math.ScaleB(known.Value, -bScale.Exponent);
            lambda = path.Largest(0, candidate => path.SquaredResidual(candidate) <= noise * noise * values * statistics.Outputs);
        }
        else
        {
            lambda = CrossValidate(
                path,
                (statistics.Examples + overlap - 1) / overlap * statistics.Depth,
                onlyIfWild: setting is null
            );
        }

        return Math.ScaleB(lambda, 2 * aScale.Exponent);
    }

    private static double CrossValidate(RidgePath path, double observations, bool onlyIfWild)
    {
        double plainFreedom = path.Freedom(0);
        bool exact =
            plainFreedom < 0.9 * observations && path.SquaredResidual(0) <= 1e-12 * path.SquaredResidual(double.MaxValue);
        double counted = exact ? observations : observations / FreedomCost,
            best = path.CrossValidated(counted);

        // Along twin channels the score hardly depends on λ, and chance can put its minimum where the filter is huge.
        // The largest λ whose score is within chance of the minimum shows how small the filter can be.
        double allowed = path.CrossValidationScore(best, counted) * (1 + (2 * Math.Sqrt(2 * path.Freedom(best)) / observations));
        double tame = path.Largest(best, lambda => path.CrossValidationScore(lambda, counted) <= allowed);
        bool IsWild(double lambda) => path.SquaredSolution(lambda) > WildRatio * WildRatio * path.SquaredSolution(tame);
        return onlyIfWild && plainFreedom <= observations / 4 && !IsWild(0) ? 0
            : IsWild(best) ? tame
            : best;
    }
}
