using System.Text;
using Microsoft.ML;

namespace TensorKaczmarz.IO;

/// <summary>A table in a CSV file. Writing it again keeps each cell as it was typed.</summary>
internal sealed class CsvTable : TableFile
{
    private readonly string path;
    private readonly CsvLayout layout;

    public CsvTable(string path, IEnumerable<string> columnNames, CsvOptions options)
    {
        string[] names = [.. columnNames.Distinct()];
        this.path = path;
        layout = CsvSniffer.Sniff(path, options, names);
        View = new CsvView(path, layout, names, ReportProgress);
    }

    public override IReadOnlyList<string> ColumnNames => Array.AsReadOnly(layout.Names);

    public override IDataView View { get; }

    public override IReadOnlyList<string> Notes
    {
        get
        {
            if (!TextDecoding.HasGuessedCodePage(layout.Encoding))
            {
                return [];
            }

            return [$"{path} is not UTF-8, so its text was read as Windows-1252. If that garbles it, give --encoding."];
        }
    }

    private protected override void Write(Stream stream, AddedColumns added)
    {
        using var rows = new CsvRows(path, layout);
        using var writer = new CsvWriter(stream, layout, HasUtf8ByteOrderMark());
        WriteHeader(writer, added);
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

    private void WriteHeader(CsvWriter writer, AddedColumns added)
    {
        foreach (string name in layout.Header)
        {
            writer.WriteTyped(name);
        }

        foreach (string name in added.Names)
        {
            writer.WriteText(name);
        }

        writer.EndRow();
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
