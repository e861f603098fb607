using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// One Stockham pass. With ω = exp(−2πi/n) and n = radix·groups·stride:
/// y[q + stride·(radix·p + k)] = ω^(p·k·stride) · Σ_j x[q + stride·(p + groups·j)]·ω^(j·k·n/radix).
/// </summary>
/// <remarks>
/// Distances count vectors, two to an element. A butterfly's inputs a, b, c, … lie <c>inputStep</c> apart, and its outputs
/// <c>outputStep</c> apart. In group p, <c>turn</c> is the place of ω^(p·stride) among the roots.
/// </remarks>
internal static unsafe class FftPass<TV, T>
    where TV : unmanaged, ISimd<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static void Run(int radix, int groups, int stride, T* roots, TV* x, TV* y)
    {
        nint outputStep = 2 * stride;
        nint inputStep = outputStep * groups;
        switch (radix)
        {
            case 2:
                Radix2(inputStep, outputStep, roots, x, y);
                break;
            case 3:
                Radix3(inputStep, outputStep, roots, x, y);
                break;
            case 4:
                Radix4(inputStep, outputStep, roots, x, y);
                break;
            case 5:
                Radix5(inputStep, outputStep, roots, x, y);
                break;
            default:
                OddRadix(radix, inputStep, outputStep, roots, x, y);
                break;
        }
    }

    /// <summary>target = (re + i·im)·root</summary>
    [MethodImpl(Simd.Inline)]
    public static void Rotate(TV re, TV im, T* root, TV* target)
    {
        TV cos = TV.Broadcast(root[0]);
        TV sin = TV.Broadcast(root[1]);
        target[0] = (re * cos).Minus(im, sin);
        target[1] = (im * cos).Plus(re, sin);
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix2(nint inputStep, nint outputStep, T* roots, TV* x, TV* y)
    {
        for (nint turn = 0; turn < inputStep; turn += outputStep)
        {
            TV* groupEnd = x + outputStep;
            for (; x < groupEnd; x += 2, y += 2)
            {
                TV aRe = x[0];
                TV aIm = x[1];
                TV bRe = x[inputStep];
                TV bIm = x[inputStep + 1];
                y[0] = aRe + bRe;
                y[1] = aIm + bIm;
                Rotate(aRe - bRe, aIm - bIm, roots + turn, y + outputStep);
            }

            y += outputStep;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix3(nint inputStep, nint outputStep, T* roots, TV* x, TV* y)
    {
        TV cos = TV.Broadcast(roots[inputStep]);
        TV sin = TV.Broadcast(roots[inputStep + 1]);
        for (nint turn = 0; turn < inputStep; turn += outputStep)
        {
            TV* groupEnd = x + outputStep;
            for (; x < groupEnd; x += 2, y += 2)
            {
                TV* b = x + inputStep;
                TV* c = b + inputStep;

                // even = a + (b + c)·cos, odd = (b − c)·sin
                TV sumRe = b[0] + c[0];
                TV sumIm = b[1] + c[1];
                TV oddRe = (b[0] - c[0]) * sin;
                TV oddIm = (b[1] - c[1]) * sin;
                TV evenRe = x[0].Plus(sumRe, cos);
                TV evenIm = x[1].Plus(sumIm, cos);

                // a + b + c, and even ± i·odd
                y[0] = x[0] + sumRe;
                y[1] = x[1] + sumIm;
                Rotate(evenRe - oddIm, evenIm + oddRe, roots + turn, y + outputStep);
                Rotate(evenRe + oddIm, evenIm - oddRe, roots + (2 * turn), y + (2 * outputStep));
            }

            y += 2 * outputStep;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix4(nint inputStep, nint outputStep, T* roots, TV* x, TV* y)
    {
        for (nint turn = 0; turn < inputStep; turn += outputStep)
        {
            TV* groupEnd = x + outputStep;
            for (; x < groupEnd; x += 2, y += 2)
            {
                TV* b = x + inputStep;
                TV* c = b + inputStep;
                TV* d = c + inputStep;

                // Even is a ± c, and odd is b ± d.
                TV evenSumRe = x[0] + c[0];
                TV evenSumIm = x[1] + c[1];
                TV evenGapRe = x[0] - c[0];
                TV evenGapIm = x[1] - c[1];
                TV oddSumRe = b[0] + d[0];
                TV oddSumIm = b[1] + d[1];
                TV oddGapRe = b[0] - d[0];
                TV oddGapIm = b[1] - d[1];

                // Outputs 0 and 2 are evenSum ± oddSum; 1 and 3 are evenGap ∓ i·oddGap.
                y[0] = evenSumRe + oddSumRe;
                y[1] = evenSumIm + oddSumIm;
                Rotate(evenGapRe + oddGapIm, evenGapIm - oddGapRe, roots + turn, y + outputStep);
                Rotate(evenSumRe - oddSumRe, evenSumIm - oddSumIm, roots + (2 * turn), y + (2 * outputStep));
                Rotate(evenGapRe - oddGapIm, evenGapIm + oddGapRe, roots + (3 * turn), y + (3 * outputStep));
            }

            y += 3 * outputStep;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix5(nint inputStep, nint outputStep, T* roots, TV* x, TV* y)
    {
        TV cos1 = TV.Broadcast(roots[inputStep]);
        TV sin1 = TV.Broadcast(roots[inputStep + 1]);
        TV cos2 = TV.Broadcast(roots[2 * inputStep]);
        TV sin2 = TV.Broadcast(roots[(2 * inputStep) + 1]);
        for (nint turn = 0; turn < inputStep; turn += outputStep)
        {
            TV* groupEnd = x + outputStep;
            for (; x < groupEnd; x += 2, y += 2)
            {
                TV* b = x + inputStep;
                TV* c = b + inputStep;
                TV* d = c + inputStep;
                TV* e = d + inputStep;
                TV aRe = x[0];
                TV aIm = x[1];

                // Pair 1 is b ± e, and pair 2 is c ± d.
                TV sum1Re = b[0] + e[0];
                TV sum1Im = b[1] + e[1];
                TV gap1Re = b[0] - e[0];
                TV gap1Im = b[1] - e[1];
                TV sum2Re = c[0] + d[0];
                TV sum2Im = c[1] + d[1];
                TV gap2Re = c[0] - d[0];
                TV gap2Im = c[1] - d[1];
                y[0] = aRe + sum1Re + sum2Re;
                y[1] = aIm + sum1Im + sum2Im;

                // Outputs 1 and 4 are even ± i·odd.
                TV evenRe = aRe.Plus(sum1Re, cos1).Plus(sum2Re, cos2);
                TV evenIm = aIm.Plus(sum1Im, cos1).Plus(sum2Im, cos2);
                TV oddRe = (gap1Re * sin1).Plus(gap2Re, sin2);
                TV oddIm = (gap1Im * sin1).Plus(gap2Im, sin2);
                Rotate(evenRe - oddIm, evenIm + oddRe, roots + turn, y + outputStep);
                Rotate(evenRe + oddIm, evenIm - oddRe, roots + (4 * turn), y + (4 * outputStep));

                // So are outputs 2 and 3, at twice the angles.
                evenRe = aRe.Plus(sum1Re, cos2).Plus(sum2Re, cos1);
                evenIm = aIm.Plus(sum1Im, cos2).Plus(sum2Im, cos1);
                oddRe = (gap1Re * sin2).Minus(gap2Re, sin1);
                oddIm = (gap1Im * sin2).Minus(gap2Im, sin1);
                Rotate(evenRe - oddIm, evenIm + oddRe, roots + (2 * turn), y + (2 * outputStep));
                Rotate(evenRe + oddIm, evenIm - oddRe, roots + (3 * turn), y + (3 * outputStep));
            }

            y += 4 * outputStep;
        }
    }

    // Outputs k and radix − k share their sums over the pairs j and radix − j.
    [MethodImpl(Simd.Hot)]
    private static void OddRadix(int radix, nint inputStep, nint outputStep, T* roots, TV* x, TV* y)
    {
        for (nint turn = 0; turn < inputStep; turn += outputStep)
        {
            TV* groupEnd = x + outputStep;
            for (; x < groupEnd; x += 2, y += 2)
            {
                for (int k = 0; 2 * k < radix; k++)
                {
                    TV evenRe = x[0];
                    TV evenIm = x[1];
                    TV oddRe = default;
                    TV oddIm = default;
                    int power = k;
                    for (int j = 1; 2 * j < radix; j++)
                    {
                        TV* near = x + (j * inputStep);
                        TV* far = x + ((radix - j) * inputStep);
                        TV cos = TV.Broadcast(roots[power * inputStep]);
                        TV sin = TV.Broadcast(roots[(power * inputStep) + 1]);
                        evenRe = evenRe.Plus(near[0] + far[0], cos);
                        evenIm = evenIm.Plus(near[1] + far[1], cos);
                        oddRe = oddRe.Plus(near[0] - far[0], sin);
                        oddIm = oddIm.Plus(near[1] - far[1], sin);

                        // power = j·k mod radix, without a division.
                        power += k;
                        if (power >= radix)
                        {
                            power -= radix;
                        }
                    }

                    int mirror = k == 0 ? 0 : radix - k;
                    Rotate(evenRe - oddIm, evenIm + oddRe, roots + (k * turn), y + (k * outputStep));
                    Rotate(evenRe + oddIm, evenIm - oddRe, roots + (mirror * turn), y + (mirror * outputStep));
                }
            }

            y += (radix - 1) * outputStep;
        }
    }
}
