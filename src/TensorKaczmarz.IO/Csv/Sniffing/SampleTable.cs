using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>A sample whose header is settled. Its data rows show the columns, and how each spells its numbers.</summary>
internal sealed class SampleTable(CsvSample sample, BodyShape body, TableTop top)
{
    private readonly SampleRow? header = top.Header;
    private readonly List<SampleRow> data = top.Data;

    public CsvLayout Describe(Encoding encoding, char? givenMark, Dialect dialect)
    {
        string[] names = TypedNames();
        string[] units = [.. names.Select((_, column) => UnitOf(column))];
        if (StartsWithRowNames(names.Length))
        {
            names = ["", .. names];
            units = ["", .. units];
        }

        IEnumerable<int> columns = Enumerable.Range(0, names.Length);
        char?[] marks = [.. columns.Select(column => givenMark ?? ProvenMark(column) ?? dialect.Mark)];
        return new CsvLayout(
            encoding,
            sample.Separator,
            top.LinesBeforeData,
            new CsvPreamble(header, [.. top.Above, .. top.Descriptions], dialect.IsLabView),
            Header: names,
            Units: units,
            Marks: marks,
            UsualMark: givenMark ?? CsvNumbers.AgreedMark(marks),
            HoldsNumbers: [.. columns.Select(HoldsNumbers)],
            body.StartsWithKey
        );
    }

    /// <summary>Gives the settings that stand in the header as if they were columns, if there are any.</summary>
    public string? NoteOnSettings()
    {
        if (header is null || ColumnsBeforeSettings(header) == header.FilledCount)
        {
            return null;
        }

        IEnumerable<int> places = Enumerable.Range(0, header.FilledCount).Skip(ColumnsBeforeSettings(header));
        IEnumerable<string> settings = places.Select(i => $"{header.Cells[i]} = {top.Descriptions[0].Cells[i]}");
        return $"left out the header's settings, which are not columns: {string.Join(", ", settings)}.";
    }

    private string[] TypedNames()
    {
        int dataWidth = data.Count == 0 ? 0 : data.Max(row => row.FilledCount);
        if (header is null)
        {
            return [.. Enumerable.Range(0, dataWidth).Select(ColumnNaming.ByPlace)];
        }

        // An empty cell at the header's end is a column only if there is data under it.
        int cellsOverData = Math.Min(header.Typed.Length, dataWidth);
        int count = Math.Max(ColumnsBeforeSettings(header), cellsOverData);
        return header.Typed[..count];
    }

    // An oscilloscope may end the header with "Start,Increment", whose values are in the row of units and nowhere below.
    private int ColumnsBeforeSettings(SampleRow names)
    {
        int count = names.FilledCount;
        while (count > body.Width && top.Descriptions is [SampleRow units, ..] && NumberText.IsNumber(units.At(count - 1)))
        {
            count--;
        }

        return count;
    }

    private string UnitOf(int column)
    {
        string unit = top.Descriptions is [{ IsUnits: true } units, ..] ? units.At(column) : "";
        return unit is ['(', .., ')'] or ['[', .., ']'] ? unit[1..^1] : unit;
    }

    // R's write.table gives its row names no header cell. They are quoted, or else count up, or are text.
    private bool StartsWithRowNames(int nameCount)
    {
        int usualWidth = CsvSample.Commonest(data.Select(row => row.FilledCount));
        if (usualWidth != nameCount + 1)
        {
            return false;
        }

        for (int i = 0; i < data.Count; i++)
        {
            SampleRow row = data[i];
            bool isRowName = row.Typed[0].StartsWith('"') || row.Cells[0] == $"{i + 1}" || !NumberText.IsNumber(row.Cells[0]);
            if (row.Typed.Length != usualWidth || !isRowName)
            {
                return false;
            }
        }

        return true;
    }

    private char? ProvenMark(int column) =>
        CellsOf(column).Select(cell => NumberText.MarkOf(cell)).FirstOrDefault(mark => mark is not null);

    private bool HoldsNumbers(int column) => CellsOf(column).Any(cell => NumberText.IsNumber(cell));

    private IEnumerable<string> CellsOf(int column) =>
        data.Where(row => column < row.Cells.Length).Select(row => row.Cells[column]);
}
