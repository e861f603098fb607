using System.Globalization;
using System.Runtime.InteropServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.IO;

/// <summary>
/// Checks the entries of a sparse matrix from a file, and folds its columns into frontal slices as Matrix Market's are.
/// </summary>
internal sealed class SparseMatrixBuilder
{
    private readonly List<(int Row, SparseEntry Entry)> entries = [];
    private readonly int depth;
    private readonly int columnsPerSlice;

    public SparseMatrixBuilder(IReadOnlyList<long> shape, int depth)
    {
        if (shape is not [>= 1 and <= Limits.Values, >= 1 and <= Limits.Values])
        {
            throw new InvalidDataException($"A sparse matrix has two lengths of at most {Limits.Values}.");
        }

        Rows = (int)shape[0];
        Columns = (int)shape[1];
        if (Columns % depth != 0)
        {
            throw new InvalidDataException($"The matrix has {Columns} columns, which do not divide into {depth} frontal slices.");
        }

        this.depth = depth;
        columnsPerSlice = Columns / depth;
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>
    /// The places in a list of entries that each row or column takes up, after checking that they follow one another.
    /// </summary>
    /// <param name="starts">Where each one starts, and lastly where they all end.</param>
    /// <param name="lines">How many rows or columns there are.</param>
    /// <param name="stored">The length of the list, which may have room to spare.</param>
    public static IEnumerable<(int Line, int Place)> Compressed(double[] starts, int lines, int stored)
    {
        if (starts.Length != lines + 1L || starts[0] != 0)
        {
            throw new InvalidDataException($"Its index should hold {lines + 1L} offsets from 0, and it does not.");
        }

        for (int line = 0; line < lines; line++)
        {
            double end = starts[line + 1];
            if (!double.IsInteger(end) || end < starts[line] || end > stored)
            {
                throw Fault($"Its index is damaged: {end} follows {starts[line]}, and there are {stored} entries.");
            }

            for (int place = (int)starts[line]; place < end; place++)
            {
                yield return (line, place);
            }
        }
    }

    /// <summary>Adds an entry, counting from 0. Indices come as doubles, as every array of a file does.</summary>
    public void Add(double row, double column, double value)
    {
        if (!IsIndex(row, Rows) || !IsIndex(column, Columns))
        {
            throw Fault($"An entry lies at [{row}, {column}], outside the {Rows}×{Columns} matrix.");
        }

        if (!double.IsFinite(value))
        {
            throw Fault($"The entry at [{row}, {column}], counting from 0, is {value}; every entry must be finite.");
        }

        if (value != 0)
        {
            (int k, int j) = Math.DivRem((int)column, columnsPerSlice);
            entries.Add(((int)row, new SparseEntry(j, k, value)));
        }
    }

    /// <summary>Adds entries that are listed column by column, as MATLAB keeps them.</summary>
    public void AddColumns(double[] starts, double[] rows, double[] values)
    {
        foreach ((int column, int place) in Compressed(starts, Columns, Math.Min(rows.Length, values.Length)))
        {
            Add(rows[place], column, values[place]);
        }
    }

    public SparseTensor3 Build()
    {
        Limits.RequireEntriesToBack(Rows, Columns, depth, entries.Count);
        return new SparseTensor3(SparseRows.Collect(Rows, columnsPerSlice, depth, CollectionsMarshal.AsSpan(entries)));
    }

    private static bool IsIndex(double index, int length) => double.IsInteger(index) && index >= 0 && index < length;

    private static InvalidDataException Fault(FormattableString message) => new(message.ToString(CultureInfo.InvariantCulture));
}
