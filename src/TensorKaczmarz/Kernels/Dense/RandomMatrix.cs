using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>Starting vectors for iterations. The same seed gives the same ones.</summary>
internal static class RandomMatrix
{
    /// <summary>Fills a matrix with entries whose parts are uniform on ±1.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Fill(in MatrixView matrix, long seed)
    {
        ulong state = (ulong)seed;
        for (int j = 0; j < matrix.Columns; j++)
        {
            for (int i = 0; i < matrix.Rows; i++)
            {
                double real = Next(ref state);
                matrix[i, j] = new Complex(real, Next(ref state));
            }
        }
    }

    // Steele, Lea and Flood's SplitMix64.
    [MethodImpl(Simd.Inline)]
    private static double Next(ref ulong state)
    {
        state += 0x9E3779B97F4A7C15;
        ulong mixed = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return (double)(long)(mixed ^ (mixed >> 31)) / long.MaxValue;
    }
}
