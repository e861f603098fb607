using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>A sample whose header is settled. Its data rows show the columns, and how each spells its numbers.</summary>
internal sealed class SampleTable
{
    private readonly char separator;
    private readonly SampleRow? header;
    private readonly List<SampleRow> data;
    private readonly int linesBeforeData;

    public SampleTable(CsvSample sample, SampleRow? header)
    {
        separator = sample.Separator;
        this.header = header;
        if (header is null)
        {
            data = sample.Rows;
            linesBeforeData = data[0].Line - 1;
            return;
        }

        data = sample.Rows.FindAll(row => row.Line > header.Line);
        linesBeforeData = header.EndLine;
        if (data.Count > 1 && data[0].GivesUnitsOf(data[1]))
        {
            linesBeforeData = data[0].EndLine;
            data.RemoveAt(0);
        }
    }

    public CsvLayout Describe(Encoding encoding, char? givenMark)
    {
        string[] names = TypedNames();
        if (StartsWithRowNames(names.Length))
        {
            names = ["", .. names];
        }

        IEnumerable<int> columns = Enumerable.Range(0, names.Length);
        char?[] marks = [.. columns.Select(column => givenMark ?? ProvenMark(column))];
        int lastColumnOfNumbers = columns.LastOrDefault(HoldsNumbers);
        return new CsvLayout(
            encoding,
            separator,
            linesBeforeData,
            Header: names,
            Marks: marks,
            UsualMark: givenMark ?? AgreedMark(marks),
            LeastCells: lastColumnOfNumbers + 1,
            StartsWithNumbers: HoldsNumbers(0)
        );
    }

    private static char? AgreedMark(char?[] marks)
    {
        char[] proven = [.. marks.OfType<char>().Distinct()];
        return proven.Length == 1 ? proven[0] : null;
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
        int count = Math.Max(header.FilledCount, cellsOverData);
        return header.Typed[..count];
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
