using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>Householder's H = I − τ·v·vᴴ for a column x, with Hᴴ·x = β·e₁ for a real β, and v = Scale·(x − β·e₁).</summary>
internal readonly record struct Reflector(Complex Tau, double Beta, Complex Scale)
{
    /// <summary>Overwrites x with v, which starts with 1. If ‖x‖ is negligible, then H = I and β = 0.</summary>
    [MethodImpl(Simd.Hot)]
    public static Reflector Make(in MatrixView x, double negligible)
    {
        Span<double> re = x.Data.AsSpan(x.Offset, x.Rows);
        Span<double> im = x.Data.AsSpan(x.Offset + x.ImaginaryOffset, x.IsComplex ? x.Rows : 0);
        double norm = x.IsComplex ? double.Hypot(Entrywise.Norm(re), Entrywise.Norm(im)) : Entrywise.Norm(re);
        if (norm <= negligible)
        {
            x[0, 0] = 1;
            return default;
        }

        // β takes the sign opposite to the head's, so that their difference cannot cancel.
        Complex head = x[0, 0];
        double beta = -Math.CopySign(norm, head.Real);
        Complex scale = 1 / (head - beta);
        if (x.IsComplex)
        {
            Multiply(re, im, scale);
        }
        else
        {
            x.Scale(scale.Real);
        }

        x[0, 0] = 1;
        return new Reflector((beta - head) / beta, beta, scale);
    }

    [MethodImpl(Simd.Inline)]
    private static void Multiply(Span<double> re, Span<double> im, Complex factor)
    {
        for (int i = 0; i < re.Length; i++)
        {
            double real = (re[i] * factor.Real) - (im[i] * factor.Imaginary);
            im[i] = (re[i] * factor.Imaginary) + (im[i] * factor.Real);
            re[i] = real;
        }
    }
}
