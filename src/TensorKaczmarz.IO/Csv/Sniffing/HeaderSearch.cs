namespace TensorKaczmarz.IO;

/// <summary>Tells the row of column names from titles, metadata, units and data.</summary>
internal static class HeaderSearch
{
    /// <summary>The header, or null if the table has none.</summary>
    /// <param name="sample">The first rows, of which there is at least one.</param>
    /// <param name="headerLine">The line that the caller has named, if any.</param>
    /// <param name="wanted">Names that the header is expected to hold.</param>
    public static SampleRow? Find(CsvSample sample, int? headerLine, IReadOnlyList<string> wanted) =>
        headerLine switch
        {
            null => sample.FindRowNaming(wanted) ?? FindByShape(sample),
            0 => null,
            int line => RowAt(sample, line),
        };

    private static SampleRow RowAt(CsvSample sample, int line)
    {
        SampleRow? header = sample.RowsThenComments.FirstOrDefault(row => row.Line == line);
        if (header is null)
        {
            throw new InvalidDataException($"Line {line} was given as the header, but it is empty or past the end.");
        }

        return header;
    }

    private static SampleRow? FindByShape(CsvSample sample)
    {
        List<SampleRow> rows = sample.Rows;
        int width = sample.LaterRows.Max(row => row.FilledCount);
        int tableStart = Math.Max(0, rows.FindIndex(row => BelongsToTable(row, width)));
        if (rows[tableStart].IsPandasRange())
        {
            return rows[tableStart];
        }

        int dataStart = rows.FindIndex(tableStart, row => row.HasNumber);
        if (dataStart == tableStart)
        {
            return FindAwayFromStart(sample, rows[tableStart], width);
        }

        if (dataStart < 0)
        {
            return rows[tableStart];
        }

        return FullestNames(rows[tableStart..dataStart]);
    }

    // Titles and metadata fill fewer cells than the table does. The header may leave one name out, for an index column.
    private static bool BelongsToTable(SampleRow row, int width)
    {
        if (row.FilledCount < width - 1)
        {
            return false;
        }

        return row.NonEmptyCount > 1 || row.FilledCount == width || row.Typed[0] == "";
    }

    // When numbers come first, the names may be in a comment above them, or below metadata that is as wide as the table.
    private static SampleRow? FindAwayFromStart(CsvSample sample, SampleRow firstRow, int width)
    {
        bool NamesEveryColumn(SampleRow row) => row.FilledCount == width && !row.HasNumber;

        SampleRow? comment = sample.Comments.FindLast(row => row.Line < firstRow.Line && NamesEveryColumn(row));
        if (comment is not null)
        {
            return comment;
        }

        IEnumerable<SampleRow> earlierRows = sample.Rows.Take(sample.Rows.Count / 2);
        return earlierRows.Skip(1).FirstOrDefault(NamesEveryColumn);
    }

    // Of the rows of words above the data, the widest holds the names, and the lowest if several are as wide.
    private static SampleRow FullestNames(List<SampleRow> rows)
    {
        SampleRow fullest = rows[0];
        foreach (SampleRow row in rows.Skip(1))
        {
            if (!row.IsKnownUnits && row.FilledCount >= fullest.FilledCount)
            {
                fullest = row;
            }
        }

        return fullest;
    }
}
