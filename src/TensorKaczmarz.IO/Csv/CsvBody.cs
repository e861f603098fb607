namespace TensorKaczmarz.IO;

/// <summary>
/// Picks the data rows out of the lines below the header, and counts the others. Bare separators, labelled rows and remarks
/// mean one thing among the data and another at its end, so they wait until that is known.
/// </summary>
internal sealed class CsvBody(CsvRecords records, CsvLayout layout)
{
    private const int LongestFooter = 32;

    private readonly CsvLineKinds kinds = new(records, layout);
    private readonly List<HeldRow> held = [];
    private readonly HashSet<string> labelsOfData = new(StringComparer.OrdinalIgnoreCase);
    private long gaps;
    private bool hasData;

    /// <summary>A copy of each row that had to wait, and null for the row that the records stand on.</summary>
    public IEnumerable<HeldRow?> Rows()
    {
        while (records.MoveNext())
        {
            records.RequireBalancedQuotes();
            if (!IsRow(kinds.OfCurrent()))
            {
                continue;
            }

            if (held.Count > 0 || gaps > 0)
            {
                foreach (HeldRow row in Release(gaps))
                {
                    yield return row;
                }
            }

            if (!kinds.FitsHeader)
            {
                throw kinds.WrongCellCount();
            }

            hasData = true;
            yield return null;
        }

        DropFooter();
        foreach (HeldRow row in Release(gapsAfter: 0))
        {
            yield return row;
        }
    }

    /// <summary>Whether the current record is handed out now. If not, it is counted or held.</summary>
    private bool IsRow(LineKind kind)
    {
        switch (kind)
        {
            case LineKind.Blank:
                return false;
            case LineKind.Gap:
                gaps++;
                return false;
            case LineKind.Comment:
                layout.Notes.Comments.Add(records.Line);
                return false;
            case LineKind.Repeat:
                DropFooter();
                layout.Notes.Repeats.Add(records.Line);
                gaps = 0;
                return false;
            case LineKind.Summary:
                DropFooter();
                layout.Notes.Summaries.Add(records.Line, kinds.Label);
                gaps = 0;
                return false;
            case LineKind.Labelled or LineKind.Remark when held.Count < LongestFooter:
                Hold(kind);
                return false;
            default:
                return true;
        }
    }

    private void Hold(LineKind kind)
    {
        string[] typed = [.. Enumerable.Range(0, records.FilledCount).Select(i => records.Typed(i).ToString())];
        InvalidDataException? fault = kinds.FitsHeader ? null : kinds.WrongCellCount();
        held.Add(new HeldRow(records.Line, typed, kind, kinds.Label.ToString(), gaps, fault));
        gaps = 0;
    }

    private IEnumerable<HeldRow> Release(long gapsAfter)
    {
        var gap = new HeldRow(records.Line, [], LineKind.Gap);
        foreach (HeldRow row in held)
        {
            if (row.Fault is not null)
            {
                throw row.Fault;
            }

            for (long i = 0; i < row.GapsBefore; i++)
            {
                yield return gap;
            }

            if (labelsOfData.Count < LongestFooter)
            {
                labelsOfData.Add(row.Label);
            }

            yield return row;
        }

        for (long i = 0; i < gapsAfter; i++)
        {
            yield return gap;
        }

        held.Clear();
        gaps = 0;
    }

    // A label that occurs twice is a category, and a lone "Max" may be a person.
    private void DropFooter()
    {
        bool isPlain = held.Exists(row => row.Kind == LineKind.Remark || SummaryLabel.IsPlain(row.Label));
        bool recurs = held.Exists(row => labelsOfData.Contains(row.Label));
        bool isRepeated = held.Where(row => row.Kind == LineKind.Labelled)
            .CountBy(row => row.Label, StringComparer.OrdinalIgnoreCase)
            .Any(label => label.Value > 1);
        if (!hasData || !isPlain || recurs || isRepeated)
        {
            return;
        }

        foreach (HeldRow row in held)
        {
            LineTally tally = row.Kind == LineKind.Remark ? layout.Notes.Footers : layout.Notes.Summaries;
            tally.Add(row.Line, row.Label);
        }

        held.Clear();
    }

    /// <summary>A row that the records have moved past.</summary>
    /// <param name="Line">The line on which it starts.</param>
    /// <param name="Typed">Its cells up to the last that is filled.</param>
    /// <param name="Kind">Why it had to wait.</param>
    /// <param name="Label">The words that it starts with.</param>
    /// <param name="GapsBefore">The rows of bare separators just above it.</param>
    /// <param name="Fault">What is wrong with it, should it prove to be data.</param>
    internal sealed record HeldRow(
        int Line,
        string[] Typed,
        LineKind Kind,
        string Label = "",
        long GapsBefore = 0,
        InvalidDataException? Fault = null
    );
}
