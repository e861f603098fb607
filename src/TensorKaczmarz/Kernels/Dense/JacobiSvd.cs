using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// One-sided Jacobi: rotates pairs of columns until all are orthogonal. It keeps small singular values accurate and allocates
/// nothing, so a solver's loop can call it.
/// </summary>
internal static unsafe class JacobiSvd
{
    private const int MaxSweeps = 60;

    /// <summary>
    /// Turns a column-major T into T·V = U·Σ, applies the same rotations to <paramref name="v"/>, which may have no rows,
    /// and gives the singular values in no particular order.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Orthogonalize(in MatrixView t, in MatrixView v, Span<double> values)
    {
        double tolerance = 4 * Precision.Epsilon * Math.Sqrt(t.Rows);
        fixed (
            double* tData = t.Data,
                vData = v.Data
        )
        {
            for (int sweep = 0; sweep < MaxSweeps; sweep++)
            {
                for (int j = 0; j < t.Columns; j++)
                {
                    values[j] = t.Column(j).SquaredNorm();
                }

                bool rotated = false;
                for (int p = 0; p < t.Columns; p++)
                {
                    for (int q = p + 1; q < t.Columns; q++)
                    {
                        ColumnPair pair = Pair(tData, t, p, q);
                        Complex overlap = pair.Dot();
                        double size = Math.Sqrt((overlap.Real * overlap.Real) + (overlap.Imaginary * overlap.Imaginary));
                        if (size <= tolerance * Math.Sqrt(values[p]) * Math.Sqrt(values[q]))
                        {
                            continue;
                        }

                        // tan is the smaller root of tan² + 2ζ·tan = 1.
                        double zeta = (values[q] - values[p]) / (2 * size);
                        double tan = Math.CopySign(1, zeta) / (Math.Abs(zeta) + Math.Sqrt(1 + (zeta * zeta)));
                        double cos = 1 / Math.Sqrt(1 + (tan * tan));
                        Complex sin = overlap * (cos * tan / size);
                        pair.Rotate(cos, sin);
                        Pair(vData, v, p, q).Rotate(cos, sin);
                        (values[p], values[q], rotated) = (
                            Math.Max(0, values[p] - (tan * size)),
                            Math.Max(0, values[q] + (tan * size)),
                            true
                        );
                    }
                }

                if (!rotated)
                {
                    foreach (ref double value in values[..t.Columns])
                    {
                        value = Math.Sqrt(value);
                    }

                    return;
                }
            }
        }

        throw new ArithmeticException($"The SVD of a {t.Rows}×{t.Columns} factor did not converge in {MaxSweeps} sweeps.");
    }

    [MethodImpl(Simd.Inline)]
    private static ColumnPair Pair(double* data, in MatrixView matrix, int p, int q) =>
        new(
            data + matrix.IndexOf(0, p),
            matrix.ImaginaryOffset,
            data + matrix.IndexOf(0, q),
            matrix.ImaginaryOffset,
            matrix.Rows
        );
}
