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

    private DataViewSchema? schema;

    public bool CanShuffle => false;

    /// <summary>Whether the last column marks groups, and so is text.</summary>
    public bool EndsWithGroup { get; init; }

    public DataViewSchema Schema => LazyInitializer.EnsureInitialized(ref schema, CreateSchema);

    public long? GetRowCount() => rowCount;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        columnsNeeded ??= [];
        HashSet<int> active = [.. columnsNeeded.Select(column => column.Index)];
        return new Cursor(Schema, open(), cells, active, reportProgress);
    }

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded)];

    private DataViewSchema CreateSchema()
    {
        var builder = new DataViewSchema.Builder();
        for (int i = 0; i < names.Length; i++)
        {
            bool isGroup = EndsWithGroup && i == names.Length - 1;
            builder.AddColumn(names[i], isGroup ? TextDataViewType.Instance : NumberDataViewType.Double);
        }

        return builder.ToSchema();
    }

    private sealed class Cursor(DataViewSchema schema, RowSource rows, int[] cells, HashSet<int> active, Action<double> report)
        : DataViewRowCursor
    {
        private long position = -1;
        private bool isDone;
        private string label = "";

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
            ValueGetter<ReadOnlyMemory<char>> readLabel = (ref ReadOnlyMemory<char> value) => value = Label(cell);
            DataViewType type = schema[column.Index].Type;
            Delegate read = type is TextDataViewType ? readLabel : readNumber;
            if (!IsColumnActive(column) || read is not ValueGetter<TValue> getter)
            {
                throw new InvalidOperationException($"Column '{column.Name}' must be requested, and read as {type}.");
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
            RequireRow();
            return rows.Number(cell);
        }

        // A reader may keep the text, so it is never overwritten. The rows of a group share one string.
        private ReadOnlyMemory<char> Label(int cell)
        {
            RequireRow();
            ReadOnlySpan<char> current = rows.Label(cell);
            if (!current.SequenceEqual(label))
            {
                label = current.ToString();
            }

            return label.AsMemory();
        }

        private void RequireRow()
        {
            if (position < 0)
            {
                throw new InvalidOperationException("The cursor is not on a row.");
            }
        }
    }
}
