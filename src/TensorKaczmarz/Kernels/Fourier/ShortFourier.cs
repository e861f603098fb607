using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The DFT of short real signals, from where they lie into planes ordered as <see cref="RealFft{T}"/>'s columns.
/// The cosines act on x_k + x_{n−k} and the sines on x_k − x_{n−k}, which takes half the work of a product with the DFT's matrix.
/// </summary>
internal sealed unsafe class ShortFourier
{
    /// <summary>The signals that are transformed together: two of the widest vectors.</summary>
    public const int Group = 2 * Simd.MostDoubles;

    public const int Longest = 32;

    // Frequencies are summed this many at a time.
    private const int Batch = 4;

    // How many groups ahead the signals and the planes are fetched. There are too many planes for the processor to follow.
    private const int GroupsAhead = 2;

    private readonly int length;

    // The frequencies from 1 on that have a real part, and those that have an imaginary part too.
    private readonly int cosineCount;
    private readonly int sineCount;

    // By batch, then by term, then by frequency.
    private readonly double[] cosines;
    private readonly double[] sines;

    public ShortFourier(int length)
    {
        this.length = length;
        cosineCount = length / 2;
        sineCount = (length - 1) / 2;
        cosines = Waves(cosineCount, terms: cosineCount + 1, firstTerm: 0, double.CosPi);

        // The difference for k is kept in the place of x_{n−k}, so its sine is taken at n − k, and negated.
        sines = Waves(sineCount, terms: sineCount, firstTerm: length - sineCount, turn => -double.SinPi(turn));
    }

    /// <summary>Transforms one <see cref="Group"/> of signals, which start a step apart.</summary>
    [MethodImpl(Simd.Inline)]
    public void Run(double* signals, nint step, double* planes, nint planeStride)
    {
        switch (Simd.Bits)
        {
            case 512:
                Run<Simd512<double>>(signals, step, planes, planeStride);
                break;
            case 256:
                Run<Simd256<double>>(signals, step, planes, planeStride);
                break;
            default:
                Run<Simd128<double>>(signals, step, planes, planeStride);
                break;
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Run<TV>(double* signals, nint step, double* planes, nint planeStride)
        where TV : unmanaged, ISimd<TV, double>
    {
        double* space = stackalloc double[(Longest * Group) + CacheLine.Doubles];
        double* samples = CacheLine.Align(space);
        Prefetch(signals + (GroupsAhead * Group * step), step, planes + (GroupsAhead * Group), planeStride);
        Copying.Plane(signals, step, 1, samples, Group, Group, length, factor: 1);
        Fold<TV>(samples, planes);
        fixed (double* cosineWeights = cosines)
        fixed (double* sineWeights = sines)
        {
            double* differences = samples + ((length - sineCount) * Group);
            Combine<TV>(samples, cosineCount + 1, cosineWeights, cosineCount, planes + planeStride, 2 * planeStride);
            Combine<TV>(differences, sineCount, sineWeights, sineCount, planes + (2 * planeStride), 2 * planeStride);
        }
    }

    // target_f = Σ_k weight_{k,f}·sample_k, for each frequency f.
    [MethodImpl(Simd.Hot)]
    private static void Combine<TV>(double* samples, int terms, double* weights, int count, double* targets, nint targetStride)
        where TV : unmanaged, ISimd<TV, double>
    {
        for (int left = count; left > 0; left -= Batch)
        {
            double* end = weights + (terms * Batch);
            for (int lane = 0; lane < Group; lane += 2 * TV.Count)
            {
                Sums<TV> first = default;
                Sums<TV> second = default;
                Sums<TV> third = default;
                Sums<TV> fourth = default;
                double* sample = samples + lane;
                for (double* weight = weights; weight < end; weight += Batch)
                {
                    TV low = TV.Load(sample);
                    TV high = TV.Load(sample + TV.Count);
                    first.Add(low, high, weight[0]);
                    second.Add(low, high, weight[1]);
                    third.Add(low, high, weight[2]);
                    fourth.Add(low, high, weight[3]);
                    sample += Group;
                }

                double* target = targets + lane;
                first.Store(target);
                second.StoreIf(left > 1, target + targetStride);
                third.StoreIf(left > 2, target + (2 * targetStride));
                fourth.StoreIf(left > 3, target + (3 * targetStride));
            }

            weights = end;
            targets += Batch * targetStride;
        }
    }

    private double[] Waves(int count, int terms, int firstTerm, Func<double, double> wave)
    {
        var weights = new double[Ceiling.Multiple(count, Batch) * terms];
        for (int f = 0; f < count; f++)
        {
            for (int term = 0; term < terms; term++)
            {
                int phase = (f + 1) * (firstTerm + term) % length;
                weights[(((f / Batch * terms) + term) * Batch) + (f % Batch)] = wave(-2.0 * phase / length);
            }
        }

        return weights;
    }

    // x_k ← x_k + x_{n−k} and x_{n−k} ← x_k − x_{n−k}. Frequency zero is the plain sum.
    [MethodImpl(Simd.Inline)]
    private void Fold<TV>(double* samples, double* totals)
        where TV : unmanaged, ISimd<TV, double>
    {
        for (int lane = 0; lane < Group; lane += TV.Count)
        {
            TV total = TV.Load(samples + lane);
            double* early = samples + lane + Group;
            double* late = samples + lane + ((length - 1) * Group);
            while (early < late)
            {
                TV sum = TV.Load(early) + TV.Load(late);
                TV difference = TV.Load(early) - TV.Load(late);
                sum.Store(early);
                difference.Store(late);
                total += sum;
                early += Group;
                late -= Group;
            }

            if (early == late)
            {
                total += TV.Load(early);
            }

            total.Store(totals + lane);
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Prefetch(double* signals, nint step, double* planes, nint planeStride)
    {
        if (!Sse.IsSupported)
        {
            return;
        }

        bool contiguous = step == length;
        for (int k = 0; k < length; k++)
        {
            Sse.Prefetch0(planes);
            Sse.Prefetch0(planes + CacheLine.Doubles);
            planes += planeStride;
            if (contiguous)
            {
                Sse.Prefetch0(signals);
                Sse.Prefetch0(signals + CacheLine.Doubles);
                signals += Group;
            }
        }
    }

    private struct Sums<TV>
        where TV : unmanaged, ISimd<TV, double>
    {
        private TV low;
        private TV high;

        [MethodImpl(Simd.Inline)]
        public void Add(TV lowSamples, TV highSamples, double weight)
        {
            TV factor = TV.Broadcast(weight);
            TV.Add(ref low, lowSamples, factor);
            TV.Add(ref high, highSamples, factor);
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store(double* target)
        {
            low.Store(target);
            high.Store(target + TV.Count);
        }

        [MethodImpl(Simd.Inline)]
        public readonly void StoreIf(bool wanted, double* target)
        {
            if (wanted)
            {
                Store(target);
            }
        }
    }
}
