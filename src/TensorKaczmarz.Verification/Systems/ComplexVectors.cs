using System.Numerics;

namespace TensorKaczmarz.Verification;

/// <summary>The little linear algebra that building a system needs. It shares nothing with the library's kernels.</summary>
internal static class ComplexVectors
{
    /// <summary>Random orthonormal vectors, each exactly zero at <paramref name="zeroAt"/> if it is that long.</summary>
    public static Complex[][] Orthonormal(int count, int length, int? zeroAt, bool real, Random random)
    {
        var basis = new Complex[count][];
        for (int i = 0; i < count; i++)
        {
            Complex[] vector = Draw(length, real, random);
            if (zeroAt < length)
            {
                vector[zeroAt.Value] = 0;
            }

            RemoveParts(vector, basis.AsSpan(0, i));
            double norm = Math.Sqrt(Dot(vector, vector).Real);
            basis[i] = Array.ConvertAll(vector, entry => entry / norm);
        }

        return basis;
    }

    public static Complex[] Draw(int length, bool real, Random random)
    {
        var vector = new Complex[length];
        for (int i = 0; i < length; i++)
        {
            vector[i] = Draw(real, random);
        }

        return vector;
    }

    /// <summary>A number of any sign or phase. Its size is from ½ to 1½, so that no direction is missing by chance.</summary>
    public static Complex Draw(bool real, Random random)
    {
        double size = 0.5 + random.NextDouble();
        double angle = Math.Tau * random.NextDouble();
        return real ? Math.CopySign(size, Math.Cos(angle)) : Complex.FromPolarCoordinates(size, angle);
    }

    /// <summary>Gram–Schmidt. The second pass removes what round-off left of the first.</summary>
    public static void RemoveParts(Complex[] vector, ReadOnlySpan<Complex[]> basis)
    {
        for (int pass = 0; pass < 2; pass++)
        {
            foreach (Complex[] unit in basis)
            {
                Add(vector, -Dot(unit, vector), unit);
            }
        }
    }

    /// <summary>target += factor·source</summary>
    public static void Add(Complex[] target, Complex factor, Complex[] source)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    /// <summary>Σ weights[k]·left[k]·right[k]ᴴ, as its columns.</summary>
    public static Complex[][] OuterSum(int rows, int columns, Complex[][] left, double[] weights, Complex[][] right)
    {
        var sum = new Complex[columns][];
        for (int j = 0; j < columns; j++)
        {
            sum[j] = new Complex[rows];
            for (int k = 0; k < weights.Length; k++)
            {
                Add(sum[j], weights[k] * Complex.Conjugate(right[k][j]), left[k]);
            }
        }

        return sum;
    }

    // leftᴴ·right
    private static Complex Dot(Complex[] left, Complex[] right)
    {
        Complex sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += Complex.Conjugate(left[i]) * right[i];
        }

        return sum;
    }
}
