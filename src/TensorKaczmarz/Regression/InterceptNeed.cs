using TensorKaczmarz.Algebra;

namespace TensorKaczmarz.Regression;

/// <summary>Tells from the statistics of a plain regression, and its mean example, whether it lacks an intercept.</summary>
internal static class InterceptNeed
{
    // An intercept must remove this share of an output's squared error, which is a tenth of its RMS error.
    private const double LeastShare = 0.19;

    // How seldom noise alone may remove as much, in any of the outputs.
    private const double Chance = 1e-4;

    // A gain below this share of an output's ‖B‖² may be round-off.
    private const double RoundOffShare = 1e-16;

    // Keeps 1 − h above its round-off where the inputs span a constant already.
    private const double LeastSlack = 1e-12;

    /// <summary>Whether an intercept would clearly improve some output. False if the mean example is not known.</summary>
    /// <param name="statistics">The examples.</param>
    /// <param name="ridge">The λ of the fit, as a number.</param>
    public static bool IsClear(SufficientStatistics statistics, Ridge ridge)
    {
        long freedom = ResidualFreedom(statistics, ridge);
        if (statistics.PlainMean.Length == 0 || freedom < 1)
        {
            return false;
        }

        // The F test: noise removes a share s of the error with a probability of at most (1 − s)^(freedom/2).
        double byChance = 1 - Math.Pow(Chance / statistics.Outputs, 2.0 / freedom);
        double share = Math.Max(LeastShare, byChance);
        return Measure(statistics, ridge).Any(output => output.Gain > Math.Max(share * output.Error, output.RoundOff));
    }

    // With more inputs than examples, only a ridge leaves an error to judge by.
    private static long ResidualFreedom(SufficientStatistics statistics, Ridge ridge)
    {
        if (statistics.Examples > statistics.Inputs)
        {
            return statistics.Examples - statistics.Inputs - 1;
        }

        return ridge.Damping > 0 ? statistics.Examples - 1 : 0;
    }

    // For each output: ‖A∗X − B‖² + λ‖X‖² at its least, and how much lower it would be with an intercept.
    private static IEnumerable<(double Error, double Gain, double RoundOff)> Measure(SufficientStatistics statistics, Ridge ridge)
    {
        (Tensor3 a, Tensor3 b) = statistics.System;
        (Tensor3 meanA, Tensor3 meanB) = statistics.Split(statistics.PlainMean);
        var aScale = Scale.Of(a, "A");
        var bScale = Scale.Of(b, "B");
        a = aScale.Apply(a);
        b = bScale.Apply(b);
        double damping = Math.ScaleB(ridge.Damping, -aScale.Exponent);
        var options = new SolveOptions { Ridge = damping > 0 ? Ridge.OfDamping(damping) : Ridge.None };

        // For the constant column u of length 1, uᵀ∗[A B] is √n times the mean example.
        Tensor3 alongA = Math.Sqrt(statistics.Examples) * aScale.Apply(meanA);
        Tensor3 alongB = Math.Sqrt(statistics.Examples) * bScale.Apply(meanB);

        // X fits B, and W fits u. What A spans of u, in the rows of the small system, solves Aᵀ∗u = (uᵀ∗A)ᵀ.
        var solver = new DirectSolver();
        Tensor3 u = solver.Solve(a.Transpose(), alongA.Transpose()).Solution;
        Tensor3 both = solver.Solve(a, b.Beside(u), options).Solution;
        Tensor3 x = both[.., ..^1, ..];
        Tensor3 w = both[.., ^1.., ..];

        // The gain is eᵀ∗(1 − h)⁻¹∗e, for the residual's part e = uᵀ∗(B − A∗X) and the leverage h = uᵀ∗A∗W.
        Tensor3 e = alongB - (alongA * x);
        Tensor3 slack = ((1 + LeastSlack) * Tensor3.Identity(1, a.Depth)) - (alongA * w);
        Tensor3 intercept = slack.PseudoInverse() * e;
        Tensor3 residual = (b - (a * x)).Above(damping * x);
        for (int output = 0; output < b.Columns; output++)
        {
            double error = Dot(residual, residual, output);
            double gain = Dot(e, intercept, output);
            yield return (error, gain, RoundOffShare * Dot(b, b, output));
        }
    }

    private static double Dot(Tensor3 left, Tensor3 right, int column) =>
        left.LateralSlice(column).InnerProduct(right.LateralSlice(column));
}
