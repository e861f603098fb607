using System.Runtime.InteropServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// The rank-revealing form M = Left·Tᴴ·Rightᴴ, where Left and Right have orthonormal columns and T is a small upper triangle.
/// It comes from a pivoted QR of M and a second QR of Rᴴ, and the SVD of T completes it to that of M.
/// </summary>
internal readonly struct OrthogonalDecomposition
{
    // Pivoting sweeps the whole matrix at each step, so one with more rows a column than this is first cut down to its triangle.
    private const int TallRatio = 2;

    private readonly HouseholderQr? compression;
    private readonly HouseholderQr left;
    private readonly HouseholderQr right;
    private readonly ArraySegment<double> orderStorage;
    private readonly bool complex;

    /// <summary>Factors a copy of the matrix, dropping a remainder whose norm is within <paramref name="cutoff"/>.</summary>
    public OrthogonalDecomposition(in MatrixView matrix, double cutoff, Arena arena)
    {
        Rows = matrix.Rows;
        Columns = matrix.Columns;
        complex = matrix.IsComplex;

        MatrixView work = arena.Copy(matrix);
        if (Rows > TallRatio * Columns)
        {
            compression = HouseholderQr.Factor(work, arena);
            work = arena.Matrix(Columns, Columns, complex);
            compression.Value.CopyR(work);
        }

        // M·P = Left·R. The order of P is kept as two integers to a double.
        orderStorage = arena.Take(Ceiling.Divide(Columns, 2));
        left = HouseholderQr.FactorPivoted(work, cutoff, Order, arena);

        // Rᴴ = Pᵀ·Right·T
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
        MatrixView v = Triangle(arena);
        MatrixView u = arena.Identity(Rank, Rank, complex);
        ArraySegment<double> values = arena.Take(Rank);

        // T·U = V·Σ
        JacobiSvd.Orthogonalize(v, u, values);
        for (int j = 0; j < Rank; j++)
        {
            double reciprocal = values[j] > 0 ? 1 / values[j] : 0;
            v.Column(j).Scale(reciprocal);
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
        MatrixView y = PaddedWithZeros(coordinates, Rows, arena);
        left.Multiply(y.RowRange(0, left.Rows));
        compression?.Multiply(y);
        return y;
    }

    /// <summary>X += Right·coordinates</summary>
    public void AddFromRightBasis(in MatrixView coordinates, in MatrixView x, Arena arena)
    {
        MatrixView permuted = PaddedWithZeros(coordinates, Columns, arena);
        right.Multiply(permuted);
        permuted.AddToRows(Order, x);
    }

    private MatrixView PaddedWithZeros(in MatrixView top, int rows, Arena arena)
    {
        MatrixView padded = arena.Zeros(rows, top.Columns, complex);
        top.CopyTo(padded.RowRange(0, top.Rows));
        return padded;
    }
}
