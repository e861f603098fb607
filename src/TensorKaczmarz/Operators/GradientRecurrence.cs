using TensorKaczmarz.Algebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Operators;

/// <summary>
/// Keeps the gradient of CGLS by s −= α·Aᵀ∗A∗p. For a tall sparse A that is one sweep a step, with no vector as long as B.
/// But its rounding errors stay in s and grow with the condition number, so it serves only while both are small.
/// </summary>
internal sealed class GradientRecurrence
{
    // The error in s is about ε·‖A‖·‖r₀‖, and s must stay this many times larger.
    private const double LeastMargin = 1e4;

    // The most that θmax·Σ 1/θ may be, over the Ritz values θ. It is about the square of the condition number.
    private const double MostSquaredCondition = 1e4;

    private readonly WorkingOperator a;
    private readonly SparseRows rows;
    private readonly Spectrum x;
    private readonly Spectrum? b;

    // Aᵀ∗A∗p
    private readonly Spectrum gramDirection;

    // Each 1/α is at most θmax, and the largest is near it.
    private double shortestStep = double.PositiveInfinity;

    /// <param name="a">The operator.</param>
    /// <param name="rows">Its entries.</param>
    /// <param name="x">The start, which the caller's steps update.</param>
    /// <param name="b">B, or null for zero.</param>
    public GradientRecurrence(WorkingOperator a, SparseRows rows, Spectrum x, Spectrum? b)
    {
        this.a = a;
        this.rows = rows;
        this.x = x;
        this.b = b;
        Gradient = x.Like(a.Arena);
        gramDirection = x.Like(a.Arena);

        // s = −Aᵀ∗(A∗X − B)
        FirstSquaredResidual = SparseProduct.Gradient(rows, x[0], b?[0], Gradient[0]);
        Gradient.CopyTo(Gradient, -1);
    }

    /// <summary>s = Aᵀ∗(B − A∗X)</summary>
    public Spectrum Gradient { get; }

    public double FirstSquaredResidual { get; }

    /// <summary>Whether s is still far above its own rounding errors, given ‖D·s‖² and ‖A·D‖ for any scaling D.</summary>
    public bool IsAccurate(double squaredGradient, double norm) =>
        squaredGradient > Math.Pow(LeastMargin * Precision.Epsilon * norm, 2) * FirstSquaredResidual;

    /// <summary>‖A∗p‖², for the direction p of the next step.</summary>
    public double Curvature(Spectrum direction) => SparseProduct.Gradient(rows, direction[0], null, gramDirection[0]);

    /// <summary>Updates s for a step along that direction, unless the step shows A to be too ill-conditioned.</summary>
    /// <param name="alpha">Its length.</param>
    /// <param name="ritzSum">Σ 1/θ after it.</param>
    public bool TryAdvance(double alpha, double ritzSum)
    {
        shortestStep = Math.Min(shortestStep, alpha);
        bool isSafe = double.IsFinite(alpha) && ritzSum <= MostSquaredCondition * shortestStep;
        if (!isSafe)
        {
            return false;
        }

        Tiled.Add(Gradient[0], gramDirection[0], -alpha);
        return true;
    }

    /// <summary>r = B − A∗X, for the steps that follow, and a spare buffer like it.</summary>
    public (Spectrum Residual, Spectrum Spare) FormResidual()
    {
        var residual = new Spectrum(x.Plan, a.Rows, x.Columns, x.Layout, a.Arena);
        a.Multiply(x, residual);
        if (b is null)
        {
            residual.CopyTo(residual, -1);
            return (residual, residual.Like(a.Arena));
        }

        Tiled.Add(residual[0], b[0], 1, keep: -1);
        return (residual, a.SharedImage(b));
    }
}
