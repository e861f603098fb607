using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// One Stockham pass. With ω = exp(−2πi/n) and n = radix·groups·stride:
/// y[q + stride·(radix·p + k)] = ω^(p·k·stride) · Σ_j x[q + stride·(p + groups·j)]·ω^(j·k·n/radix).
/// </summary>
internal static unsafe class FftPass<TV, T>
    where TV : unmanaged, ISimd<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static void Run(int radix, int groups, int stride, T* roots, TV* x, TV* y)
    {
        // From here on, distances count vectors, two to an element.
        nint output = 2 * stride,
            input = output * groups;
        switch (radix)
        {
            case 2:
                Radix2(input, output, roots, x, y);
                break;
            case 3:
                Radix3(input, output, roots, x, y);
                break;
            case 4:
                Radix4(input, output, roots, x, y);
                break;
            case 5:
                Radix5(input, output, roots, x, y);
                break;
            default:
                OddRadix(radix, input, output, roots, x, y);
                break;
        }
    }

    /// <summary>target = (re + i·im)·root</summary>
    [MethodImpl(Simd.Inline)]
    public static void Rotate(TV re, TV im, T* root, TV* target)
    {
        TV cos = TV.Broadcast(root[0]),
            sin = TV.Broadcast(root[1]);
        target[0] = (re * cos).Minus(im, sin);
        target[1] = (im * cos).Plus(re, sin);
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix2(nint input, nint output, T* roots, TV* x, TV* y)
    {
        for (nint turn = 0; turn < input; turn += output, y += output)
        {
            for (TV* end = x + output; x < end; x += 2, y += 2)
            {
                TV ar = x[0],
                    ai = x[1],
                    br = x[input],
                    bi = x[input + 1];
                (y[0], y[1]) = (ar + br, ai + bi);
                Rotate(ar - br, ai - bi, roots + turn, y + output);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix3(nint input, nint output, T* roots, TV* x, TV* y)
    {
        TV cos = TV.Broadcast(roots[input]),
            sin = TV.Broadcast(roots[input + 1]);
        for (nint turn = 0; turn < input; turn += output, y += 2 * output)
        {
            for (TV* end = x + output; x < end; x += 2, y += 2)
            {
                TV* b = x + input,
                    c = b + input;
                TV sumR = b[0] + c[0],
                    sumI = b[1] + c[1],
                    oddR = (b[0] - c[0]) * sin,
                    oddI = (b[1] - c[1]) * sin;
                TV evenR = x[0].Plus(sumR, cos),
                    evenI = x[1].Plus(sumI, cos);
                (y[0], y[1]) = (x[0] + sumR, x[1] + sumI);
                Rotate(evenR - oddI, evenI + oddR, roots + turn, y + output);
                Rotate(evenR + oddI, evenI - oddR, roots + (2 * turn), y + (2 * output));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix4(nint input, nint output, T* roots, TV* x, TV* y)
    {
        for (nint turn = 0; turn < input; turn += output, y += 3 * output)
        {
            for (TV* end = x + output; x < end; x += 2, y += 2)
            {
                TV* b = x + input,
                    c = b + input,
                    d = c + input;
                TV pr = x[0] + c[0],
                    pi = x[1] + c[1],
                    qr = x[0] - c[0],
                    qi = x[1] - c[1];
                TV rr = b[0] + d[0],
                    ri = b[1] + d[1],
                    sr = b[0] - d[0],
                    si = b[1] - d[1];
                (y[0], y[1]) = (pr + rr, pi + ri);
                Rotate(qr + si, qi - sr, roots + turn, y + output);
                Rotate(pr - rr, pi - ri, roots + (2 * turn), y + (2 * output));
                Rotate(qr - si, qi + sr, roots + (3 * turn), y + (3 * output));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Radix5(nint input, nint output, T* roots, TV* x, TV* y)
    {
        TV cos1 = TV.Broadcast(roots[input]),
            sin1 = TV.Broadcast(roots[input + 1]);
        TV cos2 = TV.Broadcast(roots[2 * input]),
            sin2 = TV.Broadcast(roots[(2 * input) + 1]);
        for (nint turn = 0; turn < input; turn += output, y += 4 * output)
        {
            for (TV* end = x + output; x < end; x += 2, y += 2)
            {
                TV* b = x + input,
                    c = b + input,
                    d = c + input,
                    e = d + input;
                TV ar = x[0],
                    ai = x[1];
                TV sum1R = b[0] + e[0],
                    sum1I = b[1] + e[1],
                    gap1R = b[0] - e[0],
                    gap1I = b[1] - e[1];
                TV sum2R = c[0] + d[0],
                    sum2I = c[1] + d[1],
                    gap2R = c[0] - d[0],
                    gap2I = c[1] - d[1];
                (y[0], y[1]) = (ar + sum1R + sum2R, ai + sum1I + sum2I);
                TV evenR = ar.Plus(sum1R, cos1).Plus(sum2R, cos2),
                    evenI = ai.Plus(sum1I, cos1).Plus(sum2I, cos2);
                TV oddR = (gap1R * sin1).Plus(gap2R, sin2),
                    oddI = (gap1I * sin1).Plus(gap2I, sin2);
                Rotate(evenR - oddI, evenI + oddR, roots + turn, y + output);
                Rotate(evenR + oddI, evenI - oddR, roots + (4 * turn), y + (4 * output));
                (evenR, evenI) = (ar.Plus(sum1R, cos2).Plus(sum2R, cos1), ai.Plus(sum1I, cos2).Plus(sum2I, cos1));
                (oddR, oddI) = ((gap1R * sin2).Minus(gap2R, sin1), (gap1I * sin2).Minus(gap2I, sin1));
                Rotate(evenR - oddI, evenI + oddR, roots + (2 * turn), y + (2 * output));
                Rotate(evenR + oddI, evenI - oddR, roots + (3 * turn), y + (3 * output));
            }
        }
    }

    // Outputs k and radix − k share their sums over the pairs j and radix − j.
    [MethodImpl(Simd.Hot)]
    private static void OddRadix(int radix, nint input, nint output, T* roots, TV* x, TV* y)
    {
        for (nint turn = 0; turn < input; turn += output, y += (radix - 1) * output)
        {
            for (TV* end = x + output; x < end; x += 2, y += 2)
            {
                for (int k = 0; 2 * k < radix; k++)
                {
                    TV evenR = x[0],
                        evenI = x[1],
                        oddR = default,
                        oddI = default;
                    for (int j = 1, power = k; 2 * j < radix; j++, power += power + k < radix ? k : k - radix)
                    {
                        TV* near = x + (j * input),
                            far = x + ((radix - j) * input);
                        TV cos = TV.Broadcast(roots[power * input]),
                            sin = TV.Broadcast(roots[(power * input) + 1]);
                        (evenR, evenI) = (evenR.Plus(near[0] + far[0], cos), evenI.Plus(near[1] + far[1], cos));
                        (oddR, oddI) = (oddR.Plus(near[0] - far[0], sin), oddI.Plus(near[1] - far[1], sin));
                    }

                    int mirror = k == 0 ? 0 : radix - k;
                    Rotate(evenR - oddI, evenI + oddR, roots + (k * turn), y + (k * output));
                    Rotate(evenR + oddI, evenI - oddR, roots + (mirror * turn), y + (mirror * output));
                }
            }
        }
    }
}
