using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>The kernels for a sparse matrix and one right-hand side, where a row of X is a single number.</summary>
internal static unsafe class SparseVector
{
    /// <summary>Y = A∗X, for the rows of A from <paramref name="first"/> on that Y has room for.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Gather(SparseRows a, int first, in MatrixView x, in MatrixView y)
    {
        int rows = y.Rows;
        fixed (int* starts = &a.Starts[first])
        fixed (SparseEntry* entries = a.Entries)
        fixed (double* source = &x.Real(0, 0))
        fixed (double* target = &y.Real(0, 0))
        {
            SparseEntry* entry = entries + starts[0];
            for (nint row = 0; row < rows; row++)
            {
                double sum = 0;
                for (SparseEntry* end = entries + starts[row + 1]; entry < end; entry++)
                {
                    sum += entry->Value * source[entry->Column];
                }

                target[row] = sum;
            }
        }
    }

    /// <summary>sums += Aᵀ∗Y, for the rows of A from <paramref name="first"/> on that Y holds.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Scatter(SparseRows a, int first, in MatrixView y, in MatrixView sums)
    {
        int rows = y.Rows;
        fixed (int* starts = &a.Starts[first])
        fixed (SparseEntry* entries = a.Entries)
        fixed (double* source = &y.Real(0, 0))
        fixed (double* target = &sums.Real(0, 0))
        {
            SparseEntry* entry = entries + starts[0];
            for (nint row = 0; row < rows; row++)
            {
                double factor = source[row];
                for (SparseEntry* end = entries + starts[row + 1]; entry < end; entry++)
                {
                    target[entry->Column] += entry->Value * factor;
                }
            }
        }
    }
}
