using System.Numerics;
using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// Solves R·X ≈ Z for a triangle of any rank. The rank is judged on R·D⁻¹, for the columns' sizes D, so it depends on no unit.
/// </summary>
/// <param name="sizes">D. A column of size 0 is left out.</param>
/// <param name="cutoff">Singular values of R·D⁻¹ up to this count as zero.</param>
/// <param name="roundOff">So do those of a singular R up to this share of its largest entry, as in a direct solve.</param>
internal sealed class TriangleSolver(double[] sizes, double cutoff, double roundOff)
{
    // Each multiplies the weakest direction's share of the probe by at least the gap to the next.
    private const int ProbeSteps = 2;

    private readonly double largestSize = sizes.Max();

    /// <summary>Raises each size to the largest real or imaginary part in its column.</summary>
    [MethodImpl(Simd.Hot)]
    public static void RaiseToLargest(in MatrixView r, double[] sizes)
    {
        for (int i = 0; i < r.Rows; i++)
        {
            for (int j = i; j < r.Columns; j++)
            {
                Complex entry = r[i, j];
                sizes[j] = Math.Max(sizes[j], Math.Max(Math.Abs(entry.Real), Math.Abs(entry.Imaginary)));
            }
        }
    }

    /// <summary>Moves a column-major X to the least-squares solution that is nearest to it, and returns the rank.</summary>
    public int MoveToSolution(RowTriangle triangle, in MatrixView x)
    {
        using Arena arena = Arena.Borrow();
        MatrixView unitless = WithoutUnits(triangle.R, arena);
        if (HasFullRank(unitless, arena))
        {
            // X = R⁻¹·Z
            triangle.Z.CopyTo(x);
            triangle.Divide(x);
            return x.Rows;
        }

        if (largestSize == 0)
        {
            return 0;
        }

        // X += R†·(Z − R·X)
        MatrixView residual = arena.Copy(triangle.Z);
        Gemm.Add(arena.Copy(triangle.R), x, residual, -1);
        return AddSmallestStep(unitless, residual, x, arena);
    }

    // R·D⁻¹
    private MatrixView WithoutUnits(in MatrixView r, Arena arena)
    {
        MatrixView unitless = arena.Copy(r);
        for (int j = 0; j < r.Columns; j++)
        {
            double reciprocal = 1 / sizes[j];
            unitless.Column(j).Scale(double.IsFinite(reciprocal) ? reciprocal : 0);
        }

        return unitless;
    }

    // Inverse iteration finds σmin in a few substitutions, where a decomposition would take N₂ times as long.
    private bool HasFullRank(in MatrixView upper, Arena arena)
    {
        for (int j = 0; j < upper.Columns; j++)
        {
            if (upper.Real(j, j) <= cutoff)
            {
                return false;
            }
        }

        MatrixView probe = arena.Matrix(1, upper.Columns, upper.IsComplex);
        RandomMatrix.Fill(probe, seed: 1);
        for (int step = 0; step < ProbeSteps; step++)
        {
            probe.Scale(1 / Math.Sqrt(probe.SquaredNorm()));
            Triangular.DivideByUpper(probe, upper);
            Triangular.DivideByLower(probe, upper.Adjoint);
        }

        // ‖probe‖ ≈ 1/σmin². One that has overflowed fails too.
        return Math.Sqrt(probe.SquaredNorm()) * cutoff * cutoff < 1;
    }

    private int AddSmallestStep(in MatrixView unitless, in MatrixView residual, in MatrixView x, Arena arena)
    {
        // R·D⁻¹·P ≈ Q·T, where T has a row for each direction that is kept.
        var order = new int[unitless.Columns];
        HouseholderQr qr = HouseholderQr.FactorPivoted(unitless, cutoff, order, arena);
        if (qr.Rank == 0)
        {
            return 0;
        }

        MatrixView t = arena.Matrix(qr.Rank, unitless.Columns, unitless.IsComplex);
        qr.CopyR(t);

        // M = T·Pᵀ·D, since the step must be smallest in the caller's units.
        MatrixView m = arena.Matrix(t.Rows, t.Columns, t.IsComplex);
        for (int j = 0; j < t.Columns; j++)
        {
            t.Column(j).CopyTo(m.Column(order[j]), sizes[order[j]] / largestSize);
        }

        // X += M†·Qᴴ·residual
        qr.MultiplyAdjoint(residual);
        residual.Scale(1 / largestSize);
        var inverse = new MatrixInverse(m, new RankCutoff(roundOff, () => roundOff), MatrixInverse.FullAccuracy, arena);
        inverse.AddProduct(residual.RowRange(0, qr.Rank), x);
        return inverse.Rank;
    }
}
