using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>What a table's data rows look like, judged well below its top. The first rows are held against it.</summary>
internal sealed partial class BodyShape
{
    private const string InDigits = "[0-9]+[-/:.T][0-9]";
    private const string DayFirst = @"[0-9]{1,2}[- ]\p{L}{3,9}\.?[- ][0-9]";
    private const string MonthFirst = @"(?:\p{L}{3,9},? ){1,2} ?[0-9]{1,2},? [0-9]{2}";

    private readonly int[] numberColumns;
    private readonly bool startsWithStamps;

    public BodyShape(CsvSample sample, bool isGrouped)
    {
        SampleRow[] body = LongestRunWithNumbers(WithoutSummaries(sample.LaterRows));
        if (body.Length == 0)
        {
            body = LongestRunWithNumbers(WithoutSummaries(sample.Rows));
        }

        // Every row of the sample may belong to a group called "Mean".
        if (body.Length == 0 && isGrouped)
        {
            body = LongestRunWithNumbers(sample.Rows);
        }

        Width = (body.Length > 0 ? body : sample.LaterRows).Max(row => row.FilledCount);
        numberColumns = [.. Enumerable.Range(0, Width).Where(column => Mostly(body, column, cell => NumberText.IsNumber(cell)))];
        startsWithStamps = Mostly(body, 0, IsStamp);
    }

    /// <summary>What is known of rows that have yet to arrive: the columns that are wanted as numbers.</summary>
    public BodyShape(int width, int[] numberColumns)
    {
        Width = width;
        this.numberColumns = [.. numberColumns.Order()];
    }

    /// <summary>The cells that a data row fills.</summary>
    public int Width { get; }

    /// <summary>Whether the first column holds numbers or times, so that a word there marks a row that is not data.</summary>
    public bool StartsWithKey => startsWithStamps || numberColumns is [0, ..];

    /// <summary>Whether a cell is a date or a time of day, in any of the usual spellings.</summary>
    public static bool IsStamp(string cell) => Stamp().IsMatch(cell) && !NumberText.IsNumber(cell);

    /// <summary>Whether a row is one of data, although all its values may be missing.</summary>
    public bool IsData(SampleRow row)
    {
        if (numberColumns.Length == 0 || row.Cells.Length <= numberColumns[^1])
        {
            return false;
        }

        if (startsWithStamps && IsStamp(row.Cells[0]))
        {
            return true;
        }

        string[] cells = OverNumbers(row);
        return !StartsWithWord(row) && cells.Length > 0 && !cells.Any(SampleRow.IsWord);
    }

    /// <summary>Whether a row has a word where the data has its number or time.</summary>
    public bool StartsWithWord(SampleRow row) => StartsWithKey && SampleRow.IsWord(row.Cells[0]);

    public bool HasValue(SampleRow row) => OverNumbers(row).Any(cell => NumberText.IsNumber(cell));

    /// <summary>Whether a row between the header and the data gives units or the like.</summary>
    public bool IsDescribedBy(SampleRow row)
    {
        if (HasValue(row))
        {
            return false;
        }

        if (row.IsUnits || (startsWithStamps && StartsWithWord(row)))
        {
            return true;
        }

        // Markers of a failed value repeat, and units seldom all do.
        string[] words = [.. OverNumbers(row).Where(SampleRow.IsWord)];
        return 2 * words.Length > numberColumns.Length && words.Distinct().Count() > 1;
    }

    private static IEnumerable<SampleRow> WithoutSummaries(IEnumerable<SampleRow> rows) =>
        rows.Where(row => !SummaryLabel.Begins(row.Cells[0]));

    // Metadata has numbers too, but lines of words break it into short runs.
    private static SampleRow[] LongestRunWithNumbers(IEnumerable<SampleRow> rows)
    {
        List<SampleRow> run = [];
        List<SampleRow> longest = run;
        foreach (SampleRow row in rows)
        {
            if (!row.HasNumber)
            {
                run = [];
                continue;
            }

            run.Add(row);
            longest = run.Count >= longest.Count ? run : longest;
        }

        return [.. longest];
    }

    private static bool Mostly(SampleRow[] rows, int column, Func<string, bool> fits)
    {
        string[] cells = [.. rows.Select(row => row.At(column)).Where(cell => !NumberText.StandsForNoValue(cell))];
        return 2 * cells.Count(fits) > cells.Length;
    }

    [GeneratedRegex($@"^\[?(?:{InDigits}|{DayFirst}|{MonthFirst})")]
    private static partial Regex Stamp();

    /// <summary>The cells that are not empty, of those in the columns of numbers.</summary>
    private string[] OverNumbers(SampleRow row) => [.. numberColumns.Select(row.At).Where(cell => cell != "")];
}
