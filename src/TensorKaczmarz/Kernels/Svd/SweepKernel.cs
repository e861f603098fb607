using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>The loops of a <see cref="BidiagonalSweep"/> down its columns, whose length is a whole number of vectors.</summary>
/// <remarks>Each loop first copies the fields to locals, which stay in registers.</remarks>
internal readonly unsafe struct SweepKernel<TV>(double* u, double* x, double* nextU, double* image, nint imaginary, nint length)
    where TV : unmanaged, ISimd<TV, double>
{
    /// <summary>a −= y·u + z·x. Returns nextUᴴ·a.</summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public Complex UpdateComplex(double* aRe, nint aImaginary, Complex y, Complex z)
    {
        double* aIm = aRe + aImaginary;
        double* uRe = u;
        double* uIm = u + imaginary;
        double* xRe = x;
        double* xIm = x + imaginary;
        double* nextRe = nextU;
        double* nextIm = nextU + imaginary;
        nint count = length;
        TV yRe = TV.Broadcast(y.Real);
        TV yIm = TV.Broadcast(y.Imaginary);
        TV zRe = TV.Broadcast(z.Real);
        TV zIm = TV.Broadcast(z.Imaginary);
        TV reRe = default;
        TV imIm = default;
        TV reIm = default;
        TV imRe = default;
        for (nint i = 0; i < count; i += TV.Count)
        {
            TV re = TV.Load(aRe + i);
            TV im = TV.Load(aIm + i);
            SubtractProduct(ref re, ref im, TV.Load(uRe + i), TV.Load(uIm + i), yRe, yIm);
            SubtractProduct(ref re, ref im, TV.Load(xRe + i), TV.Load(xIm + i), zRe, zIm);
            re.Store(aRe + i);
            im.Store(aIm + i);

            TV nr = TV.Load(nextRe + i);
            TV ni = TV.Load(nextIm + i);
            TV.Add(ref reRe, nr, re);
            TV.Add(ref imIm, ni, im);
            TV.Add(ref reIm, nr, im);
            TV.Add(ref imRe, ni, re);
        }

        return new Complex((reRe + imIm).Sum(), (reIm - imRe).Sum());
    }

    /// <summary>image += factor·a</summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public void AddComplex(double* aRe, nint aImaginary, Complex factor)
    {
        double* aIm = aRe + aImaginary;
        double* sumRe = image;
        double* sumIm = image + imaginary;
        nint count = length;
        TV negatedRe = TV.Broadcast(-factor.Real);
        TV negatedIm = TV.Broadcast(-factor.Imaginary);
        for (nint i = 0; i < count; i += TV.Count)
        {
            TV re = TV.Load(sumRe + i);
            TV im = TV.Load(sumIm + i);
            SubtractProduct(ref re, ref im, TV.Load(aRe + i), TV.Load(aIm + i), negatedRe, negatedIm);
            re.Store(sumRe + i);
            im.Store(sumIm + i);
        }
    }

    /// <summary>For four columns: a_j −= y_j·u + z_j·x, and then y_j = nextUᵀ·a_j.</summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public void UpdateFourReal(double* a0, nint stride, double* y, double* z)
    {
        double* a1 = a0 + stride;
        double* a2 = a1 + stride;
        double* a3 = a2 + stride;
        double* owedU = u;
        double* owedX = x;
        double* next = nextU;
        nint count = length;
        TV y0 = TV.Broadcast(y[0]);
        TV y1 = TV.Broadcast(y[1]);
        TV y2 = TV.Broadcast(y[2]);
        TV y3 = TV.Broadcast(y[3]);
        TV z0 = TV.Broadcast(z[0]);
        TV z1 = TV.Broadcast(z[1]);
        TV z2 = TV.Broadcast(z[2]);
        TV z3 = TV.Broadcast(z[3]);
        TV dot0 = default;
        TV dot1 = default;
        TV dot2 = default;
        TV dot3 = default;
        for (nint i = 0; i < count; i += TV.Count)
        {
            TV ui = TV.Load(owedU + i);
            TV xi = TV.Load(owedX + i);
            TV nextI = TV.Load(next + i);
            UpdateReal(a0 + i, ui, y0, xi, z0, nextI, ref dot0);
            UpdateReal(a1 + i, ui, y1, xi, z1, nextI, ref dot1);
            UpdateReal(a2 + i, ui, y2, xi, z2, nextI, ref dot2);
            UpdateReal(a3 + i, ui, y3, xi, z3, nextI, ref dot3);
        }

        y[0] = dot0.Sum();
        y[1] = dot1.Sum();
        y[2] = dot2.Sum();
        y[3] = dot3.Sum();
    }

    /// <summary>image += Σ factor_j·a_j, over four columns.</summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public void AddFourReal(double* a0, nint stride, double* factors)
    {
        double* a1 = a0 + stride;
        double* a2 = a1 + stride;
        double* a3 = a2 + stride;
        double* sums = image;
        nint count = length;
        TV factor0 = TV.Broadcast(factors[0]);
        TV factor1 = TV.Broadcast(factors[1]);
        TV factor2 = TV.Broadcast(factors[2]);
        TV factor3 = TV.Broadcast(factors[3]);
        for (nint i = 0; i < count; i += TV.Count)
        {
            TV sum = TV.Load(sums + i);
            TV.Add(ref sum, factor0, TV.Load(a0 + i));
            TV.Add(ref sum, factor1, TV.Load(a1 + i));
            TV.Add(ref sum, factor2, TV.Load(a2 + i));
            TV.Add(ref sum, factor3, TV.Load(a3 + i));
            sum.Store(sums + i);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void UpdateReal(double* a, TV ui, TV y, TV xi, TV z, TV next, ref TV dot)
    {
        TV entries = TV.Load(a);
        TV.Subtract(ref entries, ui, y);
        TV.Subtract(ref entries, xi, z);
        entries.Store(a);
        TV.Add(ref dot, next, entries);
    }

    // re + i·im −= left·right
    [MethodImpl(Simd.Inline)]
    private static void SubtractProduct(ref TV re, ref TV im, TV leftRe, TV leftIm, TV rightRe, TV rightIm)
    {
        TV.Subtract(ref re, leftRe, rightRe);
        TV.Subtract(ref im, leftRe, rightIm);
        TV.Add(ref re, leftIm, rightIm);
        TV.Subtract(ref im, leftIm, rightRe);
    }
}
