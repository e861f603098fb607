using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>Moves entries between views of any layout. A target has unit stride along its rows or along its columns.</summary>
internal static unsafe class Copying
{
    [MethodImpl(Simd.Hot)]
    public static void Clear(this in MatrixView matrix)
    {
        MatrixView lines = matrix.RowStride == 1 ? matrix : matrix.Transposed;
        for (int column = 0; column < lines.Columns && lines.Rows > 0; column++)
        {
            lines.Data.AsSpan(lines.IndexOf(0, column), lines.Rows).Clear();
            if (lines.IsComplex)
            {
                lines.Data.AsSpan(lines.IndexOf(0, column) + lines.ImaginaryOffset, lines.Rows).Clear();
            }
        }
    }

    /// <summary>target = factor·source</summary>
    [MethodImpl(Simd.Hot)]
    public static void CopyTo(this in MatrixView source, in MatrixView target, double factor = 1)
    {
        (MatrixView from, MatrixView to) = target.RowStride == 1 ? (source, target) : (source.Transposed, target.Transposed);
        fixed (
            double* fromData = from.Data,
                toData = to.Data
        )
        {
            double* input = fromData + from.Offset,
                output = toData + to.Offset;
            Plane(input, from.RowStride, from.ColumnStride, output, to.ColumnStride, to.Rows, to.Columns, factor);
            if (to.IsComplex)
            {
                input += from.ImaginaryOffset;
                output += to.ImaginaryOffset;
                factor *= from.ImaginarySign * to.ImaginarySign;
                Plane(input, from.RowStride, from.ColumnStride, output, to.ColumnStride, to.Rows, to.Columns, factor);
            }
        }
    }

    /// <summary>The given columns, in ascending order of index: a view if they are consecutive, and otherwise a copy.</summary>
    [MethodImpl(Simd.Hot)]
    public static MatrixView SelectColumns(this in MatrixView source, ReadOnlySpan<int> columns, Arena arena)
    {
        if (columns[^1] - columns[0] == columns.Length - 1)
        {
            return source.ColumnRange(columns[0], columns.Length);
        }

        if (source.RowStride != 1)
        {
            return source.Transposed.GatherRows(columns, arena).Transposed;
        }

        MatrixView target = arena.Matrix(source.Rows, columns.Length, source.IsComplex) with { Conjugated = source.Conjugated };
        for (int j = 0; j < columns.Length; j++)
        {
            int from = source.IndexOf(0, columns[j]),
                to = target.IndexOf(0, j);
            source.Data.AsSpan(from, source.Rows).CopyTo(target.Data.AsSpan(to));
            if (source.IsComplex)
            {
                source
                    .Data.AsSpan(from + source.ImaginaryOffset, source.Rows)
                    .CopyTo(target.Data.AsSpan(to + target.ImaginaryOffset));
            }
        }

        return target;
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
        nint stride = source.RowStride,
            fromImaginary = source.ImaginaryOffset,
            toImaginary = target.ImaginaryOffset;
        fixed (
            double* fromData = source.Data,
                toData = target.Data
        )
        {
            for (int column = 0; column < source.Columns; column++)
            {
                double* from = fromData + source.IndexOf(0, column),
                    to = toData + target.IndexOf(0, column);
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
        nint fromStride = source.RowStride,
            toStride = target.RowStride;
        nint fromImaginary = source.ImaginaryOffset,
            toImaginary = target.ImaginaryOffset;
        fixed (
            double* fromData = source.Data,
                toData = target.Data
        )
        {
            for (int column = 0; column < source.Columns; column++)
            {
                double* from = fromData + source.IndexOf(0, column),
                    to = toData + target.IndexOf(0, column);
                for (int i = 0; i < rows.Length; i++, from += fromStride)
                {
                    double* entry = to + (rows[i] * toStride);
                    *entry += *from;
                    if (toImaginary != 0)
                    {
                        entry[toImaginary] += sign * from[fromImaginary];
                    }
                }
            }
        }
    }

    /// <summary>Copies one real plane into a column-major one.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Plane(
        double* from,
        nint rowStride,
        nint columnStride,
        double* to,
        nint toStride,
        int rows,
        int columns,
        double factor
    )
    {
        if (Avx.IsSupported && rowStride != 1 && columnStride == 1 && rows >= 4 && columns >= 2)
        {
            Transpose(from, rowStride, to, toStride, rows, columns, factor);
            return;
        }

        for (int column = 0; column < columns; column++, from += columnStride, to += toStride)
        {
            int row = 0;
            for (; rowStride == 1 && row <= rows - Vector<double>.Count; row += Vector<double>.Count)
            {
                (Vector.Load(from + row) * factor).Store(to + row);
            }

            for (; row < rows; row++)
            {
                to[row] = factor * from[row * rowStride];
            }
        }
    }

    // Four rows by two columns at a time. A last block overlaps the one before it, so there are no tails.
    [MethodImpl(Simd.Hot)]
    private static void Transpose(double* from, nint stride, double* to, nint toStride, int rows, int columns, double factor)
    {
        const int Band = 32;
        Vector256<double> scale = Vector256.Create(factor);
        for (int band = 0; band < rows; band += Band)
        {
            for (int nextColumn = 0; nextColumn < columns; nextColumn += 2)
            {
                nint column = Math.Min(nextColumn, columns - 2);
                double* left = to + (column * toStride),
                    right = left + toStride;
                for (int nextRow = band, end = Math.Min(band + Band, rows); nextRow < end; nextRow += 4)
                {
                    nint row = Math.Min(nextRow, rows - 4);
                    double* top = from + (row * stride) + column,
                        third = top + (2 * stride);
                    Vector256<double> even = Vector256.Create(Vector128.Load(top), Vector128.Load(third));
                    Vector256<double> odd = Vector256.Create(Vector128.Load(top + stride), Vector128.Load(third + stride));
                    (Avx.UnpackLow(even, odd) * scale).Store(left + row);
                    (Avx.UnpackHigh(even, odd) * scale).Store(right + row);
                }
            }
        }
    }
}
