using nietras.SeparatedValues;

namespace TensorKaczmarz.IO;

/// <summary>Splits text into records and cells. It knows about quotes and separators, and nothing about tables.</summary>
internal sealed class CsvRecords : IDisposable
{
    private readonly SepReader reader;
    private readonly char separator;
    private readonly int linesBefore;
    private int[] filled = [];
    private int nextLine;

    public CsvRecords(TextReader text, char separator, int linesBefore = 0)
    {
        (this.separator, this.linesBefore, nextLine) = (separator, linesBefore, linesBefore + 1);
        try
        {
            reader = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true }.From(text);
        }
        catch (NotSupportedException)
        {
            throw TooLong(nextLine);
        }
    }

    /// <summary>The line on which the current record starts, from 1.</summary>
    public int Line { get; private set; }

    public int Count { get; private set; }

    /// <summary>The whole record, as typed.</summary>
    public ReadOnlySpan<char> Text => reader.Current.Span;

    public bool IsComment => Text.TrimStart() is ['#' or '%', ..] or ['/', '/', ..];

    /// <summary>The cells up to the last one that is not empty.</summary>
    public int FilledCount
    {
        get
        {
            int count = Count;
            while (count > 0 && Cell(count - 1).IsEmpty)
            {
                count--;
            }

            return count;
        }
    }

    public static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> typed)
    {
        ReadOnlySpan<char> cell = typed.Trim();
        return cell is not ['"', .. var inner, '"'] ? cell
            : inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal).AsSpan().Trim()
            : inner.Trim();
    }

    /// <summary>A cell as typed, with its quotes and spaces.</summary>
    public ReadOnlySpan<char> Typed(int index) =>
        index >= Count ? [] : reader.Current[separator == ' ' ? filled[index] : index].Span;

    /// <summary>A cell's contents; empty past the record's end.</summary>
    public ReadOnlySpan<char> Cell(int index) => Unquote(Typed(index));

    public bool MoveNext()
    {
        try
        {
            if (!reader.MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException)
        {
            throw TooLong(nextLine);
        }

        SepReader.Row row = reader.Current;
        (Line, nextLine, Count) = (nextLine, linesBefore + row.LineNumberToExcl, row.ColCount);
        if (row.Span.Length > Limits.LineLength)
        {
            throw TooLong(Line);
        }

        if (separator == ' ')
        {
            filled = filled.Length < Count ? new int[2 * Count] : filled;
            Count = 0;
            for (int i = 0; i < row.ColCount; i++)
            {
                filled[Count] = i;
                Count += row[i].Span.IsEmpty ? 0 : 1;
            }
        }

        return true;
    }

    /// <summary>A stray quote would swallow separators, and even whole rows, without a trace.</summary>
    public void RequireBalancedQuotes()
    {
        for (int i = 0, count = Text.Contains('"') ? Count : 0; i < count; i++)
        {
            ReadOnlySpan<char> cell = Typed(i).Trim();
            if (cell.Count('"') % 2 == 1 || (cell is not ['"', .., '"'] && cell.ContainsAny(separator, '\n', '\r')))
            {
                throw new InvalidDataException(
                    $"Line {Line} has a stray quote in cell {i + 1}. Put that cell in quotes, and double the quotes inside it."
                );
            }
        }
    }

    public void Dispose() => reader.Dispose();

    private static InvalidDataException TooLong(int line) =>
        new($"Line {line} is longer than the limit of {Limits.LineLength} characters. It may hold a quote that is never closed.");
}
