using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The trailing matrix of a <see cref="Bidiagonalization"/>, which stands for A − u·yᵀ − x·zᵀ: the last two reflectors are
/// still owed. One pass pays that, and takes the products that the next two need while each column is in the cache.
/// </summary>
/// <remarks>Rows and columns are padded with zeros, so that the loops take whole vectors and have no tails.</remarks>
internal sealed unsafe class BidiagonalSweep
{
    // Real columns are taken this many at a time, which hides the latency of their sums.
    private const int RealGroup = 4;

    private readonly int rows;
    private readonly MatrixView x;
    private readonly MatrixView y;
    private readonly MatrixView z;

    // The conjugate of row k, and A times that.
    private readonly MatrixView row;
    private readonly MatrixView image;

    private MatrixView u;
    private MatrixView nextU;

    public BidiagonalSweep(in MatrixView a, Arena arena)
    {
        rows = Ceiling.Multiple(a.Rows, Simd.MostDoubles);
        int columns = a.Columns + RealGroup - 1;
        Matrix = arena.Matrix(rows, columns, a.IsComplex);
        Matrix.RowRange(a.Rows, rows - a.Rows).Clear();
        Matrix.ColumnRange(a.Columns, columns - a.Columns).Clear();
        a.CopyTo(Matrix.Block(0, 0, a.Rows, a.Columns));

        u = arena.Zeros(rows, 1, a.IsComplex);
        nextU = arena.Zeros(rows, 1, a.IsComplex);
        x = arena.Zeros(rows, 1, a.IsComplex);
        image = arena.Zeros(rows, 1, a.IsComplex);
        y = arena.Zeros(columns, 1, a.IsComplex);
        z = arena.Zeros(columns, 1, a.IsComplex);
        row = arena.Zeros(columns, 1, a.IsComplex);
    }

    public MatrixView Matrix { get; }

    /// <summary>Brings column k up to date, from row k down.</summary>
    [MethodImpl(Simd.Hot)]
    public void UpdateColumn(int k)
    {
        AddFrom(k, Matrix.Column(k), u, -y[k, 0]);
        AddFrom(k, Matrix.Column(k), x, -z[k, 0]);
    }

    /// <summary>Takes Hᴴ from the left for the columns after k, and gives the conjugate of what that leaves in row k.</summary>
    [MethodImpl(Simd.Hot)]
    public void ReflectFromLeft(int k, in MatrixView vector, Complex tau, in MatrixView conjugateRow)
    {
        nextU.RowRange(0, k).Clear();
        vector.CopyTo(nextU.RowRange(k, vector.Rows));
        image.Clear();
        int end = k + 1 + conjugateRow.Rows;
        switch (Simd.Bits)
        {
            case 512:
                Pass<Simd512<double>>(k, end, tau);
                break;
            case 256:
                Pass<Simd256<double>>(k, end, tau);
                break;
            default:
                Pass<Simd128<double>>(k, end, tau);
                break;
        }

        (u, nextU) = (nextU, u);
        row.RowRange(k + 1, conjugateRow.Rows).CopyTo(conjugateRow);
    }

    /// <summary>Takes H from the right, for the reflector that was made from row k.</summary>
    [MethodImpl(Simd.Hot)]
    public void ReflectFromRight(int k, in MatrixView vector, in Reflector reflector)
    {
        // z = conj(v)
        MatrixView later = z.RowRange(k + 1, vector.Rows);
        vector.Adjoint.Transposed.CopyTo(later);
        Complex yDotV = Dot(later, y.RowRange(k + 1, vector.Rows));

        // x = τ·(A − u·yᵀ)·v, where A·v = Scale·(image − β·A_{k+1})
        Complex factor = reflector.Tau * reflector.Scale;
        x.Clear();
        AddFrom(k + 1, x, image, factor);
        AddFrom(k + 1, x, Matrix.Column(k + 1), -factor * reflector.Beta);
        AddFrom(k + 1, x, u, -reflector.Tau * yDotV);
    }

    // leftᴴ·right
    [MethodImpl(Simd.Hot)]
    private static Complex Dot(in MatrixView left, in MatrixView right)
    {
        fixed (double* first = &left.Real(0, 0))
        fixed (double* second = &right.Real(0, 0))
        {
            return new ColumnPair(first, left.ImaginaryOffset, second, right.ImaginaryOffset, left.Rows).Dot();
        }
    }

    // target += factor·source, from the given row down.
    [MethodImpl(Simd.Hot)]
    private void AddFrom(int first, in MatrixView target, in MatrixView source, Complex factor)
    {
        fixed (double* from = &source.Real(first, 0))
        fixed (double* to = &target.Real(first, 0))
        {
            new ColumnPair(from, source.ImaginaryOffset, to, target.ImaginaryOffset, rows - first).Add(factor);
        }
    }

    // The loops start at the whole vector that holds row k. The next u is zero above that row, so those entries change nothing.
    [MethodImpl(Simd.Hot)]
    private void Pass<TV>(int k, int end, Complex tau)
        where TV : unmanaged, ISimd<TV, double>
    {
        int top = k - (k % TV.Count);
        fixed (double* a = &Matrix.Real(top, 0))
        fixed (double* owedU = &u.Real(top, 0))
        fixed (double* owedX = &x.Real(top, 0))
        fixed (double* newU = &nextU.Real(top, 0))
        fixed (double* sum = &image.Real(top, 0))
        {
            var kernel = new SweepKernel<TV>(owedU, owedX, newU, sum, u.ImaginaryOffset, rows - top);
            if (Matrix.IsComplex)
            {
                PassComplex(kernel, a, k, end, Complex.Conjugate(tau));
            }
            else
            {
                PassReal(kernel, a, k, end, tau.Real);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void PassComplex<TV>(in SweepKernel<TV> kernel, double* a, int k, int end, Complex conjugateTau)
        where TV : unmanaged, ISimd<TV, double>
    {
        MatrixView matrix = Matrix;
        for (int j = k + 1; j < end; j++)
        {
            double* column = a + ((nint)j * matrix.ColumnStride);
            Complex nextY = conjugateTau * kernel.UpdateComplex(column, matrix.ImaginaryOffset, y[j, 0], z[j, 0]);
            Complex entry = Complex.Conjugate(matrix[k, j] - nextY);
            kernel.AddComplex(column, matrix.ImaginaryOffset, entry);
            y[j, 0] = nextY;
            row[j, 0] = entry;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void PassReal<TV>(in SweepKernel<TV> kernel, double* a, int k, int end, double tau)
        where TV : unmanaged, ISimd<TV, double>
    {
        MatrixView matrix = Matrix;
        fixed (double* ys = &y.Real(0, 0))
        fixed (double* zs = &z.Real(0, 0))
        fixed (double* entries = &row.Real(0, 0))
        {
            for (int first = k + 1; first < end; first += RealGroup)
            {
                double* columns = a + ((nint)first * matrix.ColumnStride);
                kernel.UpdateFourReal(columns, matrix.ColumnStride, ys + first, zs + first);
                for (int j = first; j < first + RealGroup; j++)
                {
                    ys[j] *= tau;
                    entries[j] = matrix.Real(k, j) - ys[j];
                }

                kernel.AddFourReal(columns, matrix.ColumnStride, entries + first);
            }
        }
    }
}
