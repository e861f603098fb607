using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>
/// B = U·Σ·Vᵀ for a real upper bidiagonal B, by Gu and Eisenstat's method. Without its middle row, B falls into two smaller
/// bidiagonals. In their singular bases B is an <see cref="ArrowSvd"/>, and nearly all the work is the product of the two bases.
/// </summary>
internal sealed class DivideAndConquer
{
    private readonly ArraySegment<double> values;
    private readonly ArraySegment<double> superdiagonal;
    private readonly Deflation deflation;

    /// <summary>Overwrites the diagonal with the singular values, in no particular order.</summary>
    public DivideAndConquer(ArraySegment<double> diagonal, ArraySegment<double> superdiagonal, Arena arena)
    {
        values = diagonal;
        this.superdiagonal = superdiagonal;
        deflation = new Deflation(diagonal.Count);
        U = arena.Identity(diagonal.Count, diagonal.Count, complex: false);
        V = arena.Identity(diagonal.Count, diagonal.Count, complex: false);
        Factor(0, diagonal.Count, extraColumns: 0);
    }

    public MatrixView U { get; }

    public MatrixView V { get; }

    // An upper half has one more column than rows. The last column of its V then spans its null space.
    [MethodImpl(Simd.Hot)]
    private void Factor(int first, int size, int extraColumns)
    {
        if (size == 0)
        {
            return;
        }

        int middle = size / 2;
        Factor(first, middle, extraColumns: 1);
        Factor(first + middle + 1, size - middle - 1, extraColumns);

        MatrixView u = U.Block(first, first, size, size);
        MatrixView v = V.Block(first, first, size + extraColumns, size + extraColumns);
        double beside = middle + 1 < v.Rows ? superdiagonal[first + middle] : 0;
        Merge(u, values.AsSpan(first, size), v, middle, beside);
    }

    [MethodImpl(Simd.Hot)]
    private void Merge(in MatrixView u, Span<double> d, in MatrixView v, int middle, double beside)
    {
        double scale = Math.Max(Entrywise.MaxMagnitude(d), Math.Abs(beside));
        if (scale == 0)
        {
            return;
        }

        deflation.Run(u, d, v, middle, beside, scale);
        int kept = deflation.Kept;

        using Arena arena = Arena.Borrow();
        MatrixView arrowU = arena.Matrix(kept, kept, complex: false);
        MatrixView arrowV = arena.Matrix(kept, kept, complex: false);
        Span<double> merged = arena.Take(d.Length);
        ArrowSvd.Factor(deflation.Poles, deflation.Row, deflation.PlaceOfPole, arrowU, merged, arrowV);
        for (int j = 0; j < d.Length; j++)
        {
            merged[j] = j < kept ? scale * merged[j] : d[deflation.Columns[j]];
        }

        merged.CopyTo(d);
        Rotate(u, arrowU, middle + 1);
        Rotate(v.ColumnRange(0, d.Length), arrowV, middle + 1);
    }

    // basis ← [kept columns·arrow, deflated columns]. Most columns are zero in one half, which is left out of the product.
    [MethodImpl(Simd.Hot)]
    private void Rotate(in MatrixView basis, in MatrixView arrow, int upperRows)
    {
        using Arena arena = Arena.Borrow();
        MatrixView old = arena.Matrix(basis.Rows, basis.Columns, complex: false);
        basis.GatherColumns(deflation.Columns, old);

        int kept = deflation.Kept;
        int inUpper = kept - deflation.LowerOnly;
        int inLower = kept - deflation.UpperOnly;
        int lowerRows = basis.Rows - upperRows;
        MatrixView upper = old.Block(0, 0, upperRows, inUpper);
        MatrixView lower = old.Block(upperRows, deflation.UpperOnly, lowerRows, inLower);
        Gemm.Multiply(upper, arrow.RowRange(0, inUpper), basis.Block(0, 0, upperRows, kept));
        Gemm.Multiply(lower, arrow.RowRange(deflation.UpperOnly, inLower), basis.Block(upperRows, 0, lowerRows, kept));
        old.ColumnRange(kept, basis.Columns - kept).CopyTo(basis.ColumnRange(kept, basis.Columns - kept));
    }
}
