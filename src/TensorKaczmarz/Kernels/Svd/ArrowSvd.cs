using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>The SVD of M = diag(d) + e₀·zᵀ, where 0 = d₀ &lt; d₁ &lt; ⋯ and no z_j is zero.</summary>
internal static class ArrowSvd
{
    /// <summary>Fills the rising values, and the square column-major U and V. Their row j goes to <c>rowOf[j]</c>.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Factor(
        ReadOnlySpan<double> d,
        ReadOnlySpan<double> z,
        ReadOnlySpan<int> rowOf,
        in MatrixView u,
        Span<double> values,
        in MatrixView v
    )
    {
        int size = d.Length;
        if (size == 1)
        {
            values[0] = Math.Abs(z[0]);
            u.Real(0, 0) = 1;
            v.Real(0, 0) = Math.CopySign(1, z[0]);
            return;
        }

        using Arena arena = Arena.Borrow();
        Span<double> work = arena.Take(2 * size);
        Span<double> weights = work[..size];
        for (int j = 0; j < size; j++)
        {
            weights[j] = z[j] * z[j];
        }

        // Until the vectors are made, column i of V holds each d_j² − σ_i².
        var equation = new SecularEquation(d, weights);
        for (int i = 0; i < size; i++)
        {
            Cancellation.Check();
            values[i] = equation.Root(i, Column(v, i));
        }

        Span<double> exactZ = work[size..];
        RecoverZ(d, z, v, exactZ);
        for (int i = 0; i < size; i++)
        {
            MakeVectors(d, exactZ, rowOf, Column(u, i), Column(v, i), work[..size]);
            u.Column(i).Scale(1 / Math.Sqrt(Entrywise.SumOfSquares(Column(u, i))));
            v.Column(i).Scale(1 / Math.Sqrt(Entrywise.SumOfSquares(Column(v, i))));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Span<double> Column(in MatrixView matrix, int column) =>
        matrix.Data.AsSpan(matrix.IndexOf(0, column), matrix.Rows);

    // Gu and Eisenstat: the z for which the computed roots are exact. Its vectors are orthogonal, however close the roots lie.
    // z_j² = Π_i (σ_i² − d_j²) / Π_{i≠j} (d_i² − d_j²)
    [MethodImpl(Simd.Hot)]
    private static void RecoverZ(ReadOnlySpan<double> d, ReadOnlySpan<double> z, in MatrixView gaps, Span<double> exactZ)
    {
        exactZ.Fill(1);
        for (int i = 0; i < d.Length; i++)
        {
            ReadOnlySpan<double> column = Column(gaps, i);
            double pole = d[i];
            for (int j = 0; j < d.Length; j++)
            {
                double distance = j == i ? 1 : (d[j] - pole) * (d[j] + pole);
                exactZ[j] *= column[j] / distance;
            }
        }

        for (int j = 0; j < d.Length; j++)
        {
            exactZ[j] = Math.CopySign(Math.Sqrt(Math.Abs(exactZ[j])), z[j]);
        }
    }

    // v_j = z_j/(d_j² − σ²), and u = M·v, whose first entry is −1.
    [MethodImpl(Simd.Hot)]
    private static void MakeVectors(
        ReadOnlySpan<double> d,
        ReadOnlySpan<double> z,
        ReadOnlySpan<int> rowOf,
        Span<double> u,
        Span<double> v,
        Span<double> gaps
    )
    {
        v.CopyTo(gaps);
        for (int j = 0; j < d.Length; j++)
        {
            double entry = z[j] / gaps[j];
            v[rowOf[j]] = entry;
            u[rowOf[j]] = d[j] * entry;
        }

        u[rowOf[0]] = -1;
    }
}
