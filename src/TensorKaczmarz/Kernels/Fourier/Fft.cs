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
    private const int LargestRadix = 61;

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
        twiddles = new T[2 * length];
        for (long k = 0; k < length; k++)
        {
            (double sin, double cos) = double.SinCosPi(-(double)(smooth ? 2 * k : k * k % (2L * length)) / length);
            (twiddles[2 * k], twiddles[(2 * k) + 1]) = (T.CreateTruncating(cos), T.CreateTruncating(sin));
        }

        if (!smooth)
        {
            convolution = new Fft<T>(NextFastLength((2 * length) - 1));
            chirpSpectrum = TransformChirp(convolution);
        }
    }

    public int Length { get; }

    /// <summary>The vectors that each of the two buffers of <see cref="Run"/> must hold.</summary>
    public int BufferLength => 2 * (convolution?.Length ?? Length);

    /// <summary>The least length from <paramref name="length"/> on that has no prime factor above 5.</summary>
    public static int NextFastLength(int length)
    {
        long best = long.MaxValue;
        for (long fives = 1; fives < 5L * length; fives *= 5)
        {
            for (long odd = fives; odd < 5L * length; odd *= 3)
            {
                best = Math.Min(best, odd * (long)BitOperations.RoundUpToPowerOf2((ulong)((length + odd - 1) / odd)));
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
                FftPass<TV, T>.Run(radix, Length / (stride * radix), stride, roots, data, spare);
                stride *= radix;
                TV* written = spare;
                spare = data;
                data = written;
            }
        }

        return data;
    }

    private static int[] Factorize(int length)
    {
        List<int> factors = [];
        for (; length % 4 == 0; length /= 4)
        {
            factors.Add(4);
        }

        for (int prime = 2; length > 1; prime = (long)prime * prime > length ? length : prime + 1)
        {
            for (; length % prime == 0; length /= prime)
            {
                factors.Add(prime);
            }
        }

        return [.. factors];
    }

    // X_k = chirp_k · Σ_j (x_j·chirp_j)·conj(chirp_{k−j}), as a cyclic convolution of a smooth length.
    [MethodImpl(Simd.Hot)]
    private TV* Convolve<TV>(Fft<T> cyclic, TV* data, TV* spare)
        where TV : unmanaged, ISimd<TV, T>
    {
        fixed (
            T* chirp = twiddles,
                filter = chirpSpectrum
        )
        {
            for (int k = 0; k < Length; k++)
            {
                FftPass<TV, T>.Rotate(data[2 * k], data[(2 * k) + 1], chirp + (2 * k), data + (2 * k));
            }

            new Span<TV>(data + (2 * Length), BufferLength - (2 * Length)).Clear();
            TV* product = cyclic.Run(data, spare);
            for (int k = 0; k < 2 * cyclic.Length; k += 2)
            {
                FftPass<TV, T>.Rotate(product[k], product[k + 1], filter + k, product + k);
                (product[k], product[k + 1]) = (product[k + 1], product[k]);
            }

            TV* result = cyclic.Run(product, product == data ? spare : data);
            for (int k = 0; k < 2 * Length; k += 2)
            {
                FftPass<TV, T>.Rotate(result[k + 1], result[k], chirp + k, result + k);
            }

            return result;
        }
    }

    private T[] TransformChirp(Fft<T> cyclic)
    {
        int size = cyclic.Length;
        var buffers = new Simd128<T>[4 * size];
        var spectrum = new T[2 * size];
        for (int k = 0; k < Length; k++)
        {
            int mirror = (size - k) % size;
            buffers[2 * k] = buffers[2 * mirror] = Simd128<T>.Broadcast(twiddles[2 * k]);
            buffers[(2 * k) + 1] = buffers[(2 * mirror) + 1] = Simd128<T>.Broadcast(-twiddles[(2 * k) + 1]);
        }

        fixed (Simd128<T>* data = buffers)
        {
            Simd128<T>* result = cyclic.Run(data, data + (2 * size));
            for (int k = 0; k < spectrum.Length; k++)
            {
                spectrum[k] = *(T*)(result + k) / T.CreateTruncating(size);
            }
        }

        return spectrum;
    }
}
