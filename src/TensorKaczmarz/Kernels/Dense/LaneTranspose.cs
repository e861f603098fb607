using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>Moves values between four separate lines and four neighbouring lanes of a run of vectors.</summary>
internal static unsafe class LaneTranspose
{
    /// <summary>The side of the squares that are transposed.</summary>
    public const int Size = 4;

    /// <summary>lanes[k·step + i] = lines[i][k] for each k below the length, or the other way round.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Exchange(float** lines, float* lanes, nint step, int length, bool toLines)
    {
        if (!Sse.IsSupported)
        {
            ExchangeOneByOne(lines, lanes, step, length, toLines);
            return;
        }

        float* a = lines[0];
        float* b = lines[1];
        float* c = lines[2];
        float* d = lines[3];
        for (int k = 0; k < length; k += Size)
        {
            if (toLines)
            {
                Transpose(lanes, lanes + step, lanes + (2 * step), lanes + (3 * step), a + k, b + k, c + k, d + k);
            }
            else
            {
                Transpose(a + k, b + k, c + k, d + k, lanes, lanes + step, lanes + (2 * step), lanes + (3 * step));
            }

            lanes += Size * step;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void ExchangeOneByOne(float** lines, float* lanes, nint step, int length, bool toLines)
    {
        for (int k = 0; k < length; k++)
        {
            for (int i = 0; i < Size; i++)
            {
                if (toLines)
                {
                    lines[i][k] = lanes[i];
                }
                else
                {
                    lanes[i] = lines[i][k];
                }
            }

            lanes += step;
        }
    }

    // The rows a, b, c and d become the columns of the rows to0 … to3.
    [MethodImpl(Simd.Inline)]
    private static void Transpose(float* a, float* b, float* c, float* d, float* to0, float* to1, float* to2, float* to3)
    {
        Vector128<float> rowA = Vector128.Load(a);
        Vector128<float> rowB = Vector128.Load(b);
        Vector128<float> rowC = Vector128.Load(c);
        Vector128<float> rowD = Vector128.Load(d);
        Vector128<float> lowAB = Sse.UnpackLow(rowA, rowB);
        Vector128<float> lowCD = Sse.UnpackLow(rowC, rowD);
        Vector128<float> highAB = Sse.UnpackHigh(rowA, rowB);
        Vector128<float> highCD = Sse.UnpackHigh(rowC, rowD);
        Sse.MoveLowToHigh(lowAB, lowCD).Store(to0);
        Sse.MoveHighToLow(lowCD, lowAB).Store(to1);
        Sse.MoveLowToHigh(highAB, highCD).Store(to2);
        Sse.MoveHighToLow(highCD, highAB).Store(to3);
    }
}
