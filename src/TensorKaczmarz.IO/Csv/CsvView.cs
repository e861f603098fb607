using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.IO;

/// <summary>Some columns of a CSV file as doubles. Each cursor reads the file afresh, so memory does not grow with it.</summary>
internal sealed class CsvView : IDataView
{
    private readonly string path;
    private readonly int[] cells;

    public CsvView(string path, IEnumerable<string> columnNames, CsvOptions options)
    {
        string[] names = [.. columnNames.Distinct()];
        (this.path, Layout) = (path, CsvSniffer.Sniff(path, options, names));
        var builder = new DataViewSchema.Builder();
        Array.ForEach(names, name => builder.AddColumn(name, NumberDataViewType.Double));
        Schema = builder.ToSchema();
        try
        {
            cells = [.. names.Select(Layout.IndexOf)];
        }
        catch (InvalidDataException error)
        {
            throw InputFile.Named(path, error);
        }
    }

    public CsvLayout Layout { get; }

    /// <summary>Told now and then what share of the file a cursor has read.</summary>
    public Action<double>? OnProgress { get; set; }

    public bool CanShuffle => false;

    public DataViewSchema Schema { get; }

    public long? GetRowCount() => null;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new Cursor(this, [.. (columnsNeeded ?? []).Select(column => column.Index)]);

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded)];

    private sealed class Cursor(CsvView view, HashSet<int> active) : DataViewRowCursor
    {
        private readonly CsvRows rows = new(view.path, view.Layout);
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
            ValueGetter<double> getter = (ref double value) =>
                value =
                    rows.Number(cell) is var number && double.IsInfinity(number) ? throw rows.Fault(cell, "is infinite") : number;
            return (IsColumnActive(column) ? getter as ValueGetter<TValue> : null)
                ?? throw new InvalidOperationException($"Column '{column.Name}' must be requested, and read as Double.");
        }

        public override bool MoveNext()
        {
            bool moved = rows.MoveNext();
            position = moved ? position + 1 : -1;
            if (position % 4096 == 0)
            {
                view.OnProgress?.Invoke(rows.Progress);
            }

            return moved;
        }

        protected override void Dispose(bool disposing)
        {
            rows.Dispose();
            base.Dispose(disposing);
        }
    }
}
