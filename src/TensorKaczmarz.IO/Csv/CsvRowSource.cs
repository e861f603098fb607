namespace TensorKaczmarz.IO;

/// <summary>Every column of a CSV file, each as doubles or as text.</summary>
internal sealed class CsvRowSource(string path, CsvLayout layout, TableColumn[] columns) : RowSource
{
    // From here on, a double cannot hold every whole number.
    private const double FirstInexactWhole = 1L << 53;

    private readonly CsvRows rows = new(path, layout);

    public override IReadOnlyList<TableColumn> Columns => columns;

    public override double Progress => rows.Progress;

    /// <summary>Reads the whole file, since a column is known to be text only once a cell says so.</summary>
    public static TableColumn[] FindColumns(string path, CsvLayout layout)
    {
        var isText = new bool[layout.Names.Length];
        using var rows = new CsvRows(path, layout);
        while (rows.MoveNext())
        {
            for (int i = 0; i < isText.Length; i++)
            {
                isText[i] = isText[i] || !rows.TryNumber(i, out double value) || LosesDigits(rows.Cell(i), value);
            }
        }

        string[] names = ColumnNaming.Unique(layout.Names);
        Type[] types = [.. isText.Select(text => text ? typeof(string) : typeof(double))];
        return [.. names.Select((name, i) => new TableColumn(name, types[i], layout.Units[i]))];
    }

    public override bool MoveNext() => rows.MoveNext();

    public override double Number(int column) => rows.Number(column);

    public override object? Value(int column) => columns[column].HoldsNumbers ? base.Value(column) : rows.Cell(column).ToString();

    public override ReadOnlySpan<char> Label(int column) => rows.Cell(column);

    public override void Dispose() => rows.Dispose();

    /// <summary>Whether a cell is a long identifier or a timestamp in nanoseconds.</summary>
    public static bool LosesDigits(ReadOnlySpan<char> cell, double value) =>
        Math.Abs(value) >= FirstInexactWhole && !cell.ContainsAnyExceptInRange('0', '9');
}
