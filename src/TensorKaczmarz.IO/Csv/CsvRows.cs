namespace TensorKaczmarz.IO;

/// <summary>Streams the data rows of a table whose layout is known.</summary>
internal sealed class CsvRows : IDisposable
{
    private readonly string path;
    private readonly CsvLayout layout;
    private readonly FileStream file;
    private readonly StreamReader text;
    private readonly CsvRecords records;
    private readonly char?[] marks;
    private int gapsAhead;
    private bool recordWaiting;

    public CsvRows(string path, CsvLayout layout)
    {
        (this.path, this.layout, file, marks) = (path, layout, InputFile.OpenRaw(path), [.. layout.Marks]);
        text = TextDecoding.Reader(InputFile.Decompressed(file), layout.Encoding);
        try
        {
            for (int line = 0; line < layout.LinesBeforeData; line++)
            {
                text.ReadLine();
            }

            records = new CsvRecords(text, layout.Separator, layout.LinesBeforeData);
        }
        catch (InvalidDataException error)
        {
            text.Dispose();
            throw InputFile.Named(path, error);
        }
    }

    /// <summary>The share of the file that has been read.</summary>
    public double Progress => (double)file.Position / Math.Max(1, file.Length);

    public int Line => records.Line;

    /// <summary>A cell as typed. It is empty in a row of bare separators.</summary>
    public ReadOnlySpan<char> Typed(int column) => recordWaiting ? [] : records.Typed(column);

    public ReadOnlySpan<char> Cell(int column) => CsvRecords.Unquote(Typed(column));

    /// <summary>
    /// Blank lines and comments are passed over. A row of bare separators before a data row is a row of missing values,
    /// as pandas writes one; after the last it is padding, as Excel writes it.
    /// </summary>
    public bool MoveNext()
    {
        try
        {
            if (!recordWaiting && !FindFilledRecord())
            {
                return false;
            }

            recordWaiting = gapsAhead > 0;
            gapsAhead -= recordWaiting ? 1 : 0;
            return true;
        }
        catch (InvalidDataException error)
        {
            throw InputFile.Named(path, error);
        }
    }

    /// <summary>The cell as a number, or NaN if it is missing.</summary>
    public double Number(int column) =>
        TryNumber(column, out double value)
            ? value
            : throw Fault(
                column,
                CsvNumber.IsNumber(Cell(column))
                    ? $"does not use the decimal mark '{marks[column]}' of the rest of its column. Correct it, or give the mark with --decimal (CsvOptions.DecimalMark)"
                    : "is not a number. If the names or units are misplaced, give the line of the names with --header-line (CsvOptions.HeaderLine)"
            );

    /// <summary>False for text. Throws for a number that could be read in two ways.</summary>
    public bool TryNumber(int column, out double value)
    {
        ReadOnlySpan<char> cell = Cell(column);
        if ((marks[column] ??= cell.ContainsAny('.', ',') ? CsvNumber.MarkOf(cell) : null) is char mark)
        {
            return CsvNumber.TryParse(cell, mark, out value);
        }

        // Only "1,234" and "1.234" are left to differ. Other columns can vouch for a decimal mark. They vouch for a thousands
        // separator only in a comma-separated file, since elsewhere a date or a logger's clock may have a mark of its own.
        bool ambiguous = cell.Contains(',')
            ? layout.UsualMark is null || (layout.UsualMark == '.' && layout.Separator != ',')
            : cell.Contains('.')
                && (layout.UsualMark == ',' || (layout.UsualMark is null && layout.Separator == ';' && layout.Names.Length > 1));
        return ambiguous && CsvNumber.IsNumber(cell)
            ? throw Fault(
                column,
                "may have a decimal mark or a thousands separator. Give the decimal mark with --decimal (CsvOptions.DecimalMark)"
            )
            : CsvNumber.TryParse(cell, layout.UsualMark ?? '.', out value);
    }

    public InvalidDataException Fault(int column, string fault)
    {
        ReadOnlySpan<char> cell = Cell(column);
        return new($"{path}: line {Line}, column '{layout.Names[column]}': '{cell[..Math.Min(cell.Length, 40)]}' {fault}.");
    }

    public void Dispose()
    {
        records.Dispose();
        text.Dispose();
    }

    private bool FindFilledRecord()
    {
        int width = layout.Names.Length;
        while (records.MoveNext())
        {
            records.RequireBalancedQuotes();
            int filled = records.FilledCount;
            if (filled == 0)
            {
                gapsAhead += width == 1 || (records.Count > 1 && !records.Text.IsWhiteSpace()) || records.Count >= width ? 1 : 0;
            }
            else if (records.Text is not "\u001A" && !IsComment(filled))
            {
                return filled <= width && records.Count >= layout.LeastCells
                    ? true
                    : throw new InvalidDataException(
                        $"Line {Line} has {(filled > width ? filled : records.Count)} cells, but the header has {width}. Remove it if it is a footer or was cut off. "
                            + "If the separator or the header was misjudged, give --separator or --header-line (CsvOptions.Separator, HeaderLine)."
                    );
            }
        }

        return false;
    }

    // A data row may start with "#DIV/0!", "#####" or "#12", so a line with all its cells is a comment only if it reads as one:
    // its sign stands before a number that was commented out, or before words with no numbers after them.
    private bool IsComment(int filled)
    {
        if (!records.IsComment)
        {
            return false;
        }

        ReadOnlySpan<char> first = records.Cell(0);
        return records.Count < layout.LeastCells
            || filled > layout.Names.Length
            || (layout.StartsWithNumbers && CsvNumber.IsNumber(first.TrimStart("#%/ ")))
            || (
                (first.Contains(' ') || first is "#" or "%" or "//")
                && !Enumerable.Range(1, filled - 1).Any(i => CsvNumber.IsNumber(records.Cell(i)))
            );
    }
}
