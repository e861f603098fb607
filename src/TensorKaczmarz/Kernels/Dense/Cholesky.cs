using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>G = L·Lᴴ for a Gram matrix, with an estimate of how many digits a solve with it loses.</summary>
internal readonly struct Cholesky
{
    // Random rows r ride below G and come out as r·L⁻ᴴ, whose squared norm estimates trace(G⁻¹).
    // Pivots alone would not do: a blur's stay large while its condition number explodes.
    private const int Probes = 3;

    // So few probes can fall short of the trace, so the bound on G's least eigenvalue is lowered by this factor.
    // A wider margin sends more matrices to the slower orthogonal route.
    private const double ProbeMargin = 1e3;

    // The probes come from a linear congruential generator with a fixed seed, so that results repeat.
    private const ulong RandomSeed = 0x9E3779B97F4A7C15;
    private const ulong RandomMultiplier = 6364136223846793005;
    private const ulong RandomIncrement = 1442695040888963407;

    private readonly MatrixView lower;

    private Cholesky(MatrixView lower, double amplification)
    {
        this.lower = lower;
        Amplification = amplification;
    }

    /// <summary>
    /// About trace(G̃⁻¹), where G̃ is G scaled to a unit diagonal: a solve has a relative error near ε times this.
    /// </summary>
    public double Amplification { get; }

    /// <summary>A square matrix for <see cref="TryFactor"/>, with room below it for the probes.</summary>
    public static MatrixView Allocate(int size, bool complex, Arena arena) =>
        arena.Matrix(size + Probes, size, complex).RowRange(0, size);

    /// <summary>
    /// Factors, in place, the lower triangle of a matrix from <see cref="Allocate"/>. Fails if the amplification passes its
    /// limit, or if G may have an eigenvalue below <paramref name="cutoff"/>², which a pseudoinverse would have to drop.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static bool TryFactor(in MatrixView gram, RankCutoff cutoff, double amplificationLimit, out Cholesky factor)
    {
        int size = gram.Columns;
        double smallestDiagonal = SmallestDiagonal(gram);
        MatrixView probes = gram.Block(size, 0, Probes, size);
        DrawProbes(gram, probes);

        bool positiveDefinite = Factor(gram with { Rows = size + Probes });
        double amplification = positiveDefinite ? probes.SquaredNorm() / Probes : double.NaN;
        factor = new Cholesky(gram, amplification);

        // λmin(G) ≥ min G_jj / trace(G̃⁻¹)
        double leastEigenvalue = smallestDiagonal / (ProbeMargin * amplification);
        return amplification <= amplificationLimit && !cutoff.Drops(Math.Sqrt(leastEigenvalue));
    }

    /// <summary>G⁻¹·right, as a new matrix.</summary>
    public MatrixView Solve(in MatrixView right, Arena arena)
    {
        // (G⁻¹·right)ᴴ = rightᴴ·L⁻ᴴ·L⁻¹
        MatrixView y = arena.Copy(right.Adjoint);
        Triangular.DivideByUpper(y, lower.Adjoint);
        Triangular.DivideByLower(y, lower);
        return y.Adjoint;
    }

    /// <summary>L⁻ᴴ, as a new matrix.</summary>
    public MatrixView InverseAdjoint(Arena arena)
    {
        MatrixView inverse = arena.Identity(lower.Columns, lower.Columns, lower.IsComplex);
        Triangular.DivideByUpper(inverse, lower.Adjoint);
        return inverse;
    }

    [MethodImpl(Simd.Inline)]
    private static double SmallestDiagonal(in MatrixView gram)
    {
        double smallest = double.PositiveInfinity;
        for (int j = 0; j < gram.Columns; j++)
        {
            smallest = Math.Min(smallest, gram.Real(j, j));
        }

        return smallest;
    }

    [MethodImpl(Simd.Inline)]
    private static void DrawProbes(in MatrixView gram, in MatrixView probes)
    {
        ulong random = RandomSeed;
        for (int j = 0; j < gram.Columns; j++)
        {
            // Uniform on ±√(3·G_jj), which has variance G_jj.
            double scale = Math.Sqrt(3 * gram.Real(j, j)) / long.MaxValue;
            for (int probe = 0; probe < Probes; probe++)
            {
                random = (random * RandomMultiplier) + RandomIncrement;
                probes[probe, j] = scale * (long)random;
            }
        }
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

            MatrixView square = matrix.RowRange(0, size);
            MatrixView rowsBelow = matrix.RowRange(size, matrix.Rows - size);
            Triangular.DivideByUpper(rowsBelow, square.Adjoint);
            return true;
        }

        int head = Triangular.Split(size);
        if (!Factor(matrix.ColumnRange(0, head)))
        {
            return false;
        }

        // G₂₂ ← G₂₂ − L₂₁·L₂₁ᴴ
        int tail = size - head;
        MatrixView factored = matrix.Block(head, 0, matrix.Rows - head, head);
        MatrixView trailing = matrix.Block(head, head, matrix.Rows - head, tail);
        Gemm.SubtractLower(factored, factored.RowRange(0, tail).Adjoint, trailing);
        return Factor(trailing);
    }

    [MethodImpl(Simd.Hot)]
    private static unsafe bool FactorLeaf(in MatrixView matrix)
    {
        int size = matrix.Columns;
        nint imaginary = matrix.ImaginaryOffset;
        nint stride = matrix.ColumnStride;
        fixed (double* data = matrix.Data)
        {
            double* column = data + matrix.Offset;
            for (int j = 0; j < size; j++)
            {
                // NaN fails too.
                double pivot = column[j];
                if (!(pivot > 0))
                {
                    return false;
                }

                // The update divides by the pivot itself, so that it need not wait for the square root.
                double reciprocal = 1 / pivot;
                double root = Math.Sqrt(pivot);
                double scale = root * reciprocal;
                double* later = column + stride;
                for (int k = j + 1; k < size; k++)
                {
                    // G_ik −= G_ij·conj(G_kj / G_jj)
                    double factorRe = column[k] * reciprocal;
                    double factorIm = imaginary == 0 ? 0 : column[k + imaginary] * reciprocal;
                    for (int i = k; i < size; i++)
                    {
                        double re = column[i];
                        double im = column[i + imaginary];
                        later[i] -= (re * factorRe) + (im * factorIm);
                        if (imaginary != 0)
                        {
                            later[i + imaginary] -= (im * factorRe) - (re * factorIm);
                        }
                    }

                    // L_kj = G_kj / √G_jj
                    column[k] *= scale;
                    if (imaginary != 0)
                    {
                        column[k + imaginary] *= scale;
                    }

                    later += stride;
                }

                column[j] = root;
                column += stride;
            }
        }

        return true;
    }
}
