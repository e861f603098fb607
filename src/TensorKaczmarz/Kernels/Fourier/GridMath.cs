using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Floats = System.Numerics.Vector<float>;

namespace TensorKaczmarz.Kernels;

/// <summary>The pointwise steps of deblurring, on lines whose length is a multiple of <see cref="GridFft.WidthStep"/>.</summary>
internal static unsafe class GridMath
{
    /// <summary>
    /// One block of the regularised least-squares step: X = scale·(conj(H)·P + weight·Q)/(|H|² + damping·|∇|² + stiffness·|∇|⁴).
    /// P is replaced by H·X and Q by X, both with their parts swapped for the inverse transform.
    /// </summary>
    /// <param name="p">The data term's target.</param>
    /// <param name="q">The prior's target. It is not read if its weight is 0.</param>
    /// <param name="h">The blur.</param>
    /// <param name="laneRoughness">|∇|² along the leading axes, for each lane.</param>
    /// <param name="roughness">|∇|² along the last axis, for each position.</param>
    /// <param name="terms">The weight, the damping, the stiffness and the scale.</param>
    public static void Divide(
        Span<float> p,
        Span<float> q,
        ReadOnlySpan<float> h,
        ReadOnlySpan<float> laneRoughness,
        ReadOnlySpan<float> roughness,
        (float, float, float, float) terms
    )
    {
        fixed (
            float* pData = p,
                qData = q,
                hData = h,
                lanes = laneRoughness
        )
        {
            switch (laneRoughness.Length)
            {
                case 16:
                    Divide((Simd512<float>*)pData, (Simd512<float>*)qData, (Simd512<float>*)hData, lanes, roughness, terms);
                    break;
                case 8:
                    Divide((Simd256<float>*)pData, (Simd256<float>*)qData, (Simd256<float>*)hData, lanes, roughness, terms);
                    break;
                default:
                    Divide((Simd128<float>*)pData, (Simd128<float>*)qData, (Simd128<float>*)hData, lanes, roughness, terms);
                    break;
            }
        }
    }

    /// <summary>
    /// The data split on one line. With v = t + pull·(y − t): t += relaxation·(H·x − v), and then H·x is replaced by the next target 2v − t.
    /// </summary>
    /// <param name="blurred">H·x on the way in.</param>
    /// <param name="state">t</param>
    /// <param name="observed">y</param>
    /// <param name="pull">1/(1 + ρ) where the scene was observed, and 0 in the margin.</param>
    /// <param name="relaxation">Between 1 and 2.</param>
    [MethodImpl(Simd.Hot)]
    public static void UpdateData(
        Span<float> blurred,
        Span<float> state,
        ReadOnlySpan<float> observed,
        ReadOnlySpan<float> pull,
        float relaxation
    )
    {
        Span<Floats> hx = Vectors(blurred),
            t = Vectors(state);
        ReadOnlySpan<Floats> y = Vectors(observed),
            m = Vectors(pull);
        for (int i = 0; i < hx.Length; i++)
        {
            Floats next = t[i] + ((hx[i] - t[i] - (m[i] * (y[i] - t[i]))) * relaxation);
            (t[i], hx[i]) = (next, next + ((m[i] + m[i]) * (y[i] - next)));
        }
    }

    /// <summary>One gradient component on one line: t = (1 − relaxation·shrink)·t + gain·(ahead − here), and energy += t².</summary>
    [MethodImpl(Simd.Hot)]
    public static void UpdateGradient(
        Span<float> state,
        ReadOnlySpan<float> here,
        ReadOnlySpan<float> ahead,
        ReadOnlySpan<float> shrink,
        Span<float> energy,
        float relaxation,
        float gain
    )
    {
        Span<Floats> t = Vectors(state),
            sum = Vectors(energy);
        ReadOnlySpan<Floats> x = Vectors(here),
            next = Vectors(ahead),
            k = Vectors(shrink);
        for (int i = 0; i < t.Length; i++)
        {
            Floats value = t[i] - (t[i] * k[i] * relaxation) + ((next[i] - x[i]) * gain);
            (t[i], sum[i]) = (value, sum[i] + (value * value));
        }
    }

    /// <summary>Huber's shrinkage: max(least, 1 − threshold/√energy) where the weight is 1, and none where it is 0.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Shrink(
        Span<float> shrink,
        ReadOnlySpan<float> energy,
        ReadOnlySpan<float> weight,
        float threshold,
        float least
    )
    {
        Span<Floats> k = Vectors(shrink);
        ReadOnlySpan<Floats> sum = Vectors(energy),
            w = Vectors(weight);
        Floats most = new(1 - least),
            tiny = new(1e-30f);
        for (int i = 0; i < k.Length; i++)
        {
            k[i] = Floats.One - (w[i] * Vector.MinNative(most, new Floats(threshold) / Vector.SquareRoot(sum[i] + tiny)));
        }
    }

    /// <summary>target += sign·(2·shrink − 1)·state, which is the prior's next target 2z − t.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddReflected(Span<float> target, ReadOnlySpan<float> state, ReadOnlySpan<float> shrink, float sign)
    {
        Span<Floats> sum = Vectors(target);
        ReadOnlySpan<Floats> t = Vectors(state),
            k = Vectors(shrink);
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] += (k[i] + k[i] - Floats.One) * t[i] * sign;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Span<Floats> Vectors(Span<float> line) => MemoryMarshal.Cast<float, Floats>(line);

    [MethodImpl(Simd.Inline)]
    private static ReadOnlySpan<Floats> Vectors(ReadOnlySpan<float> line) => MemoryMarshal.Cast<float, Floats>(line);

    [MethodImpl(Simd.Hot)]
    private static void Divide<TV>(
        TV* p,
        TV* q,
        TV* h,
        float* laneRoughness,
        ReadOnlySpan<float> roughness,
        (float Weight, float Damping, float Stiffness, float Scale) terms
    )
        where TV : unmanaged, ISimd<TV, float>
    {
        TV weight = TV.Broadcast(terms.Weight),
            damping = TV.Broadcast(terms.Damping),
            scale = TV.Broadcast(terms.Scale);

        // The floor keeps the unused lanes of the last block, where H is zero, finite.
        TV leading = TV.Load(laneRoughness),
            floor = TV.Broadcast(1e-20f),
            stiffness = TV.Broadcast(terms.Stiffness);
        for (int k = 0; k < roughness.Length; k++, p += 2, q += 2, h += 2)
        {
            TV hr = h[0],
                hi = h[1],
                rough = leading + TV.Broadcast(roughness[k]);
            TV gain = scale / floor.Plus(rough, damping.Plus(rough, stiffness)).Plus(hr, hr).Plus(hi, hi);
            TV xr = (hr * p[0]).Plus(hi, p[1]),
                xi = (hr * p[1]).Minus(hi, p[0]);
            if (terms.Weight != 0)
            {
                (xr, xi) = (xr.Plus(weight, q[0]), xi.Plus(weight, q[1]));
            }

            (xr, xi) = (xr * gain, xi * gain);
            (q[1], q[0], p[1], p[0]) = (xr, xi, (hr * xr).Minus(hi, xi), (hr * xi).Plus(hi, xr));
        }
    }
}
