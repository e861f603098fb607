using System.Globalization;
using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>Reads float and double columns, scalar or vector, into one run of doubles. It only ever reads the source's buffers.</summary>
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
    public RowReader(DataViewRow row, DataViewSchema.Column[] columns, bool allowMissing, int[]? widths = null)
    {
        (this.row, this.columns, this.allowMissing, Widths) = (row, columns, allowMissing, widths ?? []);
        cells =
        [
            .. columns.Select(column =>
                Schemas.ItemType(column.Type) == NumberDataViewType.Double
                    ? CellOf<double>(row, column)
                    : CellOf<float>(row, column)
            ),
        ];
        Values = new double[Widths.Sum()];
    }

    // Copies the cell if it has the target's length, and returns the length that it has.
    private delegate int Cell(Span<double> target);

    public int[] Widths { get; private set; }

    /// <summary>The row that was read last.</summary>
    public double[] Values { get; private set; }

    /// <summary>Reads the current row. Returns false if a value is missing.</summary>
    public bool Read()
    {
        if (Widths.Length == 0)
        {
            Widths = [.. cells.Select((cell, i) => cell([]) is > 0 and var width ? width : throw Fault(i, "is an empty vector"))];
            Values = new double[Widths.Sum()];
        }

        bool whole = true;
        for (int i = 0, start = 0; i < cells.Length; start += Widths[i++])
        {
            Span<double> target = Values.AsSpan(start, Widths[i]);
            if (cells[i](target) is var length && length != target.Length)
            {
                throw Fault(
                    i,
                    $"has {length} values, but {target.Length} are expected. Every row of a vector column must have the same length"
                );
            }

            for (int k = 0; k < target.Length; k++)
            {
                if (!double.IsFinite(target[k]))
                {
                    whole = allowMissing && double.IsNaN(target[k]) ? false : throw NotFinite(i, k, target[k]);
                }
            }
        }

        return whole;
    }

    private static Cell CellOf<T>(DataViewRow row, DataViewSchema.Column column)
        where T : struct, INumberBase<T>
    {
        if (column.Type is not VectorDataViewType)
        {
            ValueGetter<T> getScalar = row.GetGetter<T>(column);
            return target =>
            {
                T value = default;
                getScalar(ref value);
                target.Fill(double.CreateTruncating(value));
                return 1;
            };
        }

        ValueGetter<VBuffer<T>> getVector = row.GetGetter<VBuffer<T>>(column);
        VBuffer<T> vector = default;
        return target =>
        {
            getVector(ref vector);
            if (vector.Length == target.Length)
            {
                ReadOnlySpan<T> values = vector.GetValues();
                ReadOnlySpan<int> indices = vector.GetIndices();
                target[..(vector.IsDense ? 0 : target.Length)].Clear();
                for (int k = 0; k < values.Length; k++)
                {
                    target[indices.IsEmpty ? k : indices[k]] = double.CreateTruncating(values[k]);
                }
            }

            return vector.Length;
        };
    }

    private ArgumentException NotFinite(int column, int slot, double value) =>
        Fault(
            column,
            (double.IsNaN(value) ? "is missing (NaN)" : "is infinite") + (Widths[column] > 1 ? $" at position {slot}" : "")
        );

    private ArgumentException Fault(int column, string fault) =>
        new(string.Create(CultureInfo.InvariantCulture, $"Column '{columns[column].Name}', row {row.Position}, {fault}."));
}
