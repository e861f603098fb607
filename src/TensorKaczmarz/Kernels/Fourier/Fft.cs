using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// A forward complex FFT of any length, on as many signals at once as a vector has lanes. Element k is the vector pair
/// (real, imaginary) at positions 2k and 2k + 1. Swapping the two before and after gives the unscaled inverse.
/// Smooth lengths take Stockham's mixed-radix passes; a length with a large prime factor takes Bluestein's convolution.
/// </summary>
internal sealed unsafe class Fft<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A pass costs in proportion to its radix, so beyond some prime Bluestein's two longer transforms are the cheaper way.
    private const int LargestRadix = 61;

    // Up to this length a whole transform is over too soon to be worth a look at the cancellation token.
    private const int LongestUnwatched = 1 << 14;

    private readonly int[] radices;

    // Interleaved exp(−2πik/n); for Bluestein, the chirp exp(−πik²/n).
    private readonly T[] twiddles;
    private readonly Fft<T>? convolution;
    private readonly T[] chirpSpectrum = [];

    public Fft(int length)
    {
        Length = length;
        radices = Factorize(length);
        bool smooth = radices.All(radix => radix <= LargestRadix);
        if (smooth)
        {
            twiddles = Phases(length, k => 2 * k);
            return;
        }

        // k² is reduced while it is an integer, so that the angle keeps its accuracy.
        twiddles = Phases(length, k => k * k % (2L * length));
        convolution = new Fft<T>(NextFastLength((2 * length) - 1));
        chirpSpectrum = TransformChirp(convolution);
    }

    public int Length { get; }

    /// <summary>The vectors that each of the two buffers of <see cref="Run"/> must hold.</summary>
    public int BufferLength => 2 * (convolution?.Length ?? Length);

    /// <summary>The least length from <paramref name="length"/> on that has no prime factor above 5.</summary>
    public static int NextFastLength(int length)
    {
        // Each odd part 3ᵃ·5ᵇ is doubled until it reaches the length.
        long best = long.MaxValue;
        long bound = 5L * length;
        for (long fives = 1; fives < bound; fives *= 5)
        {
            for (long oddPart = fives; oddPart < bound; oddPart *= 3)
            {
                long twos = (long)BitOperations.RoundUpToPowerOf2((ulong)Ceiling.Divide(length, oddPart));
                best = Math.Min(best, oddPart * twos);
            }
        }

        return checked((int)best);
    }

    /// <summary>Transforms <paramref name="data"/>, overwrites both buffers, and returns the one that holds the result.</summary>
    [MethodImpl(Simd.Hot)]
    public TV* Run<TV>(TV* data, TV* spare)
        where TV : unmanaged, ISimd<TV, T>
    {
        if (convolution is not null)
        {
            return Convolve(convolution, data, spare);
        }

        fixed (T* roots = twiddles)
        {
            int stride = 1;
            foreach (int radix in radices)
            {
                if (Length > LongestUnwatched)
                {
                    Cancellation.Check();
                }

                int groups = Length / (stride * radix);
                FftPass<TV, T>.Run(radix, groups, stride, roots, data, spare);
                stride *= radix;

                TV* written = spare;
                spare = data;
                data = written;
            }
        }

        return data;
    }

    // Fours first, and then primes in ascending order.
    private static int[] Factorize(int length)
    {
        List<int> factors = [];
        int rest = length;
        while (rest % 4 == 0)
        {
            factors.Add(4);
            rest /= 4;
        }

        for (int divisor = 2; (long)divisor * divisor <= rest; divisor++)
        {
            while (rest % divisor == 0)
            {
                factors.Add(divisor);
                rest /= divisor;
            }
        }

        if (rest > 1)
        {
            factors.Add(rest);
        }

        return [.. factors];
    }

    // Interleaved exp(−πi·exponent(k)/n), for each k below n.
    private static T[] Phases(int length, Func<long, long> exponent)
    {
        var phases = new T[2 * length];
        for (long k = 0; k < length; k++)
        {
            if (k % LongestUnwatched == LongestUnwatched - 1)
            {
                Cancellation.Check();
            }

            (double sin, double cos) = double.SinCosPi(-(double)exponent(k) / length);
            phases[2 * k] = T.CreateTruncating(cos);
            phases[(2 * k) + 1] = T.CreateTruncating(sin);
        }

        return phases;
    }

    // X_k = chirp_k · Σ_j (x_j·chirp_j)·conj(chirp_{k−j}), as a cyclic convolution of a smooth length.
    [MethodImpl(Simd.Hot)]
    private TV* Convolve<TV>(Fft<T> cyclic, TV* data, TV* spare)
        where TV : unmanaged, ISimd<TV, T>
    {
        fixed (T* chirp = twiddles)
        fixed (T* filter = chirpSpectrum)
        {
            // x·chirp, padded with zeros
            for (int k = 0; k < Length; k++)
            {
                FftPass<TV, T>.Rotate(data[2 * k], data[(2 * k) + 1], chirp + (2 * k), data + (2 * k));
            }

            new Span<TV>(data + (2 * Length), BufferLength - (2 * Length)).Clear();

            // Its spectrum times the filter, with the parts swapped so that the next transform inverts.
            TV* product = cyclic.Run(data, spare);
            for (int k = 0; k < 2 * cyclic.Length; k += 2)
            {
                FftPass<TV, T>.Rotate(product[k], product[k + 1], filter + k, product + k);
                (product[k], product[k + 1]) = (product[k + 1], product[k]);
            }

            TV* otherBuffer = product == data ? spare : data;
            TV* result = cyclic.Run(product, otherBuffer);

            // Swapped back, and times the chirp.
            for (int k = 0; k < 2 * Length; k += 2)
            {
                FftPass<TV, T>.Rotate(result[k + 1], result[k], chirp + k, result + k);
            }

            return result;
        }
    }

    // The spectrum of conj(chirp), wrapped round the cycle, with the inverse transform's 1/size folded in.
    private T[] TransformChirp(Fft<T> cyclic)
    {
        int size = cyclic.Length;
        var buffers = new Simd128<T>[4 * size];
        var spectrum = new T[2 * size];
        for (int k = 0; k < Length; k++)
        {
            int mirror = (size - k) % size;
            Simd128<T> re = Simd128<T>.Broadcast(twiddles[2 * k]);
            Simd128<T> im = Simd128<T>.Broadcast(-twiddles[(2 * k) + 1]);
            buffers[2 * k] = re;
            buffers[(2 * k) + 1] = im;
            buffers[2 * mirror] = re;
            buffers[(2 * mirror) + 1] = im;
        }

        fixed (Simd128<T>* data = buffers)
        {
            Simd128<T>* result = cyclic.Run(data, data + (2 * size));
            for (int k = 0; k < spectrum.Length; k++)
            {
                T firstLane = *(T*)(result + k);
                spectrum[k] = firstLane / T.CreateTruncating(size);
            }
        }

        return spectrum;
    }
}
