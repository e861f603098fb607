namespace TensorKaczmarz.IO;

/// <summary>The lines above a table's data. A logger writes them again for each segment, and so does joining two files.</summary>
internal sealed class CsvPreamble
{
    private readonly HashSet<string> lines;
    private readonly HashSet<string> starts;
    private readonly HashSet<string> tags;

    /// <param name="header">The names, or null if there are none.</param>
    /// <param name="others">The titles, the metadata and the units.</param>
    /// <param name="isLabView">Whether the file is a LabVIEW measurement.</param>
    public CsvPreamble(SampleRow? header, IReadOnlyList<SampleRow> others, bool isLabView)
    {
        IsLabView = isLabView;
        IEnumerable<SampleRow> all = header is null ? others : others.Append(header);
        lines = [.. all.Select(row => string.Join('\n', row.Cells[..row.FilledCount]))];
        starts = [.. all.Select(row => row.Cells[0])];
        tags = [.. others.Select(row => row.Cells[0]).Where(SampleRow.IsWord)];
    }

    public bool IsLabView { get; }

    /// <summary>Whether a record is one of these lines, cell for cell.</summary>
    public bool Has(CsvRecords record)
    {
        if (!starts.GetAlternateLookup<ReadOnlySpan<char>>().Contains(CsvLayout.WithoutSingleQuotes(record.Cell(0))))
        {
            return false;
        }

        string[] cells = new string[record.FilledCount];
        for (int i = 0; i < cells.Length; i++)
        {
            cells[i] = CsvLayout.WithoutSingleQuotes(record.Cell(i)).ToString();
        }

        return lines.Contains(string.Join('\n', cells));
    }

    /// <summary>Whether a line of metadata starts with this word. Its value may differ from segment to segment.</summary>
    public bool HasTag(ReadOnlySpan<char> first) => tags.GetAlternateLookup<ReadOnlySpan<char>>().Contains(first);
}
