namespace TensorKaczmarz.IO;

/// <summary>Rows with a first column of seconds in place of their rate, for a format that has no rate.</summary>
internal sealed class TimedRows : RowSource
{
    private readonly RowSource rows;
    private readonly double rate;
    private long row = -1;

    private TimedRows(RowSource rows, double rate)
    {
        this.rows = rows;
        this.rate = rate;
        string[] names = ColumnNaming.Unique([.. rows.Columns.Select(column => column.Name), "time"]);
        Columns = [new TableColumn(names[^1], typeof(double), "s"), .. rows.Columns];
    }

    public override IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>The rows themselves if they have no rate. Either way they stay the caller's to dispose.</summary>
    public static RowSource Of(RowSource rows) => rows.Rate is double rate ? new TimedRows(rows, rate) : rows;

    public override bool MoveNext()
    {
        row++;
        return rows.MoveNext();
    }

    public override double Number(int column) => column == 0 ? row / rate : rows.Number(column - 1);

    public override object? Value(int column) => column == 0 ? Number(0) : rows.Value(column - 1);

    public override void Dispose() { }
}
