namespace TensorKaczmarz.IO;

/// <summary>Divides a sample whose header is settled into the rows above it, the units below it, and the data.</summary>
internal sealed class TableTop
{
    private const string HeaderOption = "--header-line (CsvOptions.HeaderLine)";

    public TableTop(CsvSample sample, BodyShape body, SampleRow? header)
    {
        Header = header;
        if (header is null)
        {
            Above = [.. sample.Rows.SkipLast(1).TakeWhile(row => !row.HasNumber && row.Cells.Length < body.Width)];
            Data = sample.Rows[Above.Count..];
            LinesBeforeData = Data[0].Line - 1;
            return;
        }

        List<SampleRow> below = sample.Rows.FindAll(row => row.Line > header.Line);
        int descriptions = CountDescriptions(below, body);
        Above = sample.Rows.FindAll(row => row.Line < header.Line);
        Descriptions = below[..descriptions];
        Data = below[descriptions..];
        LinesBeforeData = Descriptions.LastOrDefault(header).EndLine;
    }

    public SampleRow? Header { get; }

    /// <summary>Titles and metadata.</summary>
    public List<SampleRow> Above { get; }

    /// <summary>The rows between the header and the data: units, and whatever else is said of each column.</summary>
    public List<SampleRow> Descriptions { get; } = [];

    public List<SampleRow> Data { get; }

    public int LinesBeforeData { get; }

    /// <summary>Says what was guessed of the header, unless it is an ordinary row of words.</summary>
    public string? NoteOnHeader()
    {
        if (Header is null)
        {
            return $"found no header, so line {Data[0].Line} is data and the columns are Column1 and so on. "
                + $"If it holds the names, give {HeaderOption}.";
        }

        if (Header.HasNumber && Descriptions.Count == 0)
        {
            return $"took the numbers on line {Header.Line} for the columns' names. If they are data, give 0 for {HeaderOption}.";
        }

        return null;
    }

    /// <summary>Counts what was skipped above the data, if anything was.</summary>
    public string? NoteOnSkipped(CsvSample sample)
    {
        int above = Above.Count + sample.Comments.Count(row => row.Line <= LinesBeforeData && row.Line != Header?.Line);
        return NoteOnSkipped(above, Header, Descriptions, sample.Separator);
    }

    /// <summary>Counts so many lines above a header and the rows of units below it, if there are any.</summary>
    public static string? NoteOnSkipped(int above, SampleRow? header, List<SampleRow> descriptions, char separator)
    {
        List<string> parts = [];
        if (above > 0)
        {
            parts.Add($"{Phrases.Count(above, "line")} of titles or metadata");
        }

        if (descriptions is [SampleRow first, ..])
        {
            string text = TextDecoding.Excerpt(string.Join(separator, first.Cells[..first.FilledCount]));
            parts.Add($"{Phrases.Count(descriptions.Count, "line")} of units ('{text}')");
        }

        string names = header is null ? "" : $" The names are on line {header.Line}.";
        return parts.Count == 0 ? null : $"skipped {string.Join(" and ", parts)}.{names}";
    }

    // Once units have been given, any further row of words above the data is of their kind.
    private static int CountDescriptions(List<SampleRow> below, BodyShape body)
    {
        int dataStart = below.FindIndex(body.IsData);
        int count = 0;
        for (int i = 0; i < dataStart; i++)
        {
            bool continuesThem = count > 0 && count == i && !body.HasValue(below[i]);
            if (continuesThem || body.IsDescribedBy(below[i]))
            {
                count = i + 1;
            }
        }

        return count;
    }
}
