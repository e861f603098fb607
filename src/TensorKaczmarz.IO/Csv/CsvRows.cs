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
    private readonly long lengthWhenOpened;

    // Rows of bare separators count only once a filled record follows them. That record waits while they are handed out.
    private int gapsAhead;
    private bool inGap;

    public CsvRows(string path, CsvLayout layout)
    {
        this.path = path;
        this.layout = layout;
        marks = [.. layout.Marks];
        file = InputFile.OpenRaw(path);
        lengthWhenOpened = file.Length;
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

    /// <summary>Whether another program, such as a logger, has changed the file's length since it was opened here.</summary>
    public bool FileHasChanged => file.Length != lengthWhenOpened;

    public int Line => records.Line;

    private int Width => layout.Names.Length;

    /// <summary>A cell as typed. It is empty in a row of bare separators.</summary>
    public ReadOnlySpan<char> Typed(int column) => inGap ? [] : records.Typed(column);

    public ReadOnlySpan<char> Cell(int column) => CsvRecords.Unquote(Typed(column));

    /// <summary>
    /// Blank lines and comments are passed over. A row of bare separators before a data row is a row of missing values,
    /// as pandas writes one; after the last it is padding, as Excel writes it.
    /// </summary>
    public bool MoveNext()
    {
        try
        {
            if (!inGap && !FindFilledRecord())
            {
                return false;
            }

            inGap = gapsAhead > 0;
            if (inGap)
            {
                gapsAhead--;
            }

            return true;
        }
        catch (InvalidDataException error)
        {
            throw InputFile.Named(path, error);
        }
    }

    /// <summary>The cell as a number, or NaN if it is missing.</summary>
    public double Number(int column)
    {
        if (!TryNumber(column, out double value))
        {
            throw NotANumber(column);
        }

        return value;
    }

    /// <summary>False for text. Throws for a number that could be read in two ways.</summary>
    public bool TryNumber(int column, out double value)
    {
        ReadOnlySpan<char> cell = Cell(column);
        if (marks[column] is null && cell.ContainsAny('.', ','))
        {
            marks[column] = NumberText.MarkOf(cell);
        }

        if (marks[column] is char mark)
        {
            return NumberText.TryParse(cell, mark, out value);
        }

        if (HasDoubtfulMark(cell) && NumberText.IsNumber(cell))
        {
            throw Fault(
                column,
                "may have a decimal mark or a thousands separator. Give the decimal mark with --decimal (CsvOptions.DecimalMark)"
            );
        }

        return NumberText.TryParse(cell, layout.UsualMark ?? '.', out value);
    }

    public InvalidDataException Fault(int column, string fault)
    {
        string cell = TextDecoding.Excerpt(Cell(column));
        return new InvalidDataException($"{path}: line {Line}, column '{layout.Names[column]}': '{cell}' {fault}.");
    }

    public void Dispose()
    {
        records.Dispose();
        text.Dispose();
    }

    // Only "1,234" and "1.234" are left to differ. Other columns can vouch for a decimal mark. They vouch for a thousands
    // separator only in a comma-separated file, since elsewhere a date or a logger's clock may have a mark of its own.
    private bool HasDoubtfulMark(ReadOnlySpan<char> cell)
    {
        if (cell.Contains(','))
        {
            return layout.UsualMark switch
            {
                ',' => false,
                '.' => layout.Separator != ',',
                _ => true,
            };
        }

        if (cell.Contains('.'))
        {
            return layout.UsualMark switch
            {
                '.' => false,
                ',' => true,
                _ => layout.Separator == ';' && Width > 1,
            };
        }

        return false;
    }

    private InvalidDataException NotANumber(int column)
    {
        if (NumberText.IsNumber(Cell(column)))
        {
            return Fault(
                column,
                $"does not use the decimal mark '{marks[column]}' of the rest of its column. "
                    + "Correct it, or give the mark with --decimal (CsvOptions.DecimalMark)"
            );
        }

        return Fault(
            column,
            "is not a number. If the names or units are misplaced, "
                + "give the line of the names with --header-line (CsvOptions.HeaderLine)"
        );
    }

    private bool FindFilledRecord()
    {
        while (records.MoveNext())
        {
            records.RequireBalancedQuotes();
            int filled = records.FilledCount;
            if (filled == 0)
            {
                gapsAhead += IsGap() ? 1 : 0;
                continue;
            }

            if (records.Text is TextDecoding.DosEndOfFile || IsComment(filled))
            {
                continue;
            }

            if (!FitsHeader(filled))
            {
                throw WrongCellCount(filled);
            }

            return true;
        }

        return false;
    }

    /// <summary>Whether a record with nothing in it is a row of missing values, rather than a blank line.</summary>
    private bool IsGap()
    {
        bool hasEveryCell = Width == 1 || records.Count >= Width;
        bool showsSeparators = records.Count > 1 && !records.Text.IsWhiteSpace();
        return hasEveryCell || showsSeparators;
    }

    private bool FitsHeader(int filled) => filled <= Width && records.Count >= layout.LeastCells;

    private InvalidDataException WrongCellCount(int filled)
    {
        int found = filled > Width ? filled : records.Count;
        return new InvalidDataException(
            $"Line {Line} has {found} cells, but the header has {Width}. Remove it if it is a footer or was cut off. "
                + "If the separator or the header was misjudged, "
                + "give --separator or --header-line (CsvOptions.Separator, HeaderLine)."
        );
    }

    // A data row may start with "#DIV/0!", "#####" or "#12", so a line with all its cells is a comment only if it reads as one.
    private bool IsComment(int filled)
    {
        if (!records.IsComment)
        {
            return false;
        }

        if (!FitsHeader(filled))
        {
            return true;
        }

        ReadOnlySpan<char> first = records.Cell(0);
        bool isCommentedOutNumber = layout.StartsWithNumbers && NumberText.IsNumber(first.TrimStart("#%/ "));
        if (isCommentedOutNumber)
        {
            return true;
        }

        bool readsAsWords = first.Contains(' ') || first is "#" or "%" or "//";
        return readsAsWords && !HasNumberAfterFirstCell(filled);
    }

    private bool HasNumberAfterFirstCell(int filled) =>
        Enumerable.Range(1, filled - 1).Any(i => NumberText.IsNumber(records.Cell(i)));
}
