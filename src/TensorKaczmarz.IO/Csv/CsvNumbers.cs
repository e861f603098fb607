namespace TensorKaczmarz.IO;

/// <summary>Reads cells as numbers in one pass over a table, and holds each column to one decimal mark.</summary>
internal sealed class CsvNumbers(string path, CsvLayout layout)
{
    private const int LinesNearHeader = 3;

    private readonly char?[] marks = [.. layout.Marks];

    /// <summary>The mark for "1,234" in a column that proves none; null if the table is ambiguous.</summary>
    public char? UsualMark { get; private set; } = layout.UsualMark;

    /// <summary>The mark of all the columns that have one; null if they differ.</summary>
    public static char? AgreedMark(char?[] marks)
    {
        char[] proven = [.. marks.OfType<char>().Distinct()];
        return proven.Length == 1 ? proven[0] : null;
    }

    /// <summary>Takes in the mark that a cell proves, in a table whose first rows could not be sampled beforehand.</summary>
    public void Learn(int column, ReadOnlySpan<char> cell)
    {
        if (marks[column] is null && cell.ContainsAny('.', ',') && NumberText.MarkOf(cell) is char proven)
        {
            marks[column] = proven;
            UsualMark = AgreedMark(marks);
        }
    }

    /// <summary>Holds a column to the way that "1.234" was just read in it, so that proof against it is refused.</summary>
    public void KeepReading(int column, ReadOnlySpan<char> cell)
    {
        if (marks[column] is null && cell.ContainsAny('.', ',') && NumberText.IsNumber(cell))
        {
            marks[column] = UsualMark ?? '.';
        }
    }

    /// <summary>The cell as a number, or NaN if it is missing.</summary>
    public double Number(int line, int column, ReadOnlySpan<char> cell)
    {
        if (!TryNumber(line, column, cell, out double value))
        {
            throw NotANumber(line, column, cell);
        }

        return value;
    }

    /// <summary>False for text. An infinite or over-range reading is missing. Throws for a number with two readings.</summary>
    public bool TryNumber(int line, int column, ReadOnlySpan<char> cell, out double value)
    {
        bool isNumber = TryParse(line, column, cell, out value);
        bool isOverRange = isNumber ? NumberText.IsOverRange(value) : IsOverRange(column, cell);
        if (!isOverRange)
        {
            return isNumber;
        }

        layout.Notes.OverRange[column].Add(line, cell);
        value = double.NaN;
        return true;
    }

    private InvalidDataException Fault(int line, int column, ReadOnlySpan<char> cell, string fault)
    {
        string shown = TextDecoding.Excerpt(cell);
        return new InvalidDataException($"{path}: line {line}, column '{layout.Names[column]}': '{shown}' {fault}.");
    }

    // In a column of its own, "OVER" is a status.
    private bool IsOverRange(int column, ReadOnlySpan<char> cell) =>
        NumberText.IsOverRange(cell) && (layout.HoldsNumbers[column] || cell.Contains('∞'));

    private bool TryParse(int line, int column, ReadOnlySpan<char> cell, out double value)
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
                line,
                column,
                cell,
                "may have a decimal mark or a thousands separator. Give the decimal mark with --decimal (CsvOptions.DecimalMark)"
            );
        }

        return NumberText.TryParse(cell, UsualMark ?? '.', out value);
    }

    // Only "1,234" and "1.234" are left to differ. Other columns can vouch for a decimal mark. They vouch for a thousands
    // separator only in a comma-separated file, since elsewhere a date or a logger's clock may have a mark of its own.
    private bool HasDoubtfulMark(ReadOnlySpan<char> cell)
    {
        if (cell.Contains(','))
        {
            return UsualMark switch
            {
                ',' => false,
                '.' => layout.Separator != ',',
                _ => true,
            };
        }

        if (cell.Contains('.'))
        {
            return UsualMark switch
            {
                '.' => false,
                ',' => true,
                _ => layout.Separator == ';' && layout.Names.Length > 1,
            };
        }

        return false;
    }

    private InvalidDataException NotANumber(int line, int column, ReadOnlySpan<char> cell)
    {
        if (NumberText.IsNumber(cell))
        {
            return Fault(
                line,
                column,
                cell,
                $"does not use the decimal mark '{marks[column]}' of the rest of its column. "
                    + "Correct it, or give the mark with --decimal (CsvOptions.DecimalMark)"
            );
        }

        const string Fix = "is not a number. Correct it, or leave the cell empty if the value is missing";
        if (line > layout.LinesBeforeData + LinesNearHeader)
        {
            return Fault(line, column, cell, Fix);
        }

        const string Doubt = ". If the header was misjudged, give its line with --header-line (CsvOptions.HeaderLine)";
        return Fault(line, column, cell, Fix + Doubt);
    }
}
