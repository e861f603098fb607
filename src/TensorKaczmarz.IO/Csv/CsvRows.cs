namespace TensorKaczmarz.IO;

/// <summary>Streams the data rows of a table whose layout is known.</summary>
internal sealed class CsvRows : IDisposable
{
    private const int LinesNearHeader = 3;

    private readonly string path;
    private readonly CsvLayout layout;
    private readonly FileStream file;
    private readonly StreamReader text;
    private readonly CsvRecords records;
    private readonly char?[] marks;
    private readonly long lengthWhenOpened;
    private readonly IEnumerator<CsvBody.HeldRow?> body;

    // Null while the current row is the one that the records stand on.
    private CsvBody.HeldRow? held;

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
                LinesAbove.Add(text.ReadLine() ?? "");
            }

            records = new CsvRecords(text, layout.Separator, layout.LinesBeforeData);
            body = new CsvBody(records, layout).Rows().GetEnumerator();
        }
        catch (InvalidDataException error)
        {
            text.Dispose();
            throw InputFile.Named(path, error);
        }
    }

    /// <summary>The title, the comments, the header and the units, as typed.</summary>
    public List<string> LinesAbove { get; } = [];

    /// <summary>The share of the file that has been read.</summary>
    public double Progress => (double)file.Position / Math.Max(1, file.Length);

    /// <summary>Whether another program, such as a logger, has changed the file's length since it was opened here.</summary>
    public bool FileHasChanged => file.Length != lengthWhenOpened;

    public int Line => held?.Line ?? records.Line;

    private int Width => layout.Names.Length;

    /// <summary>A cell as typed. It is empty in a row of bare separators.</summary>
    public ReadOnlySpan<char> Typed(int column) => held is null ? records.Typed(column) : held.Typed.ElementAtOrDefault(column);

    public ReadOnlySpan<char> Cell(int column)
    {
        ReadOnlySpan<char> cell = CsvRecords.Unquote(Typed(column));
        return layout.HasSingleQuotes ? CsvLayout.WithoutSingleQuotes(cell) : cell;
    }

    /// <summary>Moves to the next row of data, past whatever <see cref="CsvBody"/> finds to be none.</summary>
    public bool MoveNext()
    {
        try
        {
            bool moved = body.MoveNext();
            held = body.Current;
            return moved;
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

    /// <summary>False for text. An infinite or over-range reading is missing. Throws for a number with two readings.</summary>
    public bool TryNumber(int column, out double value)
    {
        ReadOnlySpan<char> cell = Cell(column);
        bool isNumber = TryParse(column, cell, out value);
        bool isOverRange = isNumber ? NumberText.IsOverRange(value) : IsOverRange(column, cell);
        if (!isOverRange)
        {
            return isNumber;
        }

        layout.Notes.OverRange[column].Add(Line, cell);
        value = double.NaN;
        return true;
    }

    public InvalidDataException Fault(int column, string fault)
    {
        string cell = TextDecoding.Excerpt(Cell(column));
        return new InvalidDataException($"{path}: line {Line}, column '{layout.Names[column]}': '{cell}' {fault}.");
    }

    public void Dispose()
    {
        body.Dispose();
        records.Dispose();
        text.Dispose();
    }

    // In a column of its own, "OVER" is a status.
    private bool IsOverRange(int column, ReadOnlySpan<char> cell) =>
        NumberText.IsOverRange(cell) && (layout.HoldsNumbers[column] || cell.Contains('∞'));

    private bool TryParse(int column, ReadOnlySpan<char> cell, out double value)
    {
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

        const string Fix = "is not a number. Correct it, or leave the cell empty if the value is missing";
        if (Line > layout.LinesBeforeData + LinesNearHeader)
        {
            return Fault(column, Fix);
        }

        return Fault(column, Fix + ". If the header was misjudged, give its line with --header-line (CsvOptions.HeaderLine)");
    }
}
