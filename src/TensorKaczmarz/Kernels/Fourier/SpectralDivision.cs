using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// A regularised least-squares step at each frequency:
/// X = Scale·(conj(H)·P + Target·Q)/(|H|² + Value + Gradient·|∇|² + Curvature·|∇|⁴).
/// </summary>
internal readonly record struct SpectralDivision(float Target, float Value, float Gradient, float Curvature, float Scale)
{
    // This keeps the unused lanes of the last block, where H is zero, finite.
    private const float LeastDivisor = 1e-20f;

    /// <summary>Replaces one block of P by H·X and of Q by X, both with their parts swapped for the inverse transform.</summary>
    /// <param name="p">The data term's target.</param>
    /// <param name="q">The prior's target. It is not read if its weight is 0.</param>
    /// <param name="h">The blur.</param>
    /// <param name="laneRoughness">|∇|² along the leading axes, for each lane.</param>
    /// <param name="roughness">|∇|² along the last axis, for each position.</param>
    public unsafe void Apply(
        Span<float> p,
        Span<float> q,
        ReadOnlySpan<float> h,
        ReadOnlySpan<float> laneRoughness,
        ReadOnlySpan<float> roughness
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
                    Apply((Simd512<float>*)pData, (Simd512<float>*)qData, (Simd512<float>*)hData, lanes, roughness);
                    break;
                case 8:
                    Apply((Simd256<float>*)pData, (Simd256<float>*)qData, (Simd256<float>*)hData, lanes, roughness);
                    break;
                default:
                    Apply((Simd128<float>*)pData, (Simd128<float>*)qData, (Simd128<float>*)hData, lanes, roughness);
                    break;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void Apply<TV>(TV* p, TV* q, TV* h, float* laneRoughness, ReadOnlySpan<float> roughness)
        where TV : unmanaged, ISimd<TV, float>
    {
        bool hasTarget = Target != 0;
        TV target = TV.Broadcast(Target);
        TV value = TV.Broadcast(Value + LeastDivisor);
        TV gradient = TV.Broadcast(Gradient);
        TV curvature = TV.Broadcast(Curvature);
        TV scale = TV.Broadcast(Scale);
        TV leading = TV.Load(laneRoughness);
        for (int k = 0; k < roughness.Length; k++, p += 2, q += 2, h += 2)
        {
            TV hr = h[0];
            TV hi = h[1];
            TV rough = leading + TV.Broadcast(roughness[k]);
            TV divisor = value.Plus(rough, gradient.Plus(rough, curvature)).Plus(hr, hr).Plus(hi, hi);

            // conj(H)·P + Target·Q
            TV xr = (hr * p[0]).Plus(hi, p[1]);
            TV xi = (hr * p[1]).Minus(hi, p[0]);
            if (hasTarget)
            {
                xr = xr.Plus(target, q[0]);
                xi = xi.Plus(target, q[1]);
            }

            TV gain = scale / divisor;
            xr *= gain;
            xi *= gain;
            q[1] = xr;
            q[0] = xi;
            p[1] = (hr * xr).Minus(hi, xi);
            p[0] = (hr * xi).Plus(hi, xr);
        }
    }
}
