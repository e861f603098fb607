using Microsoft.ML;

namespace TensorKaczmarz.IO;

/// <summary>Reads the columns that are being added to a table row by row, and counts the rows.</summary>
internal sealed class AddedColumns : IDisposable
{
    private readonly DataViewRowCursor cursor;
    private readonly ValueGetter<double>[] getters;
    private readonly double[] values;

    public AddedColumns(IDataView source, DataViewSchema.Column[] columns, IReadOnlyDictionary<string, string>? units)
    {
        Names = [.. columns.Select(column => column.Name)];
        Units = [.. Names.Select(name => units?.GetValueOrDefault(name) ?? "")];
        cursor = source.GetRowCursor(columns);
        getters = [.. columns.Select(cursor.GetGetter<double>)];
        values = new double[columns.Length];
    }

    public string[] Names { get; }

    /// <summary>Empty for a column that has none.</summary>
    public string[] Units { get; }

    /// <summary>The rows that have been read.</summary>
    public long Rows { get; private set; }

    /// <summary>Those of them with a missing value.</summary>
    public long EmptyRows { get; private set; }

    public bool MoveNext() => cursor.MoveNext();

    /// <summary>Moves on with the table, which has either found another row or ended.</summary>
    public void MoveInStep(bool tableHasRow)
    {
        if (MoveNext() != tableHasRow)
        {
            throw new ArgumentException($"The added columns have {(tableHasRow ? "fewer" : "more")} rows than the table.");
        }
    }

    /// <summary>Reads and counts the current row. Its values hold until the next call.</summary>
    public ReadOnlySpan<double> ReadRow()
    {
        bool hasMissing = false;
        for (int i = 0; i < values.Length; i++)
        {
            getters[i](ref values[i]);
            hasMissing |= double.IsNaN(values[i]);
        }

        Rows++;
        EmptyRows += hasMissing ? 1 : 0;
        return values;
    }

    public void Dispose() => cursor.Dispose();
}
