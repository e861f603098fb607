using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Kernels;

/// <summary>Moves chosen rows or columns out of a view, and back into one.</summary>
internal static unsafe class Gathering
{
    // The processor cannot foresee which column comes next, but it follows a long one once that has begun.
    private const int ColumnsAhead = 2;
    private const int LongestPrefetch = 128;

    /// <summary>The given columns, in ascending order of index: a view if they are consecutive, and otherwise a copy.</summary>
    [MethodImpl(Simd.Hot)]
    public static MatrixView SelectColumns(this in MatrixView source, ReadOnlySpan<int> columns, Arena arena)
    {
        bool consecutive = columns[^1] - columns[0] == columns.Length - 1;
        if (consecutive)
        {
            return source.ColumnRange(columns[0], columns.Length);
        }

        if (source.RowStride != 1)
        {
            return source.Transposed.GatherRows(columns, arena).Transposed;
        }

        MatrixView target = arena.Matrix(source.Rows, columns.Length, source.IsComplex) with { Conjugated = source.Conjugated };
        source.GatherColumns(columns, target);
        return target;
    }

    /// <summary>Copies the given columns between two column-major matrices of one conjugation.</summary>
    [MethodImpl(Simd.Hot)]
    public static void GatherColumns(this in MatrixView source, ReadOnlySpan<int> columns, in MatrixView target)
    {
        for (int j = 0; j < columns.Length; j++)
        {
            if (j + ColumnsAhead < columns.Length)
            {
                PrefetchColumn(source, columns[j + ColumnsAhead]);
            }

            int from = source.IndexOf(0, columns[j]);
            int to = target.IndexOf(0, j);
            source.Data.AsSpan(from, source.Rows).CopyTo(target.Data.AsSpan(to));
            if (source.IsComplex)
            {
                Span<double> imaginaryParts = source.Data.AsSpan(from + source.ImaginaryOffset, source.Rows);
                imaginaryParts.CopyTo(target.Data.AsSpan(to + target.ImaginaryOffset));
            }
        }
    }

    /// <summary>A column-major copy of the given rows.</summary>
    public static MatrixView GatherRows(this in MatrixView source, ReadOnlySpan<int> rows, Arena arena)
    {
        MatrixView target = arena.Matrix(rows.Length, source.Columns, source.IsComplex);
        source.GatherRows(rows, target);
        return target;
    }

    /// <summary>target[i, :] = source[rows[i], :], for a column-major target.</summary>
    [MethodImpl(Simd.Hot)]
    public static void GatherRows(this in MatrixView source, ReadOnlySpan<int> rows, in MatrixView target)
    {
        double sign = source.ImaginarySign * target.ImaginarySign;
        nint stride = source.RowStride;
        nint fromImaginary = source.ImaginaryOffset;
        nint toImaginary = target.ImaginaryOffset;
        fixed (double* fromData = source.Data)
        fixed (double* toData = target.Data)
        {
            for (int column = 0; column < source.Columns; column++)
            {
                double* from = fromData + source.IndexOf(0, column);
                double* to = toData + target.IndexOf(0, column);
                for (int i = 0; i < rows.Length; i++)
                {
                    // For a real matrix both offsets are zero, and the second write replaces the first.
                    double* entry = from + (rows[i] * stride);
                    to[i + toImaginary] = sign * entry[fromImaginary];
                    to[i] = *entry;
                }
            }
        }
    }

    /// <summary>target[rows[i], :] += source[i, :]</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddToRows(this in MatrixView source, ReadOnlySpan<int> rows, in MatrixView target)
    {
        double sign = source.ImaginarySign * target.ImaginarySign;
        nint fromStride = source.RowStride;
        nint toStride = target.RowStride;
        nint fromImaginary = source.ImaginaryOffset;
        nint toImaginary = target.ImaginaryOffset;
        fixed (double* fromData = source.Data)
        fixed (double* toData = target.Data)
        {
            for (int column = 0; column < source.Columns; column++)
            {
                double* from = fromData + source.IndexOf(0, column);
                double* to = toData + target.IndexOf(0, column);
                for (int i = 0; i < rows.Length; i++)
                {
                    double* entry = to + (rows[i] * toStride);
                    *entry += *from;
                    if (toImaginary != 0)
                    {
                        entry[toImaginary] += sign * from[fromImaginary];
                    }

                    from += fromStride;
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void PrefetchColumn(in MatrixView matrix, int column)
    {
        int length = Math.Min(matrix.Rows, LongestPrefetch);
        fixed (double* start = &matrix.Real(0, column))
        {
            CacheLine.Prefetch(start, length);
            CacheLine.Prefetch(start + matrix.ImaginaryOffset, matrix.IsComplex ? length : 0);
        }
    }
}
