using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.IO;

/// <summary>Some columns of a table as doubles. Each cursor opens the rows afresh, so memory does not grow with them.</summary>
/// <param name="names">The view's columns.</param>
/// <param name="cells">Where each of them lies in the rows.</param>
/// <param name="open">Starts a pass over the rows.</param>
/// <param name="reportProgress">Told now and then what share a cursor has read.</param>
/// <param name="rowCount">Null if only reading would tell.</param>
internal sealed class RowView(string[] names, int[] cells, Func<RowSource> open, Action<double> reportProgress, long? rowCount)
    : IDataView
{
    private const int RowsBetweenReports = 4096;

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; } = SchemaOf(names);

    public long? GetRowCount() => rowCount;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        columnsNeeded ??= [];
        HashSet<int> active = [.. columnsNeeded.Select(column => column.Index)];
        return new Cursor(Schema, open(), cells, active, reportProgress);
    }

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded)];

    private static DataViewSchema SchemaOf(string[] columnNames)
    {
        var builder = new DataViewSchema.Builder();
        foreach (string name in columnNames)
        {
            builder.AddColumn(name, NumberDataViewType.Double);
        }

        return builder.ToSchema();
    }

    private sealed class Cursor(DataViewSchema schema, RowSource rows, int[] cells, HashSet<int> active, Action<double> report)
        : DataViewRowCursor
    {
        private long position = -1;
        private bool isDone;

        public override long Position => position;

        public override long Batch => 0;

        public override DataViewSchema Schema => schema;

        public override bool IsColumnActive(DataViewSchema.Column column) => active.Contains(column.Index);

        public override ValueGetter<DataViewRowId> GetIdGetter() =>
            (ref DataViewRowId id) => id = new DataViewRowId((ulong)position, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            int cell = cells[column.Index];
            ValueGetter<double> readNumber = (ref double value) => value = Number(cell);
            if (!IsColumnActive(column) || readNumber is not ValueGetter<TValue> getter)
            {
                throw new InvalidOperationException($"Column '{column.Name}' must be requested, and read as Double.");
            }

            return getter;
        }

        public override bool MoveNext()
        {
            isDone = isDone || !rows.MoveNext();
            position = isDone ? -1 : position + 1;
            if (position % RowsBetweenReports == 0)
            {
                report(rows.Progress);
            }

            return !isDone;
        }

        protected override void Dispose(bool disposing)
        {
            isDone = true;
            position = -1;
            rows.Dispose();
            base.Dispose(disposing);
        }

        private double Number(int cell)
        {
            if (position < 0)
            {
                throw new InvalidOperationException("The cursor is not on a row.");
            }

            return rows.Number(cell);
        }
    }
}
