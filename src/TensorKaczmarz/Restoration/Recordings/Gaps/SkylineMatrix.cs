using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// A positive definite matrix, held as each row's entries from its first that is not zero up to the diagonal.
/// Its Cholesky factor L has the same outline, and takes its place.
/// </summary>
internal sealed class SkylineMatrix
{
    // A pivot below this share of its diagonal entry is round-off.
    private const double LeastPivot = 1e-14;

    private readonly int[] firstColumns;
    private readonly int[] starts;
    private readonly ArraySegment<double> entries;

    /// <summary>The entries are unset. No row may start left of the row above it.</summary>
    public SkylineMatrix(int[] firstColumns, Arena arena)
    {
        this.firstColumns = firstColumns;
        starts = new int[firstColumns.Length + 1];
        for (int row = 0; row < firstColumns.Length; row++)
        {
            starts[row + 1] = checked(starts[row] + row - firstColumns[row] + 1);
        }

        entries = arena.Take(starts[^1]);
    }

    /// <summary>The factor of a dense matrix, of which the lower triangle is read.</summary>
    public static SkylineMatrix Factored(int size, Func<int, int, double> entry, Arena arena)
    {
        var matrix = new SkylineMatrix(new int[size], arena);
        for (int row = 0; row < size; row++)
        {
            Span<double> values = matrix.Row(row);
            for (int column = 0; column <= row; column++)
            {
                values[column] = entry(row, column);
            }
        }

        matrix.Factor();
        return matrix;
    }

    [MethodImpl(Simd.Inline)]
    public Span<double> Row(int row) => entries.AsSpan(starts[row], starts[row + 1] - starts[row]);

    [MethodImpl(Simd.Hot)]
    public void Factor()
    {
        for (int i = 0; i < firstColumns.Length; i++)
        {
            Cancellation.Check();
            Span<double> row = Row(i);
            for (int done = 0; done < row.Length - 1; done++)
            {
                // L_ij = (A_ij − Σ_k L_ik·L_jk) / L_jj
                Span<double> above = Row(firstColumns[i] + done);
                row[done] = (row[done] - Entrywise.Dot(row[..done], above[^(done + 1)..^1])) / above[^1];
            }

            double pivot = row[^1] - Entrywise.SumOfSquares(row[..^1]);
            row[^1] = Math.Sqrt(Math.Max(pivot, LeastPivot * row[^1]));
        }
    }

    /// <summary>x ← A⁻¹·x</summary>
    public void Solve(Span<double> x)
    {
        DivideByLower(x);
        DivideByUpper(x);
    }

    /// <summary>x ← L⁻¹·x. A shorter x takes the leading part of L.</summary>
    [MethodImpl(Simd.Hot)]
    public void DivideByLower(Span<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            Span<double> row = Row(i);
            x[i] = (x[i] - Entrywise.Dot(row[..^1], x[firstColumns[i]..i])) / row[^1];
        }
    }

    /// <summary>x ← L⁻ᵀ·x. A shorter x takes the leading part of L.</summary>
    [MethodImpl(Simd.Hot)]
    public void DivideByUpper(Span<double> x)
    {
        for (int i = x.Length - 1; i >= 0; i--)
        {
            Span<double> row = Row(i);
            x[i] /= row[^1];
            Entrywise.Add(x[firstColumns[i]..i], row[..^1], -x[i]);
        }
    }
}
