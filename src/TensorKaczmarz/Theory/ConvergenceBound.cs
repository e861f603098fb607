namespace TensorKaczmarz;

/// <summary>The main theorem: ‖X⁽ᵏ⁾ − X*‖² ≤ αᵏ·‖X⁽⁰⁾ − X*‖² + γ·β·(αᵏ − βᵏ)/(α − β)·‖B − B⊥‖².</summary>
/// <param name="Alpha">α = 1 − θ·κ_block</param>
/// <param name="Beta">β, the contraction factor of Z.</param>
/// <param name="Gamma">γ = 1/σ⁺min,block²</param>
/// <param name="SquaredStartError">‖X⁽⁰⁾ − X*‖²</param>
/// <param name="SquaredRangePart">‖B − B⊥‖²</param>
public sealed record ConvergenceBound(double Alpha, double Beta, double Gamma, double SquaredStartError, double SquaredRangePart)
{
    // Below this k·gap, two terms of the series lose less to truncation than the quotient does to cancellation.
    private const double SeriesLimit = 1e-5;

    /// <summary>The bound on ‖X − X*‖²_F after so many iterations. Where α = β, the quotient is its limit k·αᵏ⁻¹.</summary>
    public double SquaredErrorAfter(int iterations)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(iterations);
        if (iterations == 0)
        {
            return SquaredStartError;
        }

        // (αᵏ − βᵏ)/(α − β) = largerᵏ⁻¹·(1 − (1 − gap)ᵏ)/gap
        double larger = Math.Max(Alpha, Beta);
        double gap = larger > 0 ? Math.Abs(Alpha - Beta) / larger : 0;

        double fromStart = Math.Pow(Alpha, iterations) * SquaredStartError;
        double fromZ = Gamma * Beta * Math.Pow(larger, iterations - 1) * GeometricSum(gap, iterations) * SquaredRangePart;
        return fromStart + fromZ;
    }

    // (1 − (1 − gap)ᵏ)/gap. Its series avoids the cancellation when α and β are close.
    private static double GeometricSum(double gap, int k)
    {
        if (gap * k < SeriesLimit)
        {
            return k * (1 - (gap * (k - 1) / 2));
        }

        return (1 - Math.Pow(1 - gap, k)) / gap;
    }
}
