using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// Solves M_ss·x_s = b_s for many small subsets s of one real positive definite matrix. Each lane of a vector factors its own
/// system, since one of a few dozen rows is too short to fill vectors by itself.
/// </summary>
internal static unsafe class SubmatrixSolver
{
    // So many rows are eliminated together, which hides the latency of each one's sum.
    private const int RowsAtOnce = 4;

    // Round-off can leave a pivot at or below zero. It is kept at this share of its diagonal entry.
    private const double LeastPivot = 1e-14;

    /// <summary>A column x for each column b, with zeros outside its subset.</summary>
    /// <param name="matrix">M, column-major, with both its triangles.</param>
    /// <param name="right">A column-major b for each subset.</param>
    /// <param name="subsetOf">The rows of each column's subset.</param>
    /// <param name="arena">Holds the result.</param>
    public static MatrixView Solve(
        in MatrixView matrix,
        in MatrixView right,
        Func<int, ReadOnlySpan<short>> subsetOf,
        Arena arena
    )
    {
        MatrixView solved = arena.Zeros(right.Rows, right.Columns, complex: false);

        // Systems of like size share a vector.
        int[] order = [.. Enumerable.Range(0, right.Columns).OrderByDescending(column => subsetOf(column).Length)];
        int largest = subsetOf(order[0]).Length;
        ArraySegment<double> storage = arena.Take((long)(largest + 1 + RowsAtOnce) * (largest | 1) * Vector<double>.Count);
        fixed (double* start = storage.AsSpan())
        {
            foreach (int[] columns in order.Chunk(Vector<double>.Count))
            {
                var systems = new Systems((Vector<double>*)start, subsetOf(columns[0]).Length);
                systems.SetToIdentity();
                for (int lane = 0; lane < columns.Length; lane++)
                {
                    systems.Load(lane, matrix, subsetOf(columns[lane]), right.Data.AsSpan(right.IndexOf(0, columns[lane])));
                }

                systems.Factor();
                systems.SubstituteBack();
                for (int lane = 0; lane < columns.Length; lane++)
                {
                    systems.Unload(lane, subsetOf(columns[lane]), solved.Data.AsSpan(solved.IndexOf(0, columns[lane])));
                }
            }
        }

        return solved;
    }

    /// <summary>Lower triangles by rows, with the right-hand sides as one more row, and spare rows below that.</summary>
    private readonly struct Systems(Vector<double>* start, int size)
    {
        private Vector<double>* this[int row]
        {
            [MethodImpl(Simd.Inline)]
            get => start + ((nint)row * (size | 1));
        }

        [MethodImpl(Simd.Hot)]
        public void SetToIdentity()
        {
            for (int i = 0; i < size + RowsAtOnce; i++)
            {
                new Span<Vector<double>>(this[i], Math.Min(i, size)).Clear();
            }

            for (int i = 0; i < size; i++)
            {
                this[i][i] = Vector<double>.One;
            }
        }

        [MethodImpl(Simd.Hot)]
        public void Load(int lane, in MatrixView matrix, ReadOnlySpan<short> subset, ReadOnlySpan<double> right)
        {
            fixed (double* entries = &matrix.Real(0, 0))
            fixed (short* rows = subset)
            {
                for (int i = 0; i < subset.Length; i++)
                {
                    double* from = entries + ((nint)rows[i] * matrix.ColumnStride);
                    double* to = (double*)this[i] + lane;
                    for (nint j = 0; j <= i; j++, to += Vector<double>.Count)
                    {
                        *to = from[rows[j]];
                    }

                    ((double*)(this[size] + i))[lane] = right[rows[i]];
                }
            }
        }

        // M = L·Lᵀ, with 1/L_jj on the diagonal. The last row becomes y = L⁻¹·b.
        [MethodImpl(Simd.Hot)]
        public void Factor()
        {
            for (int j = 0; j < size; j++)
            {
                Vector<double>* pivotRow = this[j];
                Vector<double> least = LeastPivot * pivotRow[j];
                Vector<double> scale = Vector<double>.One;
                for (int i = j; i <= size; i += RowsAtOnce)
                {
                    Vector<double>* row0 = this[i];
                    Vector<double>* row1 = this[i + 1];
                    Vector<double>* row2 = this[i + 2];
                    Vector<double>* row3 = this[i + 3];
                    Vector<double> sum0 = row0[j];
                    Vector<double> sum1 = row1[j];
                    Vector<double> sum2 = row2[j];
                    Vector<double> sum3 = row3[j];
                    for (nint p = 0; p < j; p++)
                    {
                        Vector<double> factor = -pivotRow[p];
                        sum0 = Vector.MultiplyAddEstimate(factor, row0[p], sum0);
                        sum1 = Vector.MultiplyAddEstimate(factor, row1[p], sum1);
                        sum2 = Vector.MultiplyAddEstimate(factor, row2[p], sum2);
                        sum3 = Vector.MultiplyAddEstimate(factor, row3[p], sum3);
                    }

                    if (i == j)
                    {
                        scale /= Vector.SquareRoot(Vector.Max(sum0, least));
                        sum0 = Vector<double>.One;
                    }

                    row0[j] = sum0 * scale;
                    row1[j] = sum1 * scale;
                    row2[j] = sum2 * scale;
                    row3[j] = sum3 * scale;
                }
            }
        }

        // The last row becomes x = L⁻ᵀ·y.
        [MethodImpl(Simd.Hot)]
        public void SubstituteBack()
        {
            Vector<double>* x = this[size];
            for (int i = size - 1; i >= 0; i--)
            {
                Vector<double>* row = this[i];
                x[i] *= row[i];
                Vector<double> factor = -x[i];
                for (nint p = 0; p < i; p++)
                {
                    x[p] = Vector.MultiplyAddEstimate(factor, row[p], x[p]);
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        public void Unload(int lane, ReadOnlySpan<short> subset, Span<double> x)
        {
            for (int i = 0; i < subset.Length; i++)
            {
                x[subset[i]] = ((double*)(this[size] + i))[lane];
            }
        }
    }
}
