using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>Writes a table in the spelling of the one it came from, so that it opens wherever that did.</summary>
internal sealed class CsvWriter : IDisposable
{
    private readonly StreamWriter text;
    private readonly char separator,
        mark;
    private bool rowStarted;

    public CsvWriter(Stream stream, CsvLayout like, bool byteOrderMark)
    {
        text = new StreamWriter(stream, new UTF8Encoding(byteOrderMark), 1 << 16, leaveOpen: true) { NewLine = "\n" };
        char usual = like.UsualMark ?? '.';
        separator =
            like.Header.Length > 1 ? like.Separator
            : usual == ',' ? ';'
            : ',';
        mark = separator == ',' ? '.' : usual;
    }

    /// <summary>Passes a cell through. Text that a spreadsheet would run as a formula gains a leading apostrophe.</summary>
    public void WriteTyped(ReadOnlySpan<char> typed)
    {
        ReadOnlySpan<char> contents = CsvRecords.Unquote(typed);
        bool quoted = typed.Trim() is ['"', .., '"'];
        if (IsFormula(quoted ? contents : contents.TrimStart('"')))
        {
            WriteText($"'{(quoted ? contents : typed)}");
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
        contents = IsFormula(contents) ? $"'{contents}" : contents;
        bool quote =
            contents.ContainsAny(separator, '"', '\n') || contents.Contains('\r') || (contents.IsEmpty && separator == ' ');
        Write(quote ? $"\"{contents.ToString().Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : contents);
    }

    /// <summary>The shortest digits that read back as the same number; an empty cell for NaN.</summary>
    public void WriteNumber(double value)
    {
        Span<char> digits = stackalloc char[32];
        if (!double.IsNaN(value) && value.TryFormat(digits, out int length, default, CsvNumber.Format(mark)))
        {
            Write(digits[..length]);
        }
        else
        {
            WriteText([]);
        }
    }

    public void EndRow()
    {
        text.WriteLine();
        rowStarted = false;
    }

    public void Dispose() => text.Dispose();

    private static bool IsFormula(ReadOnlySpan<char> contents) =>
        contents is ['=' or '@' or '+' or '-', _, ..]
        && !CsvNumber.TryParse(contents, '.', out _)
        && !CsvNumber.TryParse(contents, ',', out _);

    private void Write(ReadOnlySpan<char> cell)
    {
        if (rowStarted)
        {
            text.Write(separator);
        }

        text.Write(cell);
        rowStarted = true;
    }
}
