namespace TensorKaczmarz.IO;

/// <summary>A file's first lines as one separator splits them, and how much like a table they then look.</summary>
internal sealed class CsvSample
{
    private const double LeastShareOfRegularRows = 0.8;

    public CsvSample(string[] lines, char separator)
    {
        Separator = separator;
        int start = 0;
        while (start < lines.Length)
        {
            int end = EndOfRecord(lines, start);
            AddRecord(lines, start, end);
            start = end;
        }
    }

    public char Separator { get; }

    /// <summary>The records that are neither empty nor comments.</summary>
    public List<SampleRow> Rows { get; } = [];

    /// <summary>The comments without their signs, since one of them may be the header.</summary>
    public List<SampleRow> Comments { get; } = [];

    /// <summary>The later half of the rows, which is past any title.</summary>
    public IEnumerable<SampleRow> LaterRows => Rows.Skip(Rows.Count / 2);

    public IEnumerable<SampleRow> RowsThenComments => Rows.Concat(Comments);

    /// <summary>The count that occurs most often, or 0 if there are none.</summary>
    public static int Commonest(IEnumerable<int> counts)
    {
        KeyValuePair<int, int>[] tallies = [.. counts.CountBy(count => count)];
        return tallies.Length == 0 ? 0 : tallies.MaxBy(tally => tally.Value).Key;
    }

    /// <summary>Whether most rows split into about the same number of cells, and there are numbers among them.</summary>
    public bool IsRegular()
    {
        int usualCount = Commonest(LaterRows.Select(row => row.Typed.Length));
        if (usualCount <= 1)
        {
            return false;
        }

        bool Fits(SampleRow row) => row.Typed.Length > 1 && Math.Abs(row.Typed.Length - usualCount) <= 1;

        // A title may be followed by few rows, so agreement is judged from the first row that fits.
        SampleRow[] body = [.. Rows.SkipWhile(row => !Fits(row))];
        bool mostFit = body.Count(Fits) >= LeastShareOfRegularRows * body.Length;
        return mostFit && body.Any(row => row.HasNumber);
    }

    public bool SplitsEveryRow() => Rows.Count > 0 && Rows.All(row => row.Typed.Length > 1);

    /// <summary>One column of "1,5" or "1 500" looks like two columns under a title.</summary>
    public bool SplitsSingleColumn()
    {
        bool occursInNumbers = Separator is ',' or ' ';
        bool startsWithOneName = Rows[0].Typed.Length == 1 && !Rows[0].HasNumber;
        return occursInNumbers && startsWithOneName && Rows.Skip(1).All(IsOneNumber);
    }

    /// <summary>The first row, or else the first comment, that holds all these names.</summary>
    public SampleRow? FindRowNaming(IReadOnlyList<string> names)
    {
        if (names.Count == 0)
        {
            return null;
        }

        return RowsThenComments.FirstOrDefault(row => names.All(row.HasName));
    }

    private bool IsOneNumber(SampleRow row) => NumberText.TryParse(string.Join(Separator, row.Typed), ',', out _);

    // A quoted cell may span lines. A quote that never closes, as in a title, is left to its own line.
    private int EndOfRecord(string[] lines, int start)
    {
        if (!LeavesQuotedCellOpen(lines[start]))
        {
            return start + 1;
        }

        int closing = Array.FindIndex(lines, start + 1, line => CsvRecords.HasUnpairedQuote(line));
        return closing < 0 ? start + 1 : closing + 1;
    }

    private bool LeavesQuotedCellOpen(string line)
    {
        if (!CsvRecords.HasUnpairedQuote(line))
        {
            return false;
        }

        return line.StartsWith('"') || line.Contains($"{Separator}\"", StringComparison.Ordinal);
    }

    private void AddRecord(string[] lines, int start, int end)
    {
        string text = string.Join('\n', lines[start..end]);
        using var records = new CsvRecords(new StringReader(text), Separator);
        if (!records.MoveNext() || records.FilledCount == 0)
        {
            return;
        }

        var typed = new string[records.Count];
        for (int i = 0; i < typed.Length; i++)
        {
            typed[i] = records.Typed(i).ToString();
        }

        if (records.IsComment)
        {
            Comments.Add(new SampleRow(start + 1, end, WithoutCommentSign(typed)));
        }
        else
        {
            Rows.Add(new SampleRow(start + 1, end, typed));
        }
    }

    private string[] WithoutCommentSign(string[] typed)
    {
        string first = typed[0].TrimStart().TrimStart('#', '%', '/').TrimStart();
        if (first != "")
        {
            return [first, .. typed[1..]];
        }

        // Between spaces a lone sign is no cell. Before another separator it stands over the first column.
        return Separator == ' ' ? typed[1..] : typed;
    }
}
