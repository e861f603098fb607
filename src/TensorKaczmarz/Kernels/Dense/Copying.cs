using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TensorKaczmarz.Kernels;

/// <summary>Moves entries between views of any layout. A target has unit stride along its rows or along its columns.</summary>
internal static unsafe class Copying
{
    // A transposing copy moves blocks of this shape.
    private const int BlockRows = 4;
    private const int BlockColumns = 2;

    // It finishes this many columns at a time, so that the cache lines it has begun to write are still there.
    private const int BandColumns = 32;

    // A larger copy is made in parts, between which it can be cancelled. Writing to fresh pages is slow.
    private const int LargestPart = 1 << 22;

    [MethodImpl(Simd.Hot)]
    public static void Clear(this in MatrixView matrix)
    {
        if (matrix.IsEmpty)
        {
            return;
        }

        MatrixView lines = matrix.RowStride == 1 ? matrix : matrix.Transposed;
        for (int line = 0; line < lines.Columns; line++)
        {
            int start = lines.IndexOf(0, line);
            lines.Data.AsSpan(start, lines.Rows).Clear();
            if (lines.IsComplex)
            {
                lines.Data.AsSpan(start + lines.ImaginaryOffset, lines.Rows).Clear();
            }
        }
    }

    /// <summary>target = factor·source</summary>
    [MethodImpl(Simd.Hot)]
    public static void CopyTo(this in MatrixView source, in MatrixView target, double factor = 1)
    {
        bool columnMajor = target.RowStride == 1;
        MatrixView from = columnMajor ? source : source.Transposed;
        MatrixView to = columnMajor ? target : target.Transposed;
        if ((long)to.Rows * to.Columns > LargestPart && to.Columns > 1)
        {
            CopyInParts(from, to, factor);
            return;
        }

        fixed (double* fromData = from.Data)
        fixed (double* toData = to.Data)
        {
            double* input = fromData + from.Offset;
            double* output = toData + to.Offset;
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
        bool rowMajor = rowStride != 1 && columnStride == 1;
        if (Avx.IsSupported && rowMajor && rows >= BlockRows && columns >= BlockColumns)
        {
            Transpose(from, rowStride, to, toStride, rows, columns, factor);
            return;
        }

        for (int column = 0; column < columns; column++)
        {
            int row = 0;
            if (rowStride == 1)
            {
                for (; row <= rows - Vector<double>.Count; row += Vector<double>.Count)
                {
                    Vector<double> scaled = Vector.Load(from + row) * factor;
                    scaled.Store(to + row);
                }
            }

            for (; row < rows; row++)
            {
                to[row] = factor * from[row * rowStride];
            }

            from += columnStride;
            to += toStride;
        }
    }

    /// <summary>Two neighbouring columns of four rows of a row-major plane. It needs AVX.</summary>
    [MethodImpl(Simd.Inline)]
    public static (Vector256<double> Left, Vector256<double> Right) TwoColumns(double* top, nint rowStride)
    {
        double* third = top + (2 * rowStride);
        Vector256<double> evenRows = Vector256.Create(Vector128.Load(top), Vector128.Load(third));
        Vector256<double> oddRows = Vector256.Create(Vector128.Load(top + rowStride), Vector128.Load(third + rowStride));
        return (Avx.UnpackLow(evenRows, oddRows), Avx.UnpackHigh(evenRows, oddRows));
    }

    // A last block overlaps the one before it, so there are no tails.
    [MethodImpl(Simd.Hot)]
    private static void Transpose(double* from, nint stride, double* to, nint toStride, int rows, int columns, double factor)
    {
        Vector256<double> scale = Vector256.Create(factor);
        for (int band = 0; band < columns; band += BandColumns)
        {
            int first = Math.Min(band, columns - BlockColumns);
            int width = Math.Min(BandColumns, columns - first);
            for (int nextRow = 0; nextRow < rows; nextRow += BlockRows)
            {
                nint row = Math.Min(nextRow, rows - BlockRows);
                double* top = from + (row * stride) + first;
                double* last = top + width - BlockColumns;
                double* target = to + (first * toStride) + row;
                double* lastTarget = target + ((width - BlockColumns) * toStride);
                for (; top < last; top += BlockColumns)
                {
                    TransposeBlock(top, stride, target, toStride, scale);
                    target += BlockColumns * toStride;
                }

                TransposeBlock(last, stride, lastTarget, toStride, scale);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void TransposeBlock(double* top, nint stride, double* target, nint toStride, Vector256<double> scale)
    {
        (Vector256<double> left, Vector256<double> right) = TwoColumns(top, stride);
        (left * scale).Store(target);
        (right * scale).Store(target + toStride);
    }

    private static void CopyInParts(in MatrixView from, in MatrixView to, double factor)
    {
        int width = Math.Max(1, LargestPart / to.Rows);
        for (int first = 0; first < to.Columns; first += width)
        {
            Cancellation.Check();
            int count = Math.Min(width, to.Columns - first);
            from.ColumnRange(first, count).CopyTo(to.ColumnRange(first, count), factor);
        }
    }
}
