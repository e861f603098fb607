using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.IO;

/// <summary>Some columns of a CSV file as doubles. Each cursor reads the file afresh, so memory does not grow with it.</summary>
internal sealed class CsvView : IDataView
{
    private const int RowsBetweenReports = 4096;

    private readonly string path;
    private readonly CsvLayout layout;
    private readonly Action<double> reportProgress;

    // Where each column of the view lies in a row of the file.
    private readonly int[] cells;

    public CsvView(string path, CsvLayout layout, string[] columnNames, Action<double> reportProgress)
    {
        this.path = path;
        this.layout = layout;
        this.reportProgress = reportProgress;
        Schema = SchemaOf(columnNames);
        try
        {
            cells = [.. columnNames.Select(layout.IndexOf)];
        }
        catch (InvalidDataException error)
        {
            throw InputFile.Named(path, error);
        }
    }

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; }

    public long? GetRowCount() => null;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        columnsNeeded ??= [];
        HashSet<int> active = [.. columnsNeeded.Select(column => column.Index)];
        return new Cursor(this, active);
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

    private sealed class Cursor(CsvView view, HashSet<int> active) : DataViewRowCursor
    {
        private readonly CsvRows rows = new(view.path, view.layout);
        private long position = -1;

        public override long Position => position;

        public override long Batch => 0;

        public override DataViewSchema Schema => view.Schema;

        public override bool IsColumnActive(DataViewSchema.Column column) => active.Contains(column.Index);

        public override ValueGetter<DataViewRowId> GetIdGetter() =>
            (ref DataViewRowId id) => id = new DataViewRowId((ulong)position, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
        {
            int cell = view.cells[column.Index];
            ValueGetter<double> readNumber = (ref double value) => value = FiniteOrMissing(cell);
            if (!IsColumnActive(column) || readNumber is not ValueGetter<TValue> getter)
            {
                throw new InvalidOperationException($"Column '{column.Name}' must be requested, and read as Double.");
            }

            return getter;
        }

        public override bool MoveNext()
        {
            bool moved = rows.MoveNext();
            position = moved ? position + 1 : -1;
            if (position % RowsBetweenReports == 0)
            {
                view.reportProgress(rows.Progress);
            }

            return moved;
        }

        protected override void Dispose(bool disposing)
        {
            rows.Dispose();
            base.Dispose(disposing);
        }

        private double FiniteOrMissing(int cell)
        {
            double number = rows.Number(cell);
            if (double.IsInfinity(number))
            {
                throw rows.Fault(cell, "is infinite");
            }

            return number;
        }
    }
}
