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

    // With fewer independent values than this for each coefficient, a plain fit counts as wild whatever its size.
    private const double ValuesPerCoefficient = 4;

    // A fit is exact, rather than interpolating, if it leaves at most this share of ‖B‖²
    // while its degrees of freedom stay below this share of the observations.
    private const double ExactResidualShare = 1e-12;
    private const double ExactFreedomShare = 0.9;

    // A score is within chance of the best if it is no more than this many standard deviations above it.
    private const double ChanceDeviations = 2;

    /// <param name="statistics">The examples.</param>
    /// <param name="setting">Null asks for a ridge only if the plain fit would be wild.</param>
    /// <param name="overlap">How many examples each sample stands in.</param>
    public static Ridge Choose(SufficientStatistics statistics, Ridge? setting, double overlap)
    {
        if (setting is { Rule: RidgeRule.Given } given)
        {
            return given;
        }

        (Tensor3 a, Tensor3 b) = statistics.System;
        var aScale = Scale.Of(a, "A");
        var bScale = Scale.Of(b, "B");
        var path = new RidgePath(aScale.Apply(a), bScale.Apply(b), aScale.Largest);

        double lambda;
        if (setting is { Rule: RidgeRule.Discrepancy } known)
        {
            double noise = Math.ScaleB(known.Value, -bScale.Exponent);
            lambda = MatchNoise(path, statistics, noise);
        }
        else
        {
            double independentExamples = (statistics.FreeExamples + overlap - 1) / overlap;
            lambda = CrossValidate(path, independentExamples * statistics.Depth, onlyIfWild: setting is null);
        }

        return Ridge.Scaled(lambda, aScale.Exponent);
    }

    // The largest λ whose residual is no larger than the noise.
    private static double MatchNoise(RidgePath path, SufficientStatistics statistics, double noise)
    {
        double valuesPerOutput = (double)statistics.FreeExamples * statistics.Depth;
        double squaredNoise = noise * noise * valuesPerOutput * statistics.Outputs;
        return path.Largest(0, lambda => path.SquaredResidual(lambda) <= squaredNoise);
    }

    private static double CrossValidate(RidgePath path, double observations, bool onlyIfWild)
    {
        double counted = FitsExactly(path, observations) ? observations : observations / FreedomCost;
        double best = path.CrossValidated(counted);

        // Along twin channels the score hardly depends on λ, and chance can put its minimum where the filter is huge.
        // The largest λ whose score is within chance of the minimum shows how small the filter can be.
        double chance = ChanceDeviations * Math.Sqrt(2 * path.Freedom(best)) / observations;
        double allowed = path.CrossValidationScore(best, counted) * (1 + chance);
        double tame = path.Largest(best, lambda => path.CrossValidationScore(lambda, counted) <= allowed);

        bool enoughData = path.Freedom(0) <= observations / ValuesPerCoefficient;
        if (onlyIfWild && enoughData && !IsWild(path, 0, tame))
        {
            return 0;
        }

        return IsWild(path, best, tame) ? tame : best;
    }

    private static bool FitsExactly(RidgePath path, double observations)
    {
        // An infinite ridge leaves all of B as the residual.
        double squaredB = path.SquaredResidual(double.MaxValue);
        bool hasDataToSpare = path.Freedom(0) < ExactFreedomShare * observations;
        return hasDataToSpare && path.SquaredResidual(0) <= ExactResidualShare * squaredB;
    }

    private static bool IsWild(RidgePath path, double lambda, double tame) =>
        path.SquaredSolution(lambda) > WildRatio * WildRatio * path.SquaredSolution(tame);
}
