using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The FFT of each row of a real column-major matrix. A spectrum takes as many columns as its signal:
/// X₀, then Re and Im of X₁, X₂, …, and for an even length the real X_{n/2} last.
/// An even length runs as a complex FFT of half the size. Rows never mix, so a tiny one keeps its accuracy beside a huge one.
/// </summary>
internal sealed unsafe class RealFft
{
    private readonly int length;
    private readonly Fft<double> fft;

    // Interleaved −i·exp(−2πik/n)/2, which joins the spectra of the even and the odd samples.
    private readonly double[] joins;

    public RealFft(int length)
    {
        this.length = length;
        fft = new Fft<double>(length % 2 == 0 ? length / 2 : length);
        joins = new double[length % 2 == 0 ? length : 0];
        for (int k = 0; k < joins.Length; k += 2)
        {
            (double sin, double cos) = double.SinCosPi(-(double)k / length);
            (joins[k], joins[k + 1]) = (sin / 2, -cos / 2);
        }
    }

    public void Run(in MatrixView source, in MatrixView target, bool inverse)
    {
        // A wide vector would only carry empty lanes through a few long signals.
        switch (source.Rows <= 2 ? 128 : source.Rows <= 4 ? Math.Min(256, Simd.Bits) : Simd.Bits)
        {
            case 512: Run<Simd512<double>>(source, target, inverse); break;
            case 256: Run<Simd256<double>>(source, target, inverse); break;
            default: Run<Simd128<double>>(source, target, inverse); break;
        }
    }

    public void Run<TV>(in MatrixView source, in MatrixView target, bool inverse)
        where TV : unmanaged, ISimd<TV, double>
    {
        using Arena arena = Arena.Borrow();
        fixed (double* from = source.Data, to = target.Data, buffers = arena.Take(2L * fft.BufferLength * TV.Count).AsSpan())
        {
            for (int row = 0; row < source.Rows; row += TV.Count)
            {
                var input = new Lanes<TV>(from + source.Offset + row, source.ColumnStride, source.Rows - row);
                var output = new Lanes<TV>(to + target.Offset + row, target.ColumnStride, source.Rows - row);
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
        where TV : unmanaged, ISimd<TV, double>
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
        TV half = TV.Broadcast(0.5);
        for (int k = 2; k < n; k += 2)
        {
            TV gapR = z[k] - z[n - k], gapI = z[k + 1] + z[n - k + 1], jr = TV.Broadcast(joins[k]), ji = TV.Broadcast(joins[k + 1]);
            spectrum[k - 1] = ((z[k] + z[n - k]) * half).Plus(gapR, jr).Minus(gapI, ji);
            spectrum[k] = ((z[k + 1] - z[n - k + 1]) * half).Plus(gapI, jr).Plus(gapR, ji);
        }
    }

    // Real and imaginary parts go in swapped and come out swapped, which makes the forward FFT an inverse.
    [MethodImpl(Simd.Hot)]
    private void Inverse<TV>(Lanes<TV> spectrum, Lanes<TV> signal, TV* data)
        where TV : unmanaged, ISimd<TV, double>
    {
        int n = length;
        bool odd = n % 2 == 1;
        TV half = TV.Broadcast(0.5), scale = TV.Broadcast(1.0 / fft.Length);
        (data[1], data[0]) = odd ? (spectrum[0], default) : ((spectrum[0] + spectrum[n - 1]) * half, (spectrum[0] - spectrum[n - 1]) * half);
        for (int k = 2; k < n; k += 2)
        {
            TV re = spectrum[k - 1], im = spectrum[k];
            if (odd)
            {
                (data[k + 1], data[k], data[(2 * n) - k + 1], data[(2 * n) - k]) = (re, im, re, default(TV) - im);
            }
            else
            {
                // Z_k = (X_k + conj X_{n/2−k})/2 + conj(join_k)·(X_k − conj X_{n/2−k})
                TV farR = spectrum[n - k - 1], farI = spectrum[n - k], jr = TV.Broadcast(joins[k]), ji = TV.Broadcast(joins[k + 1]);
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
    private readonly struct Lanes<TV>(double* start, nint stride, int rows)
        where TV : unmanaged, ISimd<TV, double>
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
