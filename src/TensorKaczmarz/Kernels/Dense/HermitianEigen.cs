using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// M = V·Λ·Vᴴ for a Hermitian or real symmetric M: Householder's reduction to a real tridiagonal T, and then the implicit QL
/// iteration of Bowdler, Martin, Reinsch and Wilkinson. Each eigenvalue is right to about ε·‖M‖.
/// </summary>
internal static unsafe class HermitianEigen
{
    // Only a guard against an endless loop: an eigenvalue takes two or three sweeps.
    private const int MaxSweeps = 60;

    // Beside a largest entry of 1, anything smaller counts as zero, so that no square vanishes.
    private const double Negligible = 1e-100;

    /// <summary>
    /// Reads the lower triangle, and leaves it as it is. Gives the eigenvalues in falling order, and returns their orthonormal
    /// eigenvectors as the columns of a new column-major matrix.
    /// </summary>
    /// <exception cref="ArithmeticException">An entry is not finite.</exception>
    public static MatrixView Decompose(in MatrixView lower, Span<double> values, Arena arena)
    {
        int size = lower.Rows;
        MatrixView vectors = arena.Zeros(size, size, lower.IsComplex);
        using Arena scratch = Arena.Borrow();
        MatrixView work = scratch.Copy(lower);
        int exponent = MirrorAndScale(work);

        // M = Q·T·Qᴴ
        Span<double> diagonal = values[..size];
        Span<double> offDiagonal = scratch.Take(size);
        MatrixView taus = scratch.Zeros(size, 1, work.IsComplex);
        Tridiagonalize(work, taus, diagonal, offDiagonal, scratch);

        // T = Z·Λ·Zᵀ
        MatrixView rotations = scratch.Identity(size, size, complex: false);
        Diagonalize(diagonal, offDiagonal, rotations);
        Sort(diagonal, rotations, vectors.RealPart);

        // V = Q·Z
        for (int j = size - 2; j >= 0; j--)
        {
            Reflect(work.Block(j + 1, j, size - j - 1, 1), taus[j, 0], vectors.RowRange(j + 1, size - j - 1));
        }

        foreach (ref double value in diagonal)
        {
            value = Math.ScaleB(value, exponent);
        }

        return vectors;
    }

    // Fills the upper triangle, and divides by the power of two that it returns.
    [MethodImpl(Simd.Hot)]
    private static int MirrorAndScale(in MatrixView matrix)
    {
        for (int j = 0; j < matrix.Columns; j++)
        {
            matrix[j, j] = matrix.Real(j, j);
            for (int i = j; i < matrix.Rows; i++)
            {
                matrix[j, i] = Complex.Conjugate(matrix[i, j]);
            }
        }

        double largest = matrix.LargestPart();
        if (!double.IsFinite(largest))
        {
            throw new ArithmeticException($"A {matrix.Rows}×{matrix.Rows} matrix that holds {largest} has no eigenvalues.");
        }

        return matrix.Normalize();
    }

    // Leaves the vector v of each reflector H = I − τ·v·vᴴ below the diagonal.
    [MethodImpl(Simd.Hot)]
    private static void Tridiagonalize(
        in MatrixView matrix,
        in MatrixView taus,
        Span<double> diagonal,
        Span<double> offDiagonal,
        Arena arena
    )
    {
        int size = matrix.Rows;
        MatrixView product = arena.Matrix(size, 1, matrix.IsComplex);
        offDiagonal.Clear();
        for (int j = 0; j < size; j++)
        {
            Cancellation.Check();
            diagonal[j] = matrix.Real(j, j);
            int rest = size - j - 1;
            MatrixView v = matrix.Block(j + 1, j, rest, 1);
            double norm = rest == 0 ? 0 : Math.Sqrt(v.SquaredNorm());
            if (norm < Negligible)
            {
                continue;
            }

            // Hᴴ·column = β·e₁, where β is real, and has the sign that cannot cancel.
            Complex head = v[0, 0];
            double beta = -Math.CopySign(norm, head.Real);
            Complex scale = 1 / (head - beta);
            for (int i = 1; i < rest; i++)
            {
                v[i, 0] *= scale;
            }

            v[0, 0] = 1;
            offDiagonal[j] = beta;
            taus[j, 0] = (beta - head) / beta;
            ReflectBothSides(v, taus[j, 0], matrix.Block(j + 1, j + 1, rest, rest), product.RowRange(0, rest));
        }
    }

    // M ← Hᴴ·M·H, where v lies in the same array as M.
    [MethodImpl(Simd.Hot)]
    private static void ReflectBothSides(in MatrixView v, Complex tau, in MatrixView matrix, in MatrixView w)
    {
        fixed (double* data = matrix.Data)
        fixed (double* wData = w.Data)
        {
            // w = τ·M·v
            for (int j = 0; j < matrix.Columns; j++)
            {
                w[j, 0] = tau * Pair(data, matrix.Column(j), data, v).Dot();
            }

            // w ← w − τ·(wᴴ·v)·v/2
            Complex overlap = Pair(wData, w, data, v).Dot();
            Pair(data, v, wData, w).Add(-0.5 * tau * overlap);

            // M ← M − v·wᴴ − w·vᴴ
            for (int j = 0; j < matrix.Columns; j++)
            {
                Pair(data, v, data, matrix.Column(j)).Add(-Complex.Conjugate(w[j, 0]));
                Pair(wData, w, data, matrix.Column(j)).Add(-Complex.Conjugate(v[j, 0]));
            }
        }
    }

    // Y ← H·Y
    [MethodImpl(Simd.Hot)]
    private static void Reflect(in MatrixView v, Complex tau, in MatrixView y)
    {
        Cancellation.Check();
        fixed (double* vData = v.Data)
        fixed (double* yData = y.Data)
        {
            for (int j = 0; j < y.Columns; j++)
            {
                ColumnPair pair = Pair(vData, v, yData, y.Column(j));
                pair.Add(-tau * pair.Dot());
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Diagonalize(Span<double> diagonal, Span<double> offDiagonal, in MatrixView rotations)
    {
        // Round-off has already changed T by this much. Beside eigenvalues near zero, a relative test alone might never pass.
        const double Lost = Precision.Epsilon;
        for (int first = 0; first < diagonal.Length; first++)
        {
            Cancellation.Check();
            for (int sweep = 0; ; sweep++)
            {
                // The block ends where T splits, as it does at the zero that closes the off-diagonal.
                int last = first;
                while (Math.Abs(offDiagonal[last]) > Lost)
                {
                    double neighbours = Math.Abs(diagonal[last]) + Math.Abs(diagonal[last + 1]);
                    if (Math.Abs(offDiagonal[last]) <= Precision.Epsilon * neighbours)
                    {
                        break;
                    }

                    last++;
                }

                if (last == first)
                {
                    break;
                }

                if (sweep == MaxSweeps)
                {
                    throw new ArithmeticException($"An eigenvalue did not converge in {MaxSweeps} sweeps.");
                }

                Sweep(diagonal, offDiagonal, first, last, rotations);
            }
        }
    }

    // One QL step with Wilkinson's shift, which chases a bulge from the block's last row up to its first.
    [MethodImpl(Simd.Hot)]
    private static void Sweep(Span<double> diagonal, Span<double> offDiagonal, int first, int last, in MatrixView rotations)
    {
        double ratio = (diagonal[first + 1] - diagonal[first]) / (2 * offDiagonal[first]);
        double shift = diagonal[first] - (offDiagonal[first] / (ratio + Math.CopySign(Math.Sqrt((ratio * ratio) + 1), ratio)));
        double pivot = diagonal[last] - shift;
        double sin = 1;
        double cos = 1;
        double moved = 0;
        fixed (double* data = rotations.Data)
        {
            for (int i = last - 1; i >= first; i--)
            {
                double bulge = sin * offDiagonal[i];
                double coupling = cos * offDiagonal[i];
                double length = Math.Sqrt((bulge * bulge) + (pivot * pivot));
                offDiagonal[i + 1] = length;
                if (length < Negligible)
                {
                    // The block has split here.
                    diagonal[i + 1] -= moved;
                    offDiagonal[last] = 0;
                    return;
                }

                sin = bulge / length;
                cos = pivot / length;
                double below = diagonal[i + 1] - moved;
                double mixed = ((diagonal[i] - below) * sin) + (2 * cos * coupling);
                moved = sin * mixed;
                diagonal[i + 1] = below + moved;
                pivot = (cos * mixed) - coupling;
                Pair(data, rotations.Column(i), data, rotations.Column(i + 1)).Rotate(cos, sin);
            }
        }

        diagonal[first] -= moved;
        offDiagonal[first] = pivot;
        offDiagonal[last] = 0;
    }

    // A selection sort, which copies each vector to its place and moves the one that was there out of the way.
    [MethodImpl(Simd.Hot)]
    private static void Sort(Span<double> values, in MatrixView vectors, in MatrixView sorted)
    {
        for (int j = 0; j < values.Length; j++)
        {
            int largest = j;
            for (int i = j + 1; i < values.Length; i++)
            {
                largest = values[i] > values[largest] ? i : largest;
            }

            (values[j], values[largest]) = (values[largest], values[j]);
            vectors.Column(largest).CopyTo(sorted.Column(j));
            vectors.Column(j).CopyTo(vectors.Column(largest));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static ColumnPair Pair(double* xData, in MatrixView x, double* yData, in MatrixView y) =>
        new(xData + x.Offset, x.ImaginaryOffset, yData + y.Offset, y.ImaginaryOffset, x.Rows);
}
