using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The FFT of each row of a real column-major matrix. A spectrum takes as many columns as its signal:
/// X₀, then Re and Im of X₁, X₂, …, and for an even length the real X_{n/2} last.
/// An even length runs as a complex FFT of half the size. Rows never mix, so a tiny one keeps its accuracy beside a huge one.
/// </summary>
internal sealed unsafe class RealFft<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int length;
    private readonly Fft<T> fft;

    // Interleaved −i·exp(−2πik/n)/2, which joins the spectra of the even and the odd samples.
    private readonly T[] joins;

    public RealFft(int length)
    {
        this.length = length;
        fft = new Fft<T>(length % 2 == 0 ? length / 2 : length);
        joins = new T[length % 2 == 0 ? length : 0];
        for (int k = 0; k < joins.Length; k += 2)
        {
            (double sin, double cos) = double.SinCosPi(-(double)k / length);
            (joins[k], joins[k + 1]) = (T.CreateTruncating(sin / 2), T.CreateTruncating(-cos / 2));
        }
    }

    /// <summary>Transforms <paramref name="rows"/> signals, whose samples lie a stride apart. The target may be the source.</summary>
    public void Run(T* source, int sourceStride, T* target, int targetStride, int rows, bool inverse)
    {
        // A wide vector would only carry empty lanes through a few long signals.
        switch (Simd.BitsFor<T>(rows))
        {
            case 512:
                Run<Simd512<T>>(source, sourceStride, target, targetStride, rows, inverse);
                break;
            case 256:
                Run<Simd256<T>>(source, sourceStride, target, targetStride, rows, inverse);
                break;
            default:
                Run<Simd128<T>>(source, sourceStride, target, targetStride, rows, inverse);
                break;
        }
    }

    public void Run<TV>(T* source, int sourceStride, T* target, int targetStride, int rows, bool inverse)
        where TV : unmanaged, ISimd<TV, T>
    {
        using Arena arena = Arena.Borrow();
        fixed (double* buffers = arena.Take(2L * fft.BufferLength * sizeof(TV) / sizeof(double)).AsSpan())
        {
            for (int row = 0; row < rows; row += TV.Count)
            {
                Lanes<TV> input = new(source + row, sourceStride, rows - row),
                    output = new(target + row, targetStride, rows - row);
                if (inverse)
                {
                    Inverse(input, output, (TV*)buffers);
                }
                else
                {
                    Forward(input, output, (TV*)buffers);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Forward<TV>(Lanes<TV> signal, Lanes<TV> spectrum, TV* data)
        where TV : unmanaged, ISimd<TV, T>
    {
        int n = length;
        bool odd = n % 2 == 1;
        for (int k = 0; k < n; k++)
        {
            if (odd)
            {
                (data[2 * k], data[(2 * k) + 1]) = (signal[k], default);
            }
            else
            {
                data[k] = signal[k];
            }
        }

        TV* z = fft.Run(data, data + fft.BufferLength);
        if (odd)
        {
            spectrum[0] = z[0];
            for (int k = 1; k < n; k++)
            {
                spectrum[k] = z[k + 1];
            }

            return;
        }

        // X_k = (Z_k + conj Z_{n/2−k})/2 + join_k·(Z_k − conj Z_{n/2−k})
        (spectrum[0], spectrum[n - 1]) = (z[0] + z[1], z[0] - z[1]);
        TV half = TV.Broadcast(T.CreateTruncating(0.5));
        for (int k = 2; k < n; k += 2)
        {
            TV gapR = z[k] - z[n - k],
                gapI = z[k + 1] + z[n - k + 1],
                jr = TV.Broadcast(joins[k]),
                ji = TV.Broadcast(joins[k + 1]);
            spectrum[k - 1] = ((z[k] + z[n - k]) * half).Plus(gapR, jr).Minus(gapI, ji);
            spectrum[k] = ((z[k + 1] - z[n - k + 1]) * half).Plus(gapI, jr).Plus(gapR, ji);
        }
    }

    // Real and imaginary parts go in swapped and come out swapped, which makes the forward FFT an inverse.
    [MethodImpl(Simd.Hot)]
    private void Inverse<TV>(Lanes<TV> spectrum, Lanes<TV> signal, TV* data)
        where TV : unmanaged, ISimd<TV, T>
    {
        int n = length;
        bool odd = n % 2 == 1;
        TV half = TV.Broadcast(T.CreateTruncating(0.5)),
            scale = TV.Broadcast(T.CreateTruncating(1.0 / fft.Length));
        (data[1], data[0]) = odd
            ? (spectrum[0], default)
            : ((spectrum[0] + spectrum[n - 1]) * half, (spectrum[0] - spectrum[n - 1]) * half);
        for (int k = 2; k < n; k += 2)
        {
            TV re = spectrum[k - 1],
                im = spectrum[k];
            if (odd)
            {
                (data[k + 1], data[k], data[(2 * n) - k + 1], data[(2 * n) - k]) = (re, im, re, default(TV) - im);
            }
            else
            {
                // Z_k = (X_k + conj X_{n/2−k})/2 + conj(join_k)·(X_k − conj X_{n/2−k})
                TV farR = spectrum[n - k - 1],
                    farI = spectrum[n - k],
                    jr = TV.Broadcast(joins[k]),
                    ji = TV.Broadcast(joins[k + 1]);
                data[k + 1] = ((re + farR) * half).Plus(re - farR, jr).Plus(im + farI, ji);
                data[k] = ((im - farI) * half).Plus(im + farI, jr).Minus(re - farR, ji);
            }
        }

        TV* z = fft.Run(data, data + fft.BufferLength);
        for (int k = 0; k < n; k++)
        {
            signal[k] = z[odd ? (2 * k) + 1 : k ^ 1] * scale;
        }
    }

    /// <summary>The rows that one vector covers, column by column.</summary>
    private readonly struct Lanes<TV>(T* start, nint stride, int rows)
        where TV : unmanaged, ISimd<TV, T>
    {
        public TV this[int column]
        {
            [MethodImpl(Simd.Inline)]
            get => TV.Load(start + (column * stride));
            [MethodImpl(Simd.Inline)]
            set => value.Store(start + (column * stride), rows);
        }
    }
}

internal static unsafe class RealFft
{
    public static void Run(this RealFft<double> fft, in MatrixView source, in MatrixView target, bool inverse)
    {
        fixed (
            double* from = source.Data,
                to = target.Data
        )
        {
            fft.Run(from + source.Offset, source.ColumnStride, to + target.Offset, target.ColumnStride, source.Rows, inverse);
        }
    }
}
