using System.Numerics;
using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// Applies Q = H₀·H₁⋯ by matrix products, where H = I − τ·v·vᴴ. Each block of reflectors is I − V·T·Vᴴ for a small upper
/// triangle T, which is Schreiber and Van Loan's compact form.
/// </summary>
internal static class BlockReflectors
{
    // A wider block makes better products, but its T costs more. It gets one reflector for so many columns of Y.
    private const int ColumnsPerReflector = 8;
    private const int NarrowestBlock = 8;
    private const int WidestBlock = 48;

    /// <summary>Y ← Q·Y, or Qᴴ·Y.</summary>
    /// <param name="vectors">Each v below the diagonal, where it starts with an implied 1. The other entries are ignored.</param>
    /// <param name="taus">A column with each τ.</param>
    /// <param name="y">A column-major matrix with as many rows as the vectors.</param>
    /// <param name="adjoint">Whether to apply Qᴴ.</param>
    public static void Apply(in MatrixView vectors, in MatrixView taus, in MatrixView y, bool adjoint)
    {
        if (y.IsEmpty)
        {
            return;
        }

        int wanted = Ceiling.Multiple(y.Columns / ColumnsPerReflector, NarrowestBlock);
        int width = Math.Clamp(wanted, NarrowestBlock, WidestBlock);
        int blocks = Ceiling.Divide(vectors.Columns, width);
        for (int step = 0; step < blocks; step++)
        {
            Cancellation.Check();

            // Qᴴ applies H₀ first, and Q applies it last.
            int first = width * (adjoint ? step : blocks - 1 - step);
            int count = Math.Min(width, vectors.Columns - first);
            int rows = y.Rows - first;
            ApplyBlock(vectors.Block(first, first, rows, count), taus.RowRange(first, count), y.RowRange(first, rows), adjoint);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void ApplyBlock(in MatrixView vectors, in MatrixView taus, in MatrixView y, bool adjoint)
    {
        using Arena arena = Arena.Borrow();
        MatrixView v = arena.Copy(vectors);
        for (int j = 0; j < v.Columns; j++)
        {
            v.Block(0, j, j, 1).Clear();
            v[j, j] = 1;
        }

        // Y −= V·T·Vᴴ·Y
        MatrixView vAdjoint = arena.Copy(v.Adjoint);
        MatrixView t = Triangle(vAdjoint, taus, arena);
        MatrixView projected = arena.Matrix(v.Columns, y.Columns, y.IsComplex);
        MatrixView mixed = arena.Matrix(v.Columns, y.Columns, y.IsComplex);
        Gemm.Multiply(vAdjoint, y, projected);
        Gemm.Multiply(adjoint ? t.Adjoint : t, projected, mixed);
        Gemm.Add(v, mixed, y, -1);
    }

    // Column j of T is τ_j on the diagonal, and −τ_j·T·Vᴴ·v_j above it.
    [MethodImpl(Simd.Hot)]
    private static MatrixView Triangle(in MatrixView vAdjoint, in MatrixView taus, Arena arena)
    {
        int size = vAdjoint.Rows;
        MatrixView gram = arena.Matrix(size, size, vAdjoint.IsComplex);
        MatrixView t = arena.Zeros(size, size, vAdjoint.IsComplex);
        Gemm.LowerGram(vAdjoint, gram);
        for (int j = 0; j < size; j++)
        {
            Complex tau = taus[j, 0];
            MatrixView overlaps = gram.Block(j, 0, 1, j).Adjoint;
            for (int i = 0; i < j; i++)
            {
                overlaps[i, 0] *= -tau;
            }

            Gemm.Multiply(t.Block(0, 0, j, j), overlaps, t.Block(0, j, j, 1));
            t[j, j] = tau;
        }

        return t;
    }
}
