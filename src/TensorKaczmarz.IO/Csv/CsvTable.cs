using System.Text;
using Microsoft.ML;

namespace TensorKaczmarz.IO;

/// <summary>A table in a CSV file. Writing it again keeps each cell as it was typed.</summary>
internal sealed class CsvTable : TableFile
{
    private readonly string path;
    private readonly CsvLayout layout;
    private readonly Lazy<TableColumn[]> columns;

    public CsvTable(string path, string[]? columnNames, CsvOptions options, string? groupName = null)
    {
        this.path = path;
        layout = CsvSniffer.Sniff(path, options, columnNames ?? [], isGrouped: groupName is not null);
        if (groupName is not null)
        {
            layout = layout with { GroupColumn = InputFile.Naming(path, () => layout.IndexOf(groupName)) };
        }

        columns = new Lazy<TableColumn[]>(() => CsvRowSource.FindColumns(path, layout));
        View = columnNames is null ? ViewOfNumbers(columns.Value) : ViewOf(columnNames, groupName);
    }

    public override IReadOnlyList<string> ColumnNames => Array.AsReadOnly(layout.Names);

    public override IDataView View { get; }

    public override IReadOnlyDictionary<string, string> Units =>
        layout.Names.Zip(layout.Units).Where(pair => pair.Second != "").DistinctBy(pair => pair.First).ToDictionary();

    public override IReadOnlyList<string> Notes => layout.Notes.Sentences(path);

    private protected override TableFormat Format => TableFormat.Csv;

    public override bool HasColumn(string name) => base.HasColumn(name) || CsvLayout.HasName(layout.Names, name);

    internal override int PlaceOf(string name) => layout.IndexOf(name);

    private protected override RowSource OpenRows() => new CsvRowSource(path, layout, columns.Value);

    private protected override IReadOnlyList<string> WriteOwnFormat(OutputFile output, AddedColumns added)
    {
        output.Write(stream => Write(stream, added));
        return [];
    }

    private RowView ViewOf(string[] names, string? groupName)
    {
        // Only the named columns are read, so no pass is needed to learn which of the others are text.
        TableColumn[] asNumbers = [.. layout.Names.Select(name => new TableColumn(name, typeof(double)))];
        try
        {
            int[] cells = [.. names.Select(layout.IndexOf)];
            if (groupName is not null && layout.GroupColumn is int groupCell)
            {
                names = [.. names, groupName];
                cells = [.. cells, groupCell];
            }

            return new RowView(names, cells, () => new CsvRowSource(path, layout, asNumbers), ReportProgress, rowCount: null)
            {
                EndsWithGroup = groupName is not null,
            };
        }
        catch (InvalidDataException error)
        {
            throw InputFile.Named(path, error);
        }
    }

    private protected override IReadOnlyList<string> ReplaceInOwnFormat(
        OutputFile output,
        (TableFile Table, ReplacedColumns Columns)[] replaced
    )
    {
        output.Write(stream => Write(stream, replaced[0].Columns));
        return [];
    }

    // A value that did not change stays as it was typed, and so does a gap, be that NA or nothing.
    private static void WriteRow(CsvWriter writer, CsvRows rows, int[] sources, ReadOnlySpan<double> values)
    {
        for (int column = 0; column < sources.Length; column++)
        {
            int source = sources[column];
            if (source < 0 || values[source].Equals(rows.Number(column)))
            {
                writer.WriteTyped(rows.Typed(column));
            }
            else
            {
                writer.WriteNumber(values[source]);
            }
        }

        writer.EndRow();
    }

    // The columns are the same, so the titles, the names and the units above them still hold.
    private void Write(Stream stream, ReplacedColumns replaced)
    {
        using var rows = new CsvRows(path, layout);
        using var writer = new CsvWriter(stream, layout, HasUtf8ByteOrderMark());
        rows.LinesAbove.ForEach(writer.WriteLine);
        int[] sources = replaced.SourcesOf(layout.Header.Length);
        while (MoveBoth(rows, replaced.Values))
        {
            WriteRow(writer, rows, sources, replaced.Values.ReadRow());
        }
    }

    private void Write(Stream stream, AddedColumns added)
    {
        using var rows = new CsvRows(path, layout);
        using var writer = new CsvWriter(stream, layout, HasUtf8ByteOrderMark());
        writer.WriteHeader(layout.Header, added.Names);
        while (MoveBoth(rows, added))
        {
            WriteRow(writer, rows, added);
        }
    }

    private bool HasUtf8ByteOrderMark()
    {
        ReadOnlySpan<byte> mark = Encoding.UTF8.Preamble;
        return mark.SequenceEqual(InputFile.Head(path, mark.Length));
    }

    private bool MoveBoth(CsvRows rows, AddedColumns added)
    {
        bool hasAddedRow = added.MoveNext();

        // A logger may still be appending, and then the table ends where the added columns found it to end.
        if (!hasAddedRow && rows.FileHasChanged)
        {
            return false;
        }

        bool hasRow = rows.MoveNext();
        if (hasRow != hasAddedRow)
        {
            string comparison = hasRow ? "fewer" : "more";
            throw new ArgumentException($"The added columns have {comparison} rows than {path}.");
        }

        return hasRow;
    }

    private void WriteRow(CsvWriter writer, CsvRows rows, AddedColumns added)
    {
        for (int column = 0; column < layout.Header.Length; column++)
        {
            writer.WriteTyped(rows.Typed(column));
        }

        foreach (double value in added.ReadRow())
        {
            writer.WriteNumber(value);
        }

        writer.EndRow();
    }
}
