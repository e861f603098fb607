using MathNet.Numerics;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Gavish and Donoho's shrinkage of singular values, as a polynomial, so that products apply it and nothing is factored.
/// With λ an eigenvalue of the Gram matrix in units of the noise's, and r = 1/(1 + λ/Edge), the share to remove is r·q(r).
/// </summary>
internal sealed class SingularValueShrinker
{
    // More terms follow the kink at the edge more closely, and denoise no better.
    private const int Terms = 6;
    private const int Nodes = 64;

    private readonly double aspect;

    /// <param name="aspect">The rows of the matrix over its columns.</param>
    public SingularValueShrinker(double aspect)
    {
        this.aspect = aspect;
        Edge = Math.Pow(1 + Math.Sqrt(aspect), 2);
        double[] nodes = [.. Enumerable.Range(0, Nodes).Select(i => (i + 0.5) / Nodes)];
        double[][] powers = [.. nodes.Select(r => Enumerable.Range(1, Terms).Select(power => Math.Pow(r, power)).ToArray())];
        double[] removed = [.. nodes.Select(r => Removed(Edge * ((1 / r) - 1)))];
        Coefficients = [.. Fit.MultiDim(powers, removed).Select(coefficient => (float)coefficient)];
    }

    /// <summary>Noise alone has no eigenvalue above this (Marchenko and Pastur).</summary>
    public double Edge { get; }

    /// <summary>Those of q, from the constant up.</summary>
    public float[] Coefficients { get; }

    /// <summary>The share of a singular value to remove, exactly.</summary>
    public double Removed(double eigenvalue)
    {
        if (eigenvalue <= Edge)
        {
            return 1;
        }

        return 1 - (Math.Sqrt(Math.Pow(eigenvalue - aspect - 1, 2) - (4 * aspect)) / eigenvalue);
    }
}
