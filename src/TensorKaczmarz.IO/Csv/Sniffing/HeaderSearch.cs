namespace TensorKaczmarz.IO;

/// <summary>Tells the row of column names from titles, metadata, units and data.</summary>
/// <param name="sample">The first rows, of which there is at least one.</param>
/// <param name="body">What the data looks like.</param>
internal sealed class HeaderSearch(CsvSample sample, BodyShape body)
{
    private readonly List<SampleRow> rows = sample.Rows;

    /// <summary>The header, or null if the table has none.</summary>
    /// <param name="headerLine">The line that the caller or the file's format has named, if any.</param>
    /// <param name="wanted">Names that the header is expected to hold.</param>
    public SampleRow? Find(int? headerLine, IReadOnlyList<string> wanted) =>
        headerLine switch
        {
            null => FindNaming(wanted),
            0 => null,
            int line => RowAt(line),
        };

    private SampleRow RowAt(int line)
    {
        SampleRow? header = sample.RowsThenComments.FirstOrDefault(row => row.Line == line);
        if (header is null)
        {
            throw new InvalidDataException($"Line {line} was given as the header, but it is empty or past the end.");
        }

        return header;
    }

    // Metadata names channels too, as in "Source,CH1", so the row that looks like the header has the first claim.
    private SampleRow? FindNaming(IReadOnlyList<string> wanted)
    {
        SampleRow? byShape = FindByShape();
        if (byShape is not null && wanted.All(byShape.HasName))
        {
            return byShape;
        }

        bool wantsPlaces = wanted.All(name => name.StartsWith("Column", StringComparison.OrdinalIgnoreCase));
        if (wanted.Count > 0 && wantsPlaces && byShape == rows[0] && byShape.HasNumber)
        {
            return null;
        }

        return sample.FindRowNaming(wanted) ?? byShape;
    }

    private SampleRow? FindByShape()
    {
        int tableStart = Math.Max(0, rows.FindIndex(BelongsToTable));
        if (IsPandasHeader(tableStart))
        {
            return rows[tableStart];
        }

        int dataStart = rows.FindIndex(tableStart, body.IsData);
        if (dataStart < 0)
        {
            return rows[tableStart].HasNumber ? null : rows[tableStart];
        }

        return BestNames(tableStart, dataStart) ?? FindAwayFromStart(rows[dataStart]);
    }

    // Titles and metadata fill fewer cells than the table does. The header may leave one name out, for an index column.
    private bool BelongsToTable(SampleRow row)
    {
        if (row.FilledCount < body.Width - 1)
        {
            return false;
        }

        return row.NonEmptyCount > 1 || row.FilledCount == body.Width || row.Typed[0] == "";
    }

    // "0,1" is as likely a first sample, and taking it for names would lose it. So the rows below must tell against it.
    private bool IsPandasHeader(int index)
    {
        if (!rows[index].IsPandasRange())
        {
            return false;
        }

        List<SampleRow> below = rows[(index + 1)..];
        if (rows[index].Cells[0] == "")
        {
            return below.TrueForAll(row => row.Cells[0] != "");
        }

        if (below.Count > 0 && below[0].Cells.Any(cell => SampleRow.IsWord(cell) || BodyShape.IsStamp(cell)))
        {
            return true;
        }

        // pandas writes every float with a mark, but a program that writes "0" writes more bare digits, or counts up.
        bool hasBareDigits = below.Exists(row => row.Cells.Any(cell => long.TryParse(cell, out _)));
        return rows[index].Cells.Length > 2 && !hasBareDigits && !FirstColumnRises(below);
    }

    private static bool FirstColumnRises(List<SampleRow> below)
    {
        double last = 0;
        foreach (string cell in below.Select(row => row.Cells[0]))
        {
            if (!NumberText.TryParse(cell, NumberText.MarkOf(cell) ?? '.', out double number) || number <= last)
            {
                return false;
            }

            last = number;
        }

        return true;
    }

    // Of the rows above the data, the lowest that spans the table holds the names, unless it explains the row above it.
    private SampleRow? BestNames(int tableStart, int dataStart)
    {
        SampleRow? best = null;
        bool followsBest = false;
        for (int i = tableStart; i < dataStart; i++)
        {
            SampleRow row = rows[i];
            if (best is not null && followsBest && Explains(row, best))
            {
                continue;
            }

            bool isAsFull = best is null || row.FilledCount >= Math.Min(best.FilledCount, body.Width);
            bool mayBeNames = !row.HasNumber || rows[i + 1].IsUnits || (best is null && NumbersItsColumns(row));
            if (isAsFull && mayBeNames)
            {
                best = row;
                followsBest = true;
            }
            else if (row.HasNumber)
            {
                followsBest = false;
            }
        }

        return best;
    }

    // Units that are not known still differ from names: they repeat, leave columns out, or put "ms" under "Time".
    private bool Explains(SampleRow row, SampleRow names)
    {
        bool repeats = row.RepeatsAWord && !names.RepeatsAWord && names.FilledCount >= row.FilledCount;
        bool leavesOut = names.NonEmptyCount == body.Width && row.NonEmptyCount < body.Width;
        bool isTimed = names.Cells[0].Contains("time", StringComparison.OrdinalIgnoreCase) && row.StartsWithUnit;
        return row.IsUnits || repeats || leavesOut || isTimed;
    }

    private bool NumbersItsColumns(SampleRow row) => body.StartsWithWord(row) && row.RisesAfterFirstCell();

    // When data comes first, the names may be in a comment above it, or below metadata that passes for data.
    private SampleRow? FindAwayFromStart(SampleRow firstRow)
    {
        SampleRow? comment = sample.Comments.FindLast(row => row.Line < firstRow.Line && IsCommentOfNames(row));
        if (comment is not null)
        {
            return comment;
        }

        IEnumerable<SampleRow> earlierRows = rows.Take(rows.Count / 2).Where(row => row.Line > firstRow.Line);
        return earlierRows.FirstOrDefault(NamesEveryColumn);
    }

    // A logger that calls its first column "#" may name more columns than its first rows fill.
    private bool IsCommentOfNames(SampleRow row) =>
        !row.HasNumber && (row.FilledCount == body.Width || (row.At(0) == "#" && row.FilledCount > body.Width));

    private bool NamesEveryColumn(SampleRow row) =>
        row.FilledCount == body.Width && !row.RepeatsAWord && row.Cells.All(cell => cell == "" || SampleRow.IsWord(cell));
}
