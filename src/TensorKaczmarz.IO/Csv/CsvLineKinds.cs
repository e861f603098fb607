namespace TensorKaczmarz.IO;

internal enum LineKind
{
    Data,
    Blank,

    /// <summary>Bare separators: a row of missing values if data follows, and otherwise padding.</summary>
    Gap,
    Comment,

    /// <summary>The header or the metadata again, at the start of a segment.</summary>
    Repeat,

    /// <summary>A label such as "Total" where the data has its number or time.</summary>
    Summary,

    /// <summary>Such a label in a column of text, where it may be data.</summary>
    Labelled,

    /// <summary>Words alone, which are a footer if no data follows.</summary>
    Remark,
}

/// <summary>Says what each line below the header is.</summary>
internal sealed class CsvLineKinds(CsvRecords records, CsvLayout layout)
{
    private readonly int width = layout.Names.Length;
    private readonly int leastCells = layout.LeastCells;
    private readonly bool hasNumbers = layout.HoldsNumbers.Contains(true);
    private readonly int[] textColumns = [.. Enumerable.Range(0, layout.Names.Length).Where(i => !layout.HoldsNumbers[i])];

    // Labels stand after an unnamed index, as pandas writes it.
    private readonly bool hasIndex = layout.Names is ["", _, ..];
    private bool inSpecialBlock;
    private string? doubtedGroup;

    public bool FitsHeader => records.FilledCount <= width && records.Count >= leastCells;

    /// <summary>The cell of the current record in which a label would stand.</summary>
    public ReadOnlySpan<char> Label => records.Cell(LabelColumn);

    /// <summary>Whether the current record is a whole row, whose label stands where the groups are named.</summary>
    public bool LabelMayNameGroup => layout.GroupColumn is int group && FitsHeader && LabelColumn == group;

    private int LabelColumn => LabelAmongText() ?? FirstFilledCell();

    public LineKind OfCurrent()
    {
        LineKind kind = ByItself();
        if (kind is not (LineKind.Summary or LineKind.Labelled or LineKind.Remark) || !LabelMayNameGroup)
        {
            return kind;
        }

        // A total takes one row and a recording takes many, so only a group's first row is in doubt.
        if (doubtedGroup is not null && Label.SequenceEqual(doubtedGroup))
        {
            return LineKind.Data;
        }

        doubtedGroup = Label.ToString();
        return kind == LineKind.Summary ? LineKind.Labelled : kind;
    }

    public InvalidDataException WrongCellCount()
    {
        int found = records.FilledCount > width ? records.FilledCount : records.Count;
        return new InvalidDataException(
            $"Line {records.Line} has {found} cells, but the header has {width}. Remove it if it is a footer or was cut off. "
                + "If the separator or the header was misjudged, "
                + "give --separator or --header-line (CsvOptions.Separator, HeaderLine)."
        );
    }

    private LineKind ByItself()
    {
        if (records.FilledCount == 0)
        {
            return IsGap() ? LineKind.Gap : LineKind.Blank;
        }

        ReadOnlySpan<char> first = records.Cell(0);
        bool startsLikeNumber = first is [(>= '0' and <= '9') or '-' or '+', ..];
        if (startsLikeNumber && !hasIndex && !inSpecialBlock)
        {
            return hasNumbers && LabelAmongText() is not null ? LineKind.Labelled : LineKind.Data;
        }

        if (records.Text is TextDecoding.DosEndOfFile)
        {
            return LineKind.Blank;
        }

        if (IsComment())
        {
            return LineKind.Comment;
        }

        return hasNumbers ? OfLineAmongNumbers(first) : LineKind.Data;
    }

    /// <summary>A column of text, wherever it lies, whose cell is plainly a label such as "Total".</summary>
    private int? LabelAmongText()
    {
        foreach (int column in textColumns)
        {
            if (column < records.Count && SummaryLabel.Is(records.Cell(column)) && SummaryLabel.IsPlain(records.Cell(column)))
            {
                return column;
            }
        }

        return null;
    }

    private int FirstFilledCell()
    {
        int column = hasIndex && NumberText.IsNumber(records.Cell(0)) ? 1 : 0;
        while (column < records.Count && records.Cell(column).IsEmpty)
        {
            column++;
        }

        return column;
    }

    private LineKind OfLineAmongNumbers(ReadOnlySpan<char> first)
    {
        if (IsRepeat(first))
        {
            return LineKind.Repeat;
        }

        if (layout.StartsWithKey && SummaryLabel.Begins(first) && !NumberText.StandsForNoValue(first))
        {
            return LineKind.Summary;
        }

        if (SummaryLabel.Is(Label))
        {
            return LineKind.Labelled;
        }

        bool standsAlone = records.FilledCount == 1 || !FitsHeader;
        return layout.StartsWithKey && standsAlone && SampleRow.IsWord(first.ToString()) ? LineKind.Remark : LineKind.Data;
    }

    private bool IsRepeat(ReadOnlySpan<char> first)
    {
        CsvPreamble preamble = layout.Preamble;
        if (preamble.IsLabView && (inSpecialBlock || first is "***Start_Special***"))
        {
            inSpecialBlock = first is not "***End_Special***";
            return true;
        }

        if (preamble.Has(records) || (layout.StartsWithKey && preamble.HasTag(first)))
        {
            return true;
        }

        bool startsLikeHeader = !first.IsEmpty && first.SequenceEqual(layout.Names[0]);
        if (startsLikeHeader && (layout.StartsWithKey || preamble.IsLabView))
        {
            throw new InvalidDataException(
                $"Line {records.Line} starts a table with other columns: '{TextDecoding.Excerpt(records.Text)}'. "
                    + "Give each table a file of its own."
            );
        }

        return preamble.IsLabView && Dialect.IsLabViewTag(first);
    }

    /// <summary>Whether a record with nothing in it is a row of missing values, rather than a blank line.</summary>
    private bool IsGap()
    {
        bool hasEveryCell = width == 1 || records.Count >= width;
        bool showsSeparators = records.Count > 1 && !records.Text.IsWhiteSpace();
        return !layout.Preamble.IsLabView && (hasEveryCell || showsSeparators);
    }

    // A data row may start with "#DIV/0!", "#####" or "#12", so a line with all its cells is a comment only if it reads as one.
    private bool IsComment()
    {
        if (!records.IsComment)
        {
            return false;
        }

        if (!FitsHeader)
        {
            return true;
        }

        ReadOnlySpan<char> first = records.Cell(0);
        bool isCommentedOutNumber = layout.HoldsNumbers[0] && NumberText.IsNumber(first.TrimStart("#%/ "));
        if (isCommentedOutNumber)
        {
            return true;
        }

        bool readsAsWords = first.Contains(' ') || first is "#" or "%" or "//";
        return readsAsWords && !HasNumberAfterFirstCell();
    }

    private bool HasNumberAfterFirstCell() =>
        Enumerable.Range(1, records.FilledCount - 1).Any(i => NumberText.IsNumber(records.Cell(i)));
}
