using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>G = L·Lᴴ for a Gram matrix, with an estimate of how many digits a solve with it loses.</summary>
internal readonly struct Cholesky
{
    // Random rows r ride below G and come out as r·L⁻ᴴ, whose squared norm estimates trace(G⁻¹).
    // Pivots alone would not do: a blur's stay large while its condition number explodes.
    private const int Probes = 3;

    private readonly MatrixView lower;

    private Cholesky(MatrixView lower, double amplification) => (this.lower, Amplification) = (lower, amplification);

    /// <summary>
    /// About trace(G̃⁻¹), where G̃ is G scaled to a unit diagonal: a solve has a relative error near ε times this.
    /// </summary>
    public double Amplification { get; }

    /// <summary>A square matrix for <see cref="TryFactor"/>, with room below it for the probes.</summary>
    public static MatrixView Allocate(int size, bool complex, Arena arena) =>
        arena.Matrix(size + Probes, size, complex).RowRange(0, size);

    /// <summary>
    /// Factors, in place, the lower triangle of a matrix from <see cref="Allocate"/>. Fails if the amplification passes its limit,
    /// or if G may have an eigenvalue below <paramref name="cutoff"/>², which a pseudoinverse would have to drop.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static bool TryFactor(in MatrixView gram, RankCutoff cutoff, double amplificationLimit, out Cholesky factor)
    {
        const double ProbeMargin = 1e3;
        int size = gram.Columns;
        MatrixView probes = gram.Block(size, 0, Probes, size);
        double smallestDiagonal = double.PositiveInfinity;
        ulong random = 0x9E3779B97F4A7C15;
        for (int j = 0; j < size; j++)
        {
            smallestDiagonal = Math.Min(smallestDiagonal, gram.Real(j, j));

            // Uniform on ±√(3·G_jj), which has variance G_jj.
            double range = Math.Sqrt(3 * gram.Real(j, j)) / long.MaxValue;
            for (int probe = 0; probe < Probes; probe++)
            {
                random = (random * 6364136223846793005) + 1442695040888963407;
                probes[probe, j] = range * (long)random;
            }
        }

        double amplification = Factor(gram with { Rows = size + Probes }) ? probes.SquaredNorm() / Probes : double.NaN;
        factor = new Cholesky(gram, amplification);
        return amplification <= amplificationLimit && !cutoff.Drops(Math.Sqrt(smallestDiagonal / (ProbeMargin * amplification)));
    }

    /// <summary>G⁻¹·right, as a new matrix.</summary>
    public MatrixView Solve(in MatrixView right, Arena arena)
    {
        MatrixView y = arena.Copy(right.Adjoint);
        Triangular.DivideByUpper(y, lower.Adjoint);
        Triangular.DivideByLower(y, lower);
        return y.Adjoint;
    }

    // The matrix may be taller than wide; rows below the square are divided by Lᴴ.
    [MethodImpl(Simd.Hot)]
    private static bool Factor(in MatrixView matrix)
    {
        int size = matrix.Columns;
        if (size <= Triangular.Leaf)
        {
            if (!FactorLeaf(matrix))
            {
                return false;
            }

            Triangular.DivideByUpper(matrix.RowRange(size, matrix.Rows - size), matrix.RowRange(0, size).Adjoint);
            return true;
        }

        int head = Triangular.Split(size),
            below = matrix.Rows - head;
        if (!Factor(matrix.ColumnRange(0, head)))
        {
            return false;
        }

        MatrixView trailing = matrix.Block(head, head, below, size - head);
        Gemm.SubtractLower(matrix.Block(head, 0, below, head), matrix.Block(head, 0, size - head, head).Adjoint, trailing);
        return Factor(trailing);
    }

    [MethodImpl(Simd.Hot)]
    private static unsafe bool FactorLeaf(in MatrixView matrix)
    {
        int size = matrix.Columns;
        nint im = matrix.ImaginaryOffset,
            stride = matrix.ColumnStride;
        fixed (double* data = matrix.Data)
        {
            double* column = data + matrix.Offset;
            for (int j = 0; j < size; j++, column += stride)
            {
                if (!(column[j] > 0))
                {
                    return false;
                }

                // The update divides by the pivot itself, so that it need not wait for the square root.
                double reciprocal = 1 / column[j],
                    root = Math.Sqrt(column[j]),
                    scale = root * reciprocal;
                double* later = column + stride;
                for (int k = j + 1; k < size; k++, later += stride)
                {
                    double fr = column[k] * reciprocal,
                        fi = im == 0 ? 0 : column[k + im] * reciprocal;
                    for (int i = k; i < size; i++)
                    {
                        double re = column[i],
                            imaginary = column[i + im];
                        later[i] -= (re * fr) + (imaginary * fi);
                        if (im != 0)
                        {
                            later[i + im] -= (imaginary * fr) - (re * fi);
                        }
                    }

                    column[k] *= scale;
                    if (im != 0)
                    {
                        column[k + im] *= scale;
                    }
                }

                column[j] = root;
            }
        }

        return true;
    }
}
