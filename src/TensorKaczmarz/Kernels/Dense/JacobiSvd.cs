using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// One-sided Jacobi: rotates pairs of columns until all are orthogonal. It keeps small singular values accurate and allocates
/// nothing, so a solver's loop can call it.
/// </summary>
internal static unsafe class JacobiSvd
{
    // Only a guard against an endless loop: the sweeps converge quadratically.
    private const int MaxSweeps = 60;

    // Columns count as orthogonal once their cosine is within this·√rows. Much less, and round-off would keep them turning.
    private const double CosineTolerance = 4 * Precision.Epsilon;

    /// <summary>
    /// Turns a column-major T into T·V = U·Σ, applies the same rotations to <paramref name="v"/>, which may have no rows,
    /// and gives the singular values in no particular order.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Orthogonalize(in MatrixView t, in MatrixView v, Span<double> values)
    {
        Span<double> squaredNorms = values[..t.Columns];
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            for (int j = 0; j < t.Columns; j++)
            {
                squaredNorms[j] = t.Column(j).SquaredNorm();
            }

            bool rotated = Sweep(t, v, squaredNorms);
            if (!rotated)
            {
                for (int j = 0; j < t.Columns; j++)
                {
                    values[j] = Math.Sqrt(squaredNorms[j]);
                }

                return;
            }
        }

        throw new ArithmeticException($"The SVD of a {t.Rows}×{t.Columns} factor did not converge in {MaxSweeps} sweeps.");
    }

    // Rotates each pair of columns that is not yet orthogonal, and returns whether there was one.
    [MethodImpl(Simd.Hot)]
    private static bool Sweep(in MatrixView t, in MatrixView v, Span<double> squaredNorms)
    {
        double tolerance = CosineTolerance * Math.Sqrt(t.Rows);
        bool rotated = false;
        fixed (double* tData = t.Data)
        fixed (double* vData = v.Data)
        {
            for (int p = 0; p < t.Columns; p++)
            {
                Cancellation.Check();
                for (int q = p + 1; q < t.Columns; q++)
                {
                    ColumnPair pair = Pair(tData, t, p, q);
                    Complex overlap = pair.Dot();
                    double size = Math.Sqrt((overlap.Real * overlap.Real) + (overlap.Imaginary * overlap.Imaginary));
                    if (size <= tolerance * Math.Sqrt(squaredNorms[p]) * Math.Sqrt(squaredNorms[q]))
                    {
                        continue;
                    }

                    // tan is the smaller root of tan² + 2ζ·tan = 1.
                    double zeta = (squaredNorms[q] - squaredNorms[p]) / (2 * size);
                    double tan = Math.CopySign(1, zeta) / (Math.Abs(zeta) + Math.Sqrt(1 + (zeta * zeta)));
                    double cos = 1 / Math.Sqrt(1 + (tan * tan));
                    Complex sin = overlap * (cos * tan / size);
                    pair.Rotate(cos, sin);
                    Pair(vData, v, p, q).Rotate(cos, sin);

                    // The rotation moves this much of the squared norm from column p to column q.
                    double moved = tan * size;
                    squaredNorms[p] = Math.Max(0, squaredNorms[p] - moved);
                    squaredNorms[q] = Math.Max(0, squaredNorms[q] + moved);
                    rotated = true;
                }
            }
        }

        return rotated;
    }

    [MethodImpl(Simd.Inline)]
    private static ColumnPair Pair(double* data, in MatrixView matrix, int p, int q)
    {
        double* x = data + matrix.IndexOf(0, p);
        double* y = data + matrix.IndexOf(0, q);
        return new ColumnPair(x, matrix.ImaginaryOffset, y, matrix.ImaginaryOffset, matrix.Rows);
    }
}
