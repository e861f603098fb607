using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>Writes a table in the spelling of the one it came from, so that it opens wherever that did.</summary>
internal sealed class CsvWriter : IDisposable
{
    private const int LongestNumber = 32;

    private readonly StreamWriter text;
    private readonly char separator;
    private bool rowStarted;
    private bool rowIsBlank = true;

    public CsvWriter(Stream stream, CsvLayout like, bool byteOrderMark)
    {
        text = new StreamWriter(stream, new UTF8Encoding(byteOrderMark), Buffers.Length, leaveOpen: true) { NewLine = "\n" };
        separator = SeparatorOf(like);
        Mark = MarkFor(like.UsualMark);
    }

    public CsvWriter(Stream stream, char separator)
    {
        text = new StreamWriter(stream, new UTF8Encoding(false), Buffers.Length, leaveOpen: true) { NewLine = "\n" };
        this.separator = separator;
        Mark = '.';
    }

    /// <summary>The decimal mark of the numbers that are written.</summary>
    public char Mark { get; set; }

    /// <summary>The mark to write among cells that usually have this one.</summary>
    public char MarkFor(char? usualMark) => separator == ',' ? '.' : usualMark ?? '.';

    /// <summary>Writes a table's names as they were typed, and then new ones.</summary>
    public void WriteHeader(IEnumerable<string> typedNames, IEnumerable<string> addedNames)
    {
        foreach (string name in typedNames)
        {
            WriteTyped(name);
        }

        foreach (string name in addedNames)
        {
            WriteText(name);
        }

        EndRow();
    }

    /// <summary>Passes a cell through. Text that a spreadsheet would run as a formula gains a leading apostrophe.</summary>
    public void WriteTyped(ReadOnlySpan<char> typed)
    {
        ReadOnlySpan<char> contents = CsvRecords.Unquote(typed);
        bool quoted = CsvRecords.IsQuoted(typed.Trim());
        if (quoted && IsFormula(contents))
        {
            WriteText($"'{contents}");
        }
        else if (!quoted && IsFormula(contents.TrimStart('"')))
        {
            WriteText($"'{typed}");
        }
        else if (typed.IsEmpty || (!quoted && typed.Contains(separator)))
        {
            WriteText(typed);
        }
        else
        {
            Write(typed);
        }
    }

    /// <summary>Writes text of our own, in quotes if it needs them.</summary>
    public void WriteText(ReadOnlySpan<char> contents)
    {
        if (IsFormula(contents))
        {
            contents = $"'{contents}";
        }

        if (NeedsQuotes(contents))
        {
            string escaped = contents.ToString().Replace("\"", "\"\"", StringComparison.Ordinal);
            contents = $"\"{escaped}\"";
        }

        Write(contents);
    }

    /// <summary>The shortest digits that read back as the same number; an empty cell for NaN.</summary>
    public void WriteNumber(double value)
    {
        Span<char> digits = stackalloc char[LongestNumber];
        if (!double.IsNaN(value) && value.TryFormat(digits, out int length, default, NumberText.Format(Mark)))
        {
            Write(digits[..length]);
        }
        else
        {
            WriteText([]);
        }
    }

    /// <summary>Passes a line through that is no row, and need not parse as one. Formulas are disarmed as in a cell.</summary>
    public void WriteLine(string line)
    {
        foreach (string cell in line.Split(separator))
        {
            int start = cell.Length - cell.AsSpan().TrimStart(" \"").Length;
            Write(IsFormula(cell.AsSpan(start).TrimEnd(" \"")) ? cell.Insert(start, "'") : cell);
        }

        EndLine();
    }

    public void EndRow()
    {
        // The gap in a table of one column would be a blank line, which readers skip.
        if (rowIsBlank)
        {
            text.Write("\"\"");
        }

        EndLine();
    }

    public void Flush() => text.Flush();

    public void Dispose() => text.Dispose();

    private static bool IsFormula(ReadOnlySpan<char> contents) =>
        contents is ['=' or '@' or '+' or '-', _, ..]
        && !NumberText.IsNumberOrMissing(contents)
        && !NumberText.IsOverRange(contents);

    private static char SeparatorOf(CsvLayout layout)
    {
        if (layout.Header.Length > 1)
        {
            return layout.Separator;
        }

        // A table of one column shows no separator, so it gets the one that goes with its decimal mark.
        return layout.UsualMark == ',' ? ';' : ',';
    }

    private bool NeedsQuotes(ReadOnlySpan<char> contents)
    {
        // An empty cell would vanish into a run of spaces.
        if (contents.IsEmpty)
        {
            return separator == ' ';
        }

        return contents.ContainsAny(separator, '"') || contents.ContainsAny('\n', '\r');
    }

    private void EndLine()
    {
        text.WriteLine();
        rowStarted = false;
        rowIsBlank = true;
    }

    private void Write(ReadOnlySpan<char> cell)
    {
        rowIsBlank = !rowStarted && cell.IsEmpty;
        if (rowStarted)
        {
            text.Write(separator);
        }

        text.Write(cell);
        rowStarted = true;
    }
}
