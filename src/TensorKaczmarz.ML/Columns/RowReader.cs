using System.Globalization;
using System.Numerics;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>
/// Reads columns of numbers, scalar or vector, into one run of doubles. It only ever reads the source's buffers.
/// </summary>
internal sealed class RowReader
{
    private readonly DataViewRow row;
    private readonly DataViewSchema.Column[] columns;
    private readonly Cell[] cells;
    private readonly bool allowMissing;

    /// <param name="row">The cursor.</param>
    /// <param name="columns">What to read, in order.</param>
    /// <param name="allowMissing">Whether NaN is reported rather than refused.</param>
    /// <param name="widths">The values in each column. Null takes them from the first row that is read.</param>
    /// <param name="source">What the cursor is over. If that is a DataFrame, the nulls of its integers are read as NaN.</param>
    public RowReader(
        DataViewRow row,
        DataViewSchema.Column[] columns,
        bool allowMissing,
        int[]? widths = null,
        IDataView? source = null
    )
    {
        this.row = row;
        this.columns = columns;
        this.allowMissing = allowMissing;
        cells = [.. columns.Select(column => WithNulls(CellOf(row, column), row, column, source))];
        Widths = widths ?? [];
        Values = new double[Widths.Sum()];
    }

    // Copies the cell if it has the target's length, and returns the length that it has.
    private delegate int Cell(Span<double> target);

    /// <summary>Whether ∞ is treated as NaN is, rather than refused.</summary>
    public bool InfinityIsMissing { get; init; }

    public int[] Widths { get; private set; }

    /// <summary>The row that was read last.</summary>
    public double[] Values { get; private set; }

    /// <summary>A cursor over some columns, of which any may be named twice.</summary>
    public static DataViewRowCursor OpenCursor(IDataView data, DataViewSchema.Column[] columns) =>
        data.GetRowCursor(columns.DistinctBy(column => column.Index));

    /// <summary>The refusal of a fit that finds no rows, as the second of a chain does on a live source.</summary>
    public static ArgumentException NoRows() =>
        new("Too few rows: the data has none. If its source can be read only once, and has been, put ml.Data.Cache around it.");

    /// <summary>Reads the current row. Returns false if a value is missing.</summary>
    public bool Read()
    {
        if (Widths.Length == 0)
        {
            Widths = MeasureWidths();
            Values = new double[Widths.Sum()];
        }

        bool whole = true;
        int start = 0;
        for (int column = 0; column < cells.Length; column++)
        {
            Span<double> target = Values.AsSpan(start, Widths[column]);
            whole &= ReadCell(column, target);
            start += target.Length;
        }

        return whole;
    }

    private static Cell CellOf(DataViewRow row, DataViewSchema.Column column) =>
        Type.GetTypeCode(Schemas.ItemType(column.Type).RawType) switch
        {
            TypeCode.Double => CellOf<double>(row, column),
            TypeCode.Single => CellOf<float>(row, column),
            TypeCode.SByte => CellOf<sbyte>(row, column),
            TypeCode.Byte => CellOf<byte>(row, column),
            TypeCode.Int16 => CellOf<short>(row, column),
            TypeCode.UInt16 => CellOf<ushort>(row, column),
            TypeCode.Int32 => CellOf<int>(row, column),
            TypeCode.UInt32 => CellOf<uint>(row, column),
            TypeCode.Int64 => CellOf<long>(row, column),
            _ => CellOf<ulong>(row, column),
        };

    private static Cell CellOf<T>(DataViewRow row, DataViewSchema.Column column)
        where T : struct, INumberBase<T> =>
        column.Type is VectorDataViewType ? VectorCell<T>(row, column) : ScalarCell<T>(row, column);

    // A DataFrame's cursor gives zero for the null of an integer or a decimal, so the frame itself is asked.
    private static Cell WithNulls(Cell read, DataViewRow row, DataViewSchema.Column column, IDataView? source)
    {
        if (source is not DataFrame frame || frame.Columns[column.Index] is PrimitiveDataFrameColumn<double>)
        {
            return read;
        }

        DataFrameColumn cells = frame.Columns[column.Index];
        return target =>
        {
            int length = read(target);
            if (cells.NullCount > 0 && cells[row.Position] is null)
            {
                target.Fill(double.NaN);
            }

            return length;
        };
    }

    private static Cell ScalarCell<T>(DataViewRow row, DataViewSchema.Column column)
        where T : struct, INumberBase<T>
    {
        ValueGetter<T> getScalar = row.GetGetter<T>(column);
        return target =>
        {
            T value = default;
            getScalar(ref value);
            if (target.Length == 1)
            {
                target[0] = double.CreateTruncating(value);
            }

            return 1;
        };
    }

    private static Cell VectorCell<T>(DataViewRow row, DataViewSchema.Column column)
        where T : struct, INumberBase<T>
    {
        ValueGetter<VBuffer<T>> getVector = row.GetGetter<VBuffer<T>>(column);
        VBuffer<T> vector = default;
        return target =>
        {
            getVector(ref vector);
            if (vector.Length == target.Length)
            {
                CopyVector(vector, target);
            }

            return vector.Length;
        };
    }

    private static void CopyVector<T>(in VBuffer<T> vector, Span<double> target)
        where T : struct, INumberBase<T>
    {
        ReadOnlySpan<T> values = vector.GetValues();
        if (vector.IsDense)
        {
            for (int k = 0; k < values.Length; k++)
            {
                target[k] = double.CreateTruncating(values[k]);
            }

            return;
        }

        ReadOnlySpan<int> indices = vector.GetIndices();
        target.Clear();
        for (int k = 0; k < values.Length; k++)
        {
            target[indices[k]] = double.CreateTruncating(values[k]);
        }
    }

    private int[] MeasureWidths()
    {
        var widths = new int[cells.Length];
        for (int column = 0; column < cells.Length; column++)
        {
            widths[column] = cells[column]([]);
            if (widths[column] == 0)
            {
                throw Fault(column, "is an empty vector");
            }
        }

        return widths;
    }

    // Returns false if a value is missing.
    private bool ReadCell(int column, Span<double> target)
    {
        int length = cells[column](target);
        if (length != target.Length)
        {
            throw Fault(
                column,
                $"has {length} values, but {target.Length} are expected. Every row of a vector column must have the same length"
            );
        }

        bool whole = true;
        for (int slot = 0; slot < target.Length; slot++)
        {
            double value = target[slot];
            if (double.IsFinite(value))
            {
                continue;
            }

            if ((double.IsInfinity(value) && !InfinityIsMissing) || !allowMissing)
            {
                throw NotFinite(column, slot, value);
            }

            whole = false;
        }

        return whole;
    }

    private ArgumentException NotFinite(int column, int slot, double value)
    {
        string fault = double.IsNaN(value) ? "is missing (NaN)" : "is infinite";
        string place = Widths[column] > 1 ? $" at position {slot}" : "";
        return Fault(column, fault + place);
    }

    private ArgumentException Fault(int column, string fault) =>
        new(string.Create(CultureInfo.InvariantCulture, $"Column '{columns[column].Name}', row {row.Position}, {fault}."));
}
