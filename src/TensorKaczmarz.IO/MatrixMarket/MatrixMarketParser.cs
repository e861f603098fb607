using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.IO;

/// <summary>
/// One pass over the entries of a Matrix Market file.
/// Memory is taken for entries as they arrive, never for those that the header only promises.
/// </summary>
internal sealed class MatrixMarketParser(MatrixMarketLines lines, MatrixMarketHeader header, int depth)
{
    private readonly long columnsPerSlice = header.Columns / depth;
    private readonly List<(int Row, SparseEntry Entry)> entries = [];
    private long entriesRead;

    // 1 once an entry has been seen below the diagonal, and -1 once one has been seen above it.
    private int listedTriangle;

    public SparseTensor3 Read()
    {
        if (header.Listing == MatrixListing.Array)
        {
            ReadArray();
        }
        else
        {
            ReadCoordinates();
        }

        if (lines.Next(out _))
        {
            throw lines.Fault($"there are more entries than the {header.Entries} that the header promises");
        }

        Limits.RequireEntriesToBack(header.Rows, header.Columns, depth, header.Entries);
        SparseRows rows = SparseRows.Collect((int)header.Rows, (int)columnsPerSlice, depth, CollectionsMarshal.AsSpan(entries));
        return new SparseTensor3(rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadArray()
    {
        for (long column = 0; column < header.Columns; column++)
        {
            for (long row = FirstListedRow(column); row < header.Rows; row++)
            {
                ReadOnlySpan<char> line = NextEntry();
                ReadOnlySpan<Range> fields = lines.Split(line, expected: 1);
                AddWithMirrorImage(row, column, lines.Number(line[fields[0]]));
            }
        }
    }

    private long FirstListedRow(long column) =>
        header.Symmetry switch
        {
            MatrixSymmetry.Symmetric => column,
            MatrixSymmetry.Skew => column + 1,
            _ => 0,
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadCoordinates()
    {
        bool isPattern = header.Listing == MatrixListing.Pattern;
        while (entriesRead < header.Entries)
        {
            ReadOnlySpan<char> line = NextEntry();
            ReadOnlySpan<Range> fields = lines.Split(line, expected: isPattern ? 2 : 3);
            long row = lines.Whole(line[fields[0]], 1, header.Rows, "a row index") - 1;
            long column = lines.Whole(line[fields[1]], 1, header.Columns, "a column index") - 1;
            double value = isPattern ? 1 : lines.Number(line[fields[2]]);
            if (header.Symmetry != MatrixSymmetry.General)
            {
                RequireSymmetryKept(row, column, value);
            }

            AddWithMirrorImage(row, column, value);
        }
    }

    private ReadOnlySpan<char> NextEntry()
    {
        if (!lines.Next(out ReadOnlySpan<char> line))
        {
            throw new InvalidDataException(
                $"The file is truncated: its header promises {header.Entries} entries, and it holds {entriesRead}."
            );
        }

        entriesRead++;
        return line;
    }

    private void RequireSymmetryKept(long row, long column, double value)
    {
        if (row == column)
        {
            if (header.Symmetry == MatrixSymmetry.Skew && value != 0)
            {
                throw lines.Fault("a skew-symmetric matrix has zeros on its diagonal");
            }

            return;
        }

        int triangle = Math.Sign(row - column);
        if (triangle == -listedTriangle)
        {
            throw lines.Fault("a symmetric matrix lists one triangle only, and this one has entries in both. Mark it as general");
        }

        listedTriangle = triangle;
    }

    private void AddWithMirrorImage(long row, long column, double value)
    {
        if (value == 0)
        {
            return;
        }

        Add(row, column, value);
        if (header.Symmetry != MatrixSymmetry.General && row != column)
        {
            double mirrored = header.Symmetry == MatrixSymmetry.Skew ? -value : value;
            Add(row: column, column: row, mirrored);
        }
    }

    private void Add(long row, long column, double value)
    {
        (long k, long j) = Math.DivRem(column, columnsPerSlice);
        entries.Add(((int)row, new SparseEntry((int)j, (int)k, value)));
    }
}
