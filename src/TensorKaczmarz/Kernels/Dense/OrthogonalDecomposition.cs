using System.Runtime.InteropServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The rank-revealing form M = Left·Tᴴ·Rightᴴ, where Left and Right have orthonormal columns and T is a small upper triangle.
/// It comes from a pivoted QR of M and a second QR of Rᴴ, and the SVD of T completes it to that of M.
/// </summary>
internal readonly struct OrthogonalDecomposition
{
    private readonly HouseholderQr? compression;
    private readonly HouseholderQr left;
    private readonly HouseholderQr right;
    private readonly ArraySegment<double> orderStorage;
    private readonly bool complex;

    /// <summary>Factors a copy of the matrix, dropping a remainder whose norm is within <paramref name="cutoff"/>.</summary>
    public OrthogonalDecomposition(in MatrixView matrix, double cutoff, Arena arena)
    {
        (Rows, Columns, complex) = (matrix.Rows, matrix.Columns, matrix.IsComplex);
        MatrixView work = arena.Copy(matrix);

        // Pivoting sweeps the whole matrix at each step, so a tall one is first cut down to its triangle.
        if (Rows > 2 * Columns)
        {
            compression = HouseholderQr.Factor(work, arena);
            work = arena.Matrix(Columns, Columns, complex);
            compression.Value.CopyR(work);
        }

        orderStorage = arena.Take((Columns + 1) / 2);
        left = HouseholderQr.FactorPivoted(work, cutoff, Order, arena);
        MatrixView rowSpace = arena.Matrix(Columns, Rank, complex);
        left.CopyR(rowSpace.Adjoint);
        right = HouseholderQr.Factor(rowSpace, arena);
    }

    public int Rows { get; }

    public int Columns { get; }

    public int Rank => left.Rank;

    private Span<int> Order => MemoryMarshal.Cast<double, int>(orderStorage.AsSpan())[..Columns];

    /// <summary>A copy of T.</summary>
    public MatrixView Triangle(Arena arena)
    {
        MatrixView triangle = arena.Matrix(Rank, Rank, complex);
        right.CopyR(triangle);
        return triangle;
    }

    /// <summary>The SVD Tᴴ = U·Σ·Vᴴ, in no particular order.</summary>
    public (MatrixView U, ArraySegment<double> Values, MatrixView V) CoreSvd(Arena arena)
    {
        MatrixView v = Triangle(arena),
            u = arena.Identity(Rank, Rank, complex);
        ArraySegment<double> values = arena.Take(Rank);
        JacobiSvd.Orthogonalize(v, u, values);
        for (int j = 0; j < Rank; j++)
        {
            v.Column(j).CopyTo(v.Column(j), values[j] > 0 ? 1 / values[j] : 0);
        }

        return (u, values, v);
    }

    /// <summary>Y in a unitary basis that starts with Left: its first <see cref="Rank"/> rows are Leftᴴ·Y.</summary>
    public MatrixView ToLeftBasis(in MatrixView y, Arena arena)
    {
        MatrixView coordinates = arena.Copy(y);
        compression?.MultiplyAdjoint(coordinates);
        left.MultiplyAdjoint(coordinates.RowRange(0, left.Rows));
        return coordinates;
    }

    /// <summary>Left·coordinates</summary>
    public MatrixView FromLeftBasis(in MatrixView coordinates, Arena arena)
    {
        MatrixView y = Extended(coordinates, Rows, arena);
        left.Multiply(y.RowRange(0, left.Rows));
        compression?.Multiply(y);
        return y;
    }

    /// <summary>X += Right·coordinates</summary>
    public void AddFromRightBasis(in MatrixView coordinates, in MatrixView x, Arena arena)
    {
        MatrixView permuted = Extended(coordinates, Columns, arena);
        right.Multiply(permuted);
        permuted.AddToRows(Order, x);
    }

    private MatrixView Extended(in MatrixView top, int rows, Arena arena)
    {
        MatrixView extended = arena.Zeros(rows, top.Columns, complex);
        top.CopyTo(extended.RowRange(0, top.Rows));
        return extended;
    }
}
