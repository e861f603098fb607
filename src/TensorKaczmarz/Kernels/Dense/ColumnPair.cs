using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>The operations on two columns x and y that Householder QR and Jacobi's SVD are made of.</summary>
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

    [MethodImpl(Simd.Hot)]
    public Complex Dot<TV>()
        where TV : unmanaged, ISimd<TV, double>
    {
        double* xr = x,
            yr = y,
            xi = x + xImaginary,
            yi = y + yImaginary;
        TV rr = default,
            ii = default,
            ri = default,
            ir = default;
        int i = 0,
            count = length;
        if (xImaginary == 0)
        {
            for (; i <= count - (2 * TV.Count); i += 2 * TV.Count)
            {
                rr = rr.Plus(TV.Load(xr + i), TV.Load(yr + i));
                ii = ii.Plus(TV.Load(xr + i + TV.Count), TV.Load(yr + i + TV.Count));
            }

            for (; i < count; i += TV.Count)
            {
                rr = rr.Plus(TV.Load(xr + i).First(count - i), TV.Load(yr + i).First(count - i));
            }

            return (rr + ii).Sum();
        }

        for (; i < count; i += TV.Count)
        {
            TV a = TV.Load(xr + i),
                b = TV.Load(xi + i),
                c = TV.Load(yr + i),
                d = TV.Load(yi + i);
            if (count - i < TV.Count)
            {
                (a, b, c, d) = (a.First(count - i), b.First(count - i), c.First(count - i), d.First(count - i));
            }

            (rr, ii, ri, ir) = (rr.Plus(a, c), ii.Plus(b, d), ri.Plus(a, d), ir.Plus(b, c));
        }

        return new Complex((rr + ii).Sum(), (ri - ir).Sum());
    }

    [MethodImpl(Simd.Hot)]
    public void Add<TV>(Complex factor)
        where TV : unmanaged, ISimd<TV, double>
    {
        double* xr = x,
            yr = y,
            xi = x + xImaginary,
            yi = y + yImaginary;
        TV re = TV.Broadcast(factor.Real),
            im = TV.Broadcast(factor.Imaginary);
        for (int i = 0, count = length; i < count; i += TV.Count)
        {
            TV a = TV.Load(xr + i),
                sum = TV.Load(yr + i).Plus(a, re);
            if (xi != xr)
            {
                TV b = TV.Load(xi + i);
                sum = sum.Minus(b, im);
                TV.Load(yi + i).Plus(b, re).Plus(a, im).Store(yi + i, count - i);
            }

            sum.Store(yr + i, count - i);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Rotate<TV>(double cos, Complex sin)
        where TV : unmanaged, ISimd<TV, double>
    {
        double* xr = x,
            yr = y,
            xi = x + xImaginary,
            yi = y + yImaginary;
        TV c = TV.Broadcast(cos),
            sr = TV.Broadcast(sin.Real),
            si = TV.Broadcast(sin.Imaginary);
        for (int i = 0, count = length; i < count; i += TV.Count)
        {
            TV p = TV.Load(xr + i),
                q = TV.Load(yr + i),
                newP = (c * p).Minus(sr, q),
                newQ = (c * q).Plus(sr, p);
            if (xi != xr)
            {
                TV pi = TV.Load(xi + i),
                    qi = TV.Load(yi + i);
                (newP, newQ) = (newP.Minus(si, qi), newQ.Minus(si, pi));
                (c * pi).Minus(sr, qi).Plus(si, q).Store(xi + i, count - i);
                (c * qi).Plus(sr, pi).Plus(si, p).Store(yi + i, count - i);
            }

            newP.Store(xr + i, count - i);
            newQ.Store(yr + i, count - i);
        }
    }
}
