using nietras.SeparatedValues;

namespace TensorKaczmarz.IO;

/// <summary>Splits text into records and cells. It knows about quotes and separators, and nothing about tables.</summary>
internal sealed class CsvRecords : IDisposable
{
    private readonly char separator;
    private readonly Func<int, string?>? nextPart;
    private SepReader reader;
    private int linesBefore;
    private int nextLine;

    // The reader splits at every space, so a run of them gives empty pieces. These are the places of the others.
    private int[] piecesWithText = [];

    public CsvRecords(TextReader text, char separator, int linesBefore = 0)
    {
        this.separator = separator;
        this.linesBefore = linesBefore;
        nextLine = linesBefore + 1;
        reader = Open(text);
    }

    /// <summary>Splits text that arrives in parts. Given it as one, the reader would wait until its buffer was full.</summary>
    /// <param name="nextPart">Gives one or more whole records from the given line on, or null at the end.</param>
    /// <param name="separator">A space stands for any run of spaces.</param>
    /// <param name="linesBefore">The lines above the first part.</param>
    public CsvRecords(Func<int, string?> nextPart, char separator, int linesBefore)
        : this(TextReader.Null, separator, linesBefore) => this.nextPart = nextPart;

    /// <summary>The line on which the current record starts, from 1.</summary>
    public int Line { get; private set; }

    public int Count { get; private set; }

    /// <summary>The whole record, as typed.</summary>
    public ReadOnlySpan<char> Text => reader.Current.Span;

    public bool IsComment => Text.TrimStart() is ['#' or '%', ..] or ['/', '/', ..];

    /// <summary>The cells up to the last one that is not empty.</summary>
    public int FilledCount { get; private set; }

    public static bool IsQuoted(ReadOnlySpan<char> cell) => cell is ['"', .., '"'];

    public static bool HasUnpairedQuote(ReadOnlySpan<char> text) => text.Count('"') % 2 == 1;

    public static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> typed)
    {
        ReadOnlySpan<char> cell = typed.Trim();
        if (!IsQuoted(cell))
        {
            return cell;
        }

        ReadOnlySpan<char> inner = cell[1..^1];
        if (inner.Contains('"'))
        {
            inner = inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
        }

        return inner.Trim();
    }

    /// <summary>A cell as typed, with its quotes and spaces.</summary>
    public ReadOnlySpan<char> Typed(int index)
    {
        if (index >= Count)
        {
            return [];
        }

        int piece = separator == ' ' ? piecesWithText[index] : index;
        return reader.Current[piece].Span;
    }

    /// <summary>A cell's contents; empty past the record's end.</summary>
    public ReadOnlySpan<char> Cell(int index) => Unquote(Typed(index));

    public bool MoveNext()
    {
        while (!MoveWithinPart())
        {
            if (nextPart?.Invoke(nextLine) is not string part)
            {
                return false;
            }

            reader.Dispose();
            reader = Open(new StringReader(part));
            linesBefore = nextLine - 1;
        }

        SepReader.Row row = reader.Current;
        Line = nextLine;
        nextLine = linesBefore + row.LineNumberToExcl;
        if (row.Span.Length > Limits.LineLength)
        {
            throw TooLong(Line);
        }

        Count = separator == ' ' ? FindPiecesWithText(row) : row.ColCount;
        FilledCount = Count;
        while (FilledCount > 0 && Cell(FilledCount - 1).IsEmpty)
        {
            FilledCount--;
        }

        return true;
    }

    /// <summary>A stray quote would swallow separators, and even whole rows, without a trace.</summary>
    public void RequireBalancedQuotes()
    {
        if (!Text.Contains('"'))
        {
            return;
        }

        for (int i = 0; i < Count; i++)
        {
            ReadOnlySpan<char> cell = Typed(i).Trim();
            bool swallowedOthers = !IsQuoted(cell) && cell.ContainsAny(separator, '\n', '\r');
            if (HasUnpairedQuote(cell) || swallowedOthers)
            {
                throw new InvalidDataException(
                    $"Line {Line} has a stray quote in cell {i + 1}. Put that cell in quotes, and double the quotes inside it."
                );
            }
        }
    }

    public void Dispose() => reader.Dispose();

    public static InvalidDataException TooLong(int line) =>
        new($"Line {line} is longer than the limit of {Limits.LineLength} characters. It may hold a quote that is never closed.");

    private SepReader Open(TextReader text)
    {
        var options = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true };
        try
        {
            return options.From(text);
        }
        catch (NotSupportedException)
        {
            throw TooLong(nextLine);
        }
    }

    private bool MoveWithinPart()
    {
        try
        {
            return reader.MoveNext();
        }
        catch (NotSupportedException)
        {
            throw TooLong(nextLine);
        }
    }

    /// <summary>Returns how many there are.</summary>
    private int FindPiecesWithText(SepReader.Row row)
    {
        if (piecesWithText.Length < row.ColCount)
        {
            piecesWithText = new int[2 * row.ColCount];
        }

        int count = 0;
        for (int piece = 0; piece < row.ColCount; piece++)
        {
            if (!row[piece].Span.IsEmpty)
            {
                piecesWithText[count] = piece;
                count++;
            }
        }

        return count;
    }
}
