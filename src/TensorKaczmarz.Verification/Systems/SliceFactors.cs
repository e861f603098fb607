using System.Numerics;
using static TensorKaczmarz.Verification.ComplexVectors;

namespace TensorKaczmarz.Verification;

/// <summary>One Fourier slice of A, as U·Σ·Vᴴ. Matrices are arrays of their columns.</summary>
internal sealed class SliceFactors
{
    private readonly RandomSystem recipe;
    private readonly double[] sigma;
    private readonly Complex[][] u;
    private readonly Complex[][] v;

    public SliceFactors(RandomSystem recipe, double[] sigma, bool real, Random random)
    {
        this.recipe = recipe;
        this.sigma = sigma;
        int? zeroAt = recipe.ZeroSlices ? 1 : null;
        u = Orthonormal(sigma.Length, recipe.Rows, zeroAt, real, random);
        v = Orthonormal(sigma.Length, recipe.Columns, zeroAt, real, random);
    }

    /// <summary>U·Σ·Vᴴ</summary>
    public Complex[][] Matrix() => OuterSum(recipe.Rows, recipe.Columns, u, sigma, v);

    /// <summary>V·Σ⁻¹·Uᴴ</summary>
    public Complex[][] PseudoInverse() => OuterSum(recipe.Columns, recipe.Rows, v, [.. sigma.Select(value => 1 / value)], u);

    /// <summary>b = U·c + r with r ⊥ U, and its solution x = V·Σ⁻¹·c.</summary>
    public (Complex[] B, Complex[] X) DrawRightHandSide(bool real, Random random)
    {
        var b = new Complex[recipe.Rows];
        var x = new Complex[recipe.Columns];
        if (recipe.RightHandSide == RightHandSide.Zero)
        {
            return (b, x);
        }

        if (recipe.RightHandSide == RightHandSide.Inconsistent && u.Length < recipe.Rows)
        {
            b = Draw(recipe.Rows, real, random);
            RemoveParts(b, u);
        }

        for (int k = 0; k < sigma.Length; k++)
        {
            Complex c = Draw(real, random);
            Add(b, c, u[k]);
            Add(x, c / sigma[k], v[k]);
        }

        return (b, x);
    }
}
