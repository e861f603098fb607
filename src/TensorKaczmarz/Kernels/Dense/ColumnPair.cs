using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>The operations on two columns x and y that Householder QR and Jacobi's SVD are made of.</summary>
/// <remarks>Each kernel first copies the fields to locals, which stay in registers.</remarks>
internal readonly unsafe struct ColumnPair(double* x, nint xImaginary, double* y, nint yImaginary, int length)
{
    /// <summary>xᴴ·y</summary>
    [MethodImpl(Simd.Inline)]
    public Complex Dot() =>
        Simd.Bits switch
        {
            512 => Dot<Simd512<double>>(),
            256 => Dot<Simd256<double>>(),
            _ => Dot<Simd128<double>>(),
        };

    /// <summary>y += factor·x</summary>
    [MethodImpl(Simd.Inline)]
    public void Add(Complex factor)
    {
        switch (Simd.Bits)
        {
            case 512:
                Add<Simd512<double>>(factor);
                break;
            case 256:
                Add<Simd256<double>>(factor);
                break;
            default:
                Add<Simd128<double>>(factor);
                break;
        }
    }

    /// <summary>(x, y) ← (cos·x − conj(sin)·y, sin·x + cos·y)</summary>
    [MethodImpl(Simd.Inline)]
    public void Rotate(double cos, Complex sin)
    {
        switch (Simd.Bits)
        {
            case 512:
                Rotate<Simd512<double>>(cos, sin);
                break;
            case 256:
                Rotate<Simd256<double>>(cos, sin);
                break;
            default:
                Rotate<Simd128<double>>(cos, sin);
                break;
        }
    }

    // It looks small enough to inline, but holds both loops.
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public Complex Dot<TV>()
        where TV : unmanaged, ISimd<TV, double> => xImaginary == 0 ? RealDot<TV>() : ComplexDot<TV>();

    [MethodImpl(Simd.Hot)]
    public void Add<TV>(Complex factor)
        where TV : unmanaged, ISimd<TV, double>
    {
        double* xRe = x;
        double* yRe = y;
        double* xIm = x + xImaginary;
        double* yIm = y + yImaginary;
        int count = length;
        TV factorRe = TV.Broadcast(factor.Real);
        TV factorIm = TV.Broadcast(factor.Imaginary);
        for (int i = 0; i < count; i += TV.Count)
        {
            TV xr = TV.Load(xRe + i);
            TV sumRe = TV.Load(yRe + i).Plus(xr, factorRe);
            bool complex = xIm != xRe;
            if (complex)
            {
                TV xi = TV.Load(xIm + i);
                sumRe = sumRe.Minus(xi, factorIm);
                TV sumIm = TV.Load(yIm + i).Plus(xi, factorRe).Plus(xr, factorIm);
                sumIm.Store(yIm + i, count - i);
            }

            sumRe.Store(yRe + i, count - i);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Rotate<TV>(double cos, Complex sin)
        where TV : unmanaged, ISimd<TV, double>
    {
        double* xRe = x;
        double* yRe = y;
        double* xIm = x + xImaginary;
        double* yIm = y + yImaginary;
        int count = length;
        TV cosine = TV.Broadcast(cos);
        TV sinRe = TV.Broadcast(sin.Real);
        TV sinIm = TV.Broadcast(sin.Imaginary);
        for (int i = 0; i < count; i += TV.Count)
        {
            TV xr = TV.Load(xRe + i);
            TV yr = TV.Load(yRe + i);
            TV newXr = (cosine * xr).Minus(sinRe, yr);
            TV newYr = (cosine * yr).Plus(sinRe, xr);
            bool complex = xIm != xRe;
            if (complex)
            {
                TV xi = TV.Load(xIm + i);
                TV yi = TV.Load(yIm + i);
                newXr = newXr.Minus(sinIm, yi);
                newYr = newYr.Minus(sinIm, xi);
                TV newXi = (cosine * xi).Minus(sinRe, yi).Plus(sinIm, yr);
                TV newYi = (cosine * yi).Plus(sinRe, xi).Plus(sinIm, xr);
                newXi.Store(xIm + i, count - i);
                newYi.Store(yIm + i, count - i);
            }

            newXr.Store(xRe + i, count - i);
            newYr.Store(yRe + i, count - i);
        }
    }

    [MethodImpl(Simd.Inline)]
    private double RealDot<TV>()
        where TV : unmanaged, ISimd<TV, double>
    {
        double* xRe = x;
        double* yRe = y;
        int count = length;

        // Two sums, so that each addition need not wait for the last.
        TV even = default;
        TV odd = default;
        int i = 0;
        for (; i <= count - (2 * TV.Count); i += 2 * TV.Count)
        {
            even = even.Plus(TV.Load(xRe + i), TV.Load(yRe + i));
            odd = odd.Plus(TV.Load(xRe + i + TV.Count), TV.Load(yRe + i + TV.Count));
        }

        for (; i < count; i += TV.Count)
        {
            TV xr = TV.Load(xRe + i).First(count - i);
            TV yr = TV.Load(yRe + i).First(count - i);
            even = even.Plus(xr, yr);
        }

        return (even + odd).Sum();
    }

    [MethodImpl(Simd.Inline)]
    private Complex ComplexDot<TV>()
        where TV : unmanaged, ISimd<TV, double>
    {
        double* xRe = x;
        double* yRe = y;
        double* xIm = x + xImaginary;
        double* yIm = y + yImaginary;
        int count = length;
        TV reRe = default;
        TV imIm = default;
        TV reIm = default;
        TV imRe = default;
        for (int i = 0; i < count; i += TV.Count)
        {
            TV xr = TV.Load(xRe + i);
            TV xi = TV.Load(xIm + i);
            TV yr = TV.Load(yRe + i);
            TV yi = TV.Load(yIm + i);
            int remaining = count - i;
            if (remaining < TV.Count)
            {
                xr = xr.First(remaining);
                xi = xi.First(remaining);
                yr = yr.First(remaining);
                yi = yi.First(remaining);
            }

            reRe = reRe.Plus(xr, yr);
            imIm = imIm.Plus(xi, yi);
            reIm = reIm.Plus(xr, yi);
            imRe = imRe.Plus(xi, yr);
        }

        return new Complex((reRe + imIm).Sum(), (reIm - imRe).Sum());
    }
}
