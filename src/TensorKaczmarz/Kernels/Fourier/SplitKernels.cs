using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Floats = System.Numerics.Vector<float>;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The pointwise steps of ADMM, on lines whose length is a multiple of <see cref="GridFft.WidthStep"/>.
/// Each split keeps just the point t that it takes its proximal step from.
/// </summary>
internal static class SplitKernels
{
    /// <summary>Steps are lengthened by this. ADMM converges for any factor below 2, and faster near it.</summary>
    public const float Relaxation = 1.8f;

    // Keeps a gradient of 0 from being divided by.
    private const float LeastEnergy = 1e-30f;

    /// <summary>With v = t + pull·(y − t): t += relaxation·(H·x − v), and H·x is replaced by the next target 2v − t.</summary>
    /// <param name="blurred">H·x on the way in.</param>
    /// <param name="state">t</param>
    /// <param name="observed">y</param>
    /// <param name="pull">1/(1 + ρ) where the scene was observed, and 0 elsewhere.</param>
    [MethodImpl(Simd.Hot)]
    public static void UpdateData(Span<float> blurred, Span<float> state, ReadOnlySpan<float> observed, ReadOnlySpan<float> pull)
    {
        Span<Floats> hx = Vectors(blurred);
        Span<Floats> t = Vectors(state);
        ReadOnlySpan<Floats> y = Vectors(observed);
        ReadOnlySpan<Floats> m = Vectors(pull);
        for (int i = 0; i < hx.Length; i++)
        {
            Floats next = t[i] + ((hx[i] - t[i] - (m[i] * (y[i] - t[i]))) * Relaxation);
            hx[i] = next + ((m[i] + m[i]) * (y[i] - next));
            t[i] = next;
        }
    }

    /// <summary>One axis of a gradient: t = (1 − relaxation·shrink)·t + gain·(ahead − here), and energy += t².</summary>
    [MethodImpl(Simd.Hot)]
    public static void UpdateGradient(
        Span<float> state,
        ReadOnlySpan<float> here,
        ReadOnlySpan<float> ahead,
        ReadOnlySpan<float> shrink,
        Span<float> energy,
        float gain
    )
    {
        Span<Floats> t = Vectors(state);
        Span<Floats> sum = Vectors(energy);
        ReadOnlySpan<Floats> x = Vectors(here);
        ReadOnlySpan<Floats> next = Vectors(ahead);
        ReadOnlySpan<Floats> k = Vectors(shrink);
        for (int i = 0; i < t.Length; i++)
        {
            Floats value = t[i] - (t[i] * k[i] * Relaxation) + ((next[i] - x[i]) * gain);
            t[i] = value;
            sum[i] += value * value;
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
        ReadOnlySpan<Floats> sum = Vectors(energy);
        ReadOnlySpan<Floats> w = Vectors(weight);
        var mostCut = new Floats(1 - least);
        var leastEnergy = new Floats(LeastEnergy);
        for (int i = 0; i < k.Length; i++)
        {
            Floats cut = new Floats(threshold) / Vector.SquareRoot(sum[i] + leastEnergy);
            k[i] = Floats.One - (w[i] * Vector.MinNative(mostCut, cut));
        }
    }

    /// <summary>target += sign·(2·shrink − 1)·state, which is the prior's next target 2z − t.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddReflected(Span<float> target, ReadOnlySpan<float> state, ReadOnlySpan<float> shrink, float sign)
    {
        Span<Floats> sum = Vectors(target);
        ReadOnlySpan<Floats> t = Vectors(state);
        ReadOnlySpan<Floats> k = Vectors(shrink);
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] += (k[i] + k[i] - Floats.One) * t[i] * sign;
        }
    }

    /// <summary>target = keep·target + gain·source</summary>
    [MethodImpl(Simd.Hot)]
    public static void Mix(Span<float> target, float keep, ReadOnlySpan<float> source, float gain)
    {
        Span<Floats> sum = Vectors(target);
        ReadOnlySpan<Floats> added = Vectors(source);
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] = (sum[i] * keep) + (added[i] * gain);
        }
    }

    /// <summary>values = max(0, values + shift)</summary>
    [MethodImpl(Simd.Hot)]
    public static void KeepPositive(Span<float> values, float shift)
    {
        foreach (ref Floats value in Vectors(values))
        {
            value = Vector.MaxNative(Floats.Zero, value + new Floats(shift));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Span<Floats> Vectors(Span<float> line) => MemoryMarshal.Cast<float, Floats>(line);

    [MethodImpl(Simd.Inline)]
    private static ReadOnlySpan<Floats> Vectors(ReadOnlySpan<float> line) => MemoryMarshal.Cast<float, Floats>(line);
}
