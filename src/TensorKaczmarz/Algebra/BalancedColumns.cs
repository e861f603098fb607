using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Algebra;

/// <summary>A·D, where the powers of two in D bring every lateral slice of A to about one size.</summary>
internal sealed class BalancedColumns
{
    // Columns that differ by less than this factor are left as they are.
    private const double WorthBalancing = 16;

    // A larger power of two has no reciprocal among the normal doubles.
    private const int LargestExponent = 1022;

    private BalancedColumns(Spectrum a, double[] sizes, Arena arena)
    {
        Sizes = sizes;
        Scaling = Array.ConvertAll(sizes, FactorFor);
        NonZeroCount = sizes.Count(size => size > 0);
        Slices = a.Copy(a.Layout, arena);
        for (int f = 0; f < Slices.Count; f++)
        {
            Slices[f].Transposed.ScaleRows(Scaling);
        }

        // Both parts of a balanced entry are below 2.
        Cutoff = Slices.Cutoff(largestEntry: 4);
    }

    /// <summary>The largest magnitude in each lateral slice of A.</summary>
    public double[] Sizes { get; }

    /// <summary>D</summary>
    public double[] Scaling { get; }

    public int NonZeroCount { get; }

    public Spectrum Slices { get; }

    public RankCutoff Cutoff { get; }

    /// <summary>Null if the columns are of about one size already.</summary>
    public static BalancedColumns? Of(Spectrum a, Arena arena)
    {
        var sizes = new double[a.Columns];
        for (int f = 0; f < a.Count; f++)
        {
            RaiseToLargest(a[f], sizes);
        }

        double smallestFitting = sizes.Max() / WorthBalancing;
        return sizes.Any(size => size > 0 && size < smallestFitting) ? new BalancedColumns(a, sizes, arena) : null;
    }

    /// <summary>The power of two that brings a size to between 1 and 2; 1 for a size of zero.</summary>
    public static double FactorFor(double size) => size > 0 ? Math.ScaleB(1, Math.Min(-Math.ILogB(size), LargestExponent)) : 1;

    // Magnitudes rather than norms, since the squares of a tiny column would underflow.
    [MethodImpl(Simd.Hot)]
    private static void RaiseToLargest(in MatrixView slice, double[] sizes)
    {
        for (int i = 0; i < slice.Rows; i++)
        {
            for (int j = 0; j < slice.Columns; j++)
            {
                int at = slice.IndexOf(i, j);
                double size = Math.Max(Math.Abs(slice.Data[at]), Math.Abs(slice.Data[at + slice.ImaginaryOffset]));
                sizes[j] = Math.Max(sizes[j], size);
            }
        }
    }
}
