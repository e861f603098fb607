namespace TensorKaczmarz.IO;

/// <summary>
/// Picks the data rows out of the lines below a pipe's header. Unlike <see cref="CsvBody"/> it holds none back,
/// so each line is judged by those above it alone.
/// </summary>
internal sealed class PipeBody
{
    private const int MostLabels = 32;

    private readonly CsvRecords records;
    private readonly PipeHeader header;
    private readonly BodyShape shape;
    private readonly List<SampleRow> descriptions = [];
    private readonly HashSet<string> labelsOfData = new(StringComparer.OrdinalIgnoreCase);
    private CsvLayout layout;
    private CsvLineKinds kinds;
    private bool hasData;
    private int? firstTrailingGap;
    private InvalidDataException? faultIfDataFollows;

    /// <param name="records">The lines below the header.</param>
    /// <param name="header">The header.</param>
    /// <param name="numberColumns">The columns that are read as numbers.</param>
    /// <param name="groupColumn">The column that marks the groups, if any.</param>
    public PipeBody(CsvRecords records, PipeHeader header, int[] numberColumns, int? groupColumn)
    {
        this.records = records;
        this.header = header;
        layout = header.Layout with { GroupColumn = groupColumn };
        shape = new BodyShape(layout.Names.Length, numberColumns);
        kinds = new CsvLineKinds(records, layout);
    }

    /// <summary>Counts the titles and the units, if there are any.</summary>
    public string? NoteOnSkipped => TableTop.NoteOnSkipped(header.SkippedLines, header.Names, descriptions, layout.Separator);

    /// <summary>Tells of the rows that a file would have left out as padding, if it ended here.</summary>
    public string? NoteOnPadding =>
        firstTrailingGap is int line ? $"read the empty rows from line {line} on as missing values. They may be padding." : null;

    /// <summary>Moves the records to the next row of data.</summary>
    public bool MoveNext()
    {
        while (records.MoveNext())
        {
            records.RequireBalancedQuotes();
            if (hasData ? IsRow(kinds.OfCurrent()) : IsFirstRow())
            {
                return true;
            }
        }

        return false;
    }

    private bool IsFirstRow()
    {
        LineKind kind = kinds.OfCurrent();
        if (kind is LineKind.Blank or LineKind.Gap or LineKind.Comment or LineKind.Repeat)
        {
            return IsRow(kind);
        }

        string[] typed = [.. Enumerable.Range(0, records.Count).Select(column => records.Typed(column).ToString())];
        var row = new SampleRow(records.Line, records.Line, typed);
        if (DescribesColumns(row))
        {
            descriptions.Add(row);
            return false;
        }

        SettleLayout(row);
        hasData = IsRow(kinds.OfCurrent());
        return hasData;
    }

    // A row with a number or a time in any column is data whose values failed, unless it is plainly one of units.
    private bool DescribesColumns(SampleRow row)
    {
        bool mayBeData = !row.IsUnits && (row.HasNumber || row.Cells.Any(BodyShape.IsStamp));
        if (header.Names is null || mayBeData || descriptions.Count >= FirstLines.LinesAfterHeader)
        {
            return false;
        }

        return shape.IsDescribedBy(row) || (descriptions.Count > 0 && !shape.IsData(row));
    }

    /// <summary>The first row stands in for a file's sample.</summary>
    private void SettleLayout(SampleRow first)
    {
        bool[] isWanted = header.Layout.HoldsNumbers;
        bool[] holdsNumbers = [.. isWanted.Select((wanted, column) => wanted || NumberText.IsNumber(first.At(column)))];
        layout = layout with
        {
            Preamble = new CsvPreamble(header.Names, [.. header.Above, .. descriptions], layout.Preamble.IsLabView),
            HoldsNumbers = holdsNumbers,
            StartsWithKey = holdsNumbers[0] || BodyShape.IsStamp(first.Cells[0]),
        };
        kinds = new CsvLineKinds(records, layout);
    }

    /// <summary>Whether the current record is handed out. If not, it is counted.</summary>
    private bool IsRow(LineKind kind)
    {
        switch (kind)
        {
            case LineKind.Blank:
                return false;
            case LineKind.Gap:
                return IsRowOfGaps();
            case LineKind.Comment:
                layout.Notes.Comments.Add(records.Line);
                return false;
            case LineKind.Repeat:
                layout.Notes.Repeats.Add(records.Line);
                faultIfDataFollows = null;
                return false;
            case LineKind.Summary:
                layout.Notes.Summaries.Add(records.Line, kinds.Label);
                faultIfDataFollows = null;
                return false;
            case LineKind.Remark when !kinds.LabelMayNameGroup:
                layout.Notes.Footers.Add(records.Line, kinds.Label);
                faultIfDataFollows ??= TextAmongData();
                return false;
            case LineKind.Labelled:
                RequireWholeRow();
                RequireLabelOfData();
                return true;
            default:
                RequireWholeRow();
                return true;
        }
    }

    private bool IsRowOfGaps()
    {
        // Below a footer, bare separators can only be padding.
        if (faultIfDataFollows is not null)
        {
            return false;
        }

        firstTrailingGap ??= records.Line;
        return true;
    }

    private void RequireWholeRow()
    {
        if (faultIfDataFollows is not null)
        {
            throw faultIfDataFollows;
        }

        if (!kinds.FitsHeader)
        {
            throw kinds.WrongCellCount();
        }

        firstTrailingGap = null;
    }

    private void RequireLabelOfData()
    {
        if (!SummaryLabel.IsPlain(kinds.Label) || labelsOfData.GetAlternateLookup<ReadOnlySpan<char>>().Contains(kinds.Label))
        {
            return;
        }

        string label = TextDecoding.Excerpt(kinds.Label);
        bool hasKey = layout.StartsWithKey && !records.Cell(0).IsEmpty;
        if (hasData && !hasKey && !kinds.LabelMayNameGroup)
        {
            throw new InvalidDataException(
                $"Line {records.Line} is labelled '{label}', and only later lines would tell a summary from data. "
                    + "Remove it, or read the table from a file."
            );
        }

        if (labelsOfData.Count < MostLabels)
        {
            labelsOfData.Add(kinds.Label.ToString());
            layout.Notes.OnLayout.Add($"took '{label}' on line {records.Line} for data, and not for a summary.");
        }
    }

    private InvalidDataException TextAmongData()
    {
        // Above the first row it may be the true header, under a title that has the wanted names too.
        string fix = hasData
            ? "Start it with # or remove it"
            : "If the header was misjudged, give its line with --header-line (CsvOptions.HeaderLine)";
        string text = TextDecoding.Excerpt(records.Text);
        return new InvalidDataException($"Line {records.Line} is text among the data: '{text}'. {fix}.");
    }
}
