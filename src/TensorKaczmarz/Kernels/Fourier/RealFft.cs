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
        fft = new Fft<T>(IsEven ? length / 2 : length);
        joins = IsEven ? Joins(length) : [];
    }

    private bool IsEven => length % 2 == 0;

    /// <summary>
    /// Transforms <paramref name="rows"/> signals, whose samples lie a stride apart. The target may be the source.
    /// </summary>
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
        long bufferDoubles = (long)fft.BufferLength * sizeof(TV) / sizeof(double);
        fixed (double* buffers = arena.Take(2 * bufferDoubles).AsSpan())
        {
            var data = (TV*)buffers;
            for (int row = 0; row < rows; row += TV.Count)
            {
                var input = new Lanes<TV>(source + row, sourceStride, rows - row);
                var output = new Lanes<TV>(target + row, targetStride, rows - row);
                switch (inverse, IsEven)
                {
                    case (inverse: false, IsEven: true):
                        ForwardEven(input, output, data);
                        break;
                    case (inverse: false, IsEven: false):
                        ForwardOdd(input, output, data);
                        break;
                    case (inverse: true, IsEven: true):
                        InverseEven(input, output, data);
                        break;
                    case (inverse: true, IsEven: false):
                        InverseOdd(input, output, data);
                        break;
                }
            }
        }
    }

    private static T[] Joins(int length)
    {
        var joins = new T[length];
        for (int k = 0; k < length; k += 2)
        {
            (double sin, double cos) = double.SinCosPi(-(double)k / length);
            joins[k] = T.CreateTruncating(sin / 2);
            joins[k + 1] = T.CreateTruncating(-cos / 2);
        }

        return joins;
    }

    [MethodImpl(Simd.Hot)]
    private void ForwardEven<TV>(Lanes<TV> signal, Lanes<TV> spectrum, TV* data)
        where TV : unmanaged, ISimd<TV, T>
    {
        // Z is the spectrum of x_{2k} + i·x_{2k+1}.
        int n = length;
        for (int k = 0; k < n; k++)
        {
            data[k] = signal[k];
        }

        TV* z = fft.Run(data, data + fft.BufferLength);
        spectrum[0] = z[0] + z[1];
        spectrum[n - 1] = z[0] - z[1];

        // X_k = (Z_k + conj Z_{n/2−k})/2 + join_k·(Z_k − conj Z_{n/2−k})
        TV half = TV.Broadcast(T.CreateTruncating(0.5));
        for (int k = 2; k < n; k += 2)
        {
            TV meanRe = (z[k] + z[n - k]) * half;
            TV meanIm = (z[k + 1] - z[n - k + 1]) * half;
            TV gapRe = z[k] - z[n - k];
            TV gapIm = z[k + 1] + z[n - k + 1];
            TV joinRe = TV.Broadcast(joins[k]);
            TV joinIm = TV.Broadcast(joins[k + 1]);
            spectrum[k - 1] = meanRe.Plus(gapRe, joinRe).Minus(gapIm, joinIm);
            spectrum[k] = meanIm.Plus(gapIm, joinRe).Plus(gapRe, joinIm);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void ForwardOdd<TV>(Lanes<TV> signal, Lanes<TV> spectrum, TV* data)
        where TV : unmanaged, ISimd<TV, T>
    {
        int n = length;
        for (int k = 0; k < n; k++)
        {
            data[2 * k] = signal[k];
            data[(2 * k) + 1] = default;
        }

        // The first half of the spectrum, without X₀'s imaginary part.
        TV* z = fft.Run(data, data + fft.BufferLength);
        spectrum[0] = z[0];
        for (int k = 1; k < n; k++)
        {
            spectrum[k] = z[k + 1];
        }
    }

    // In both inverses, real and imaginary parts go in swapped and come out swapped, which makes the forward FFT an inverse.
    [MethodImpl(Simd.Hot)]
    private void InverseEven<TV>(Lanes<TV> spectrum, Lanes<TV> signal, TV* data)
        where TV : unmanaged, ISimd<TV, T>
    {
        int n = length;
        TV half = TV.Broadcast(T.CreateTruncating(0.5));
        data[1] = (spectrum[0] + spectrum[n - 1]) * half;
        data[0] = (spectrum[0] - spectrum[n - 1]) * half;

        // Z_k = (X_k + conj X_{n/2−k})/2 + conj(join_k)·(X_k − conj X_{n/2−k})
        for (int k = 2; k < n; k += 2)
        {
            TV re = spectrum[k - 1];
            TV im = spectrum[k];
            TV farRe = spectrum[n - k - 1];
            TV farIm = spectrum[n - k];
            TV meanRe = (re + farRe) * half;
            TV meanIm = (im - farIm) * half;
            TV gapRe = re - farRe;
            TV gapIm = im + farIm;
            TV joinRe = TV.Broadcast(joins[k]);
            TV joinIm = TV.Broadcast(joins[k + 1]);
            data[k + 1] = meanRe.Plus(gapRe, joinRe).Plus(gapIm, joinIm);
            data[k] = meanIm.Plus(gapIm, joinRe).Minus(gapRe, joinIm);
        }

        TV* z = fft.Run(data, data + fft.BufferLength);
        TV scale = TV.Broadcast(T.CreateTruncating(1.0 / fft.Length));
        for (int k = 0; k < n; k += 2)
        {
            signal[k] = z[k + 1] * scale;
            signal[k + 1] = z[k] * scale;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void InverseOdd<TV>(Lanes<TV> spectrum, Lanes<TV> signal, TV* data)
        where TV : unmanaged, ISimd<TV, T>
    {
        int n = length;
        data[1] = spectrum[0];
        data[0] = default;
        for (int k = 2; k < n; k += 2)
        {
            TV re = spectrum[k - 1];
            TV im = spectrum[k];
            data[k + 1] = re;
            data[k] = im;

            // X_{n−k} = conj X_k
            int mirror = (2 * n) - k;
            data[mirror + 1] = re;
            data[mirror] = default(TV) - im;
        }

        TV* z = fft.Run(data, data + fft.BufferLength);
        TV scale = TV.Broadcast(T.CreateTruncating(1.0 / fft.Length));
        for (int k = 0; k < n; k++)
        {
            signal[k] = z[(2 * k) + 1] * scale;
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
    /// <summary>Transforms each row of a real column-major view. The target may be the source.</summary>
    public static void Run(this RealFft<double> fft, in MatrixView source, in MatrixView target, bool inverse)
    {
        // Whole vectors are read, and must not leave the array.
        using Arena arena = Arena.Borrow();
        MatrixView input = source.HasSlack(Simd.MostDoubles) ? source : arena.Copy(source);
        fixed (double* from = input.Data)
        fixed (double* to = target.Data)
        {
            fft.Run(from + input.Offset, input.ColumnStride, to + target.Offset, target.ColumnStride, input.Rows, inverse);
        }
    }
}
