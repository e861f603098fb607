using System.Diagnostics.CodeAnalysis;

namespace TensorKaczmarz.IO;

/// <summary>
/// Adds columns to a CSV table row by row as it arrives, and writes what <see cref="TableFile.WriteWithColumns"/> would.
/// The output is flushed before each wait for input. The streams stay open, so there is nothing to dispose.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Its reader and writer hold only memory, and the caller owns the streams.")]
public sealed class CsvPipe
{
    // Stands where messages give a file's path.
    private const string Source = "Input";

    private readonly CsvLayout layout;
    private readonly int[] numberColumns;
    private readonly int? groupColumn;
    private readonly int addedCount;
    private readonly CsvRecords records;
    private readonly PipeBody body;
    private readonly CsvNumbers numbers;
    private readonly WaitingRows waiting;
    private readonly CsvWriter writer;
    private string? group;
    private long rowsRead;
    private bool hasWrittenFraction;

    /// <summary>Waits for the header, and then writes and flushes the output's.</summary>
    /// <param name="input">CSV text, whose header is the first line that has all of <paramref name="columnNames"/>.</param>
    /// <param name="output">Gets the table with the added columns, in UTF-8.</param>
    /// <param name="columnNames">The columns to read as numbers, of which there is at least one. They match in any case.</param>
    /// <param name="addedColumnNames">The columns to write after the input's own.</param>
    /// <param name="groupColumnName">A column that marks separate recordings. If it is absent, a note says so.</param>
    /// <param name="options">Settles what the input leaves ambiguous.</param>
    /// <exception cref="ArgumentException">A column to add is already there, or the group column is one to read.</exception>
    /// <exception cref="InvalidDataException">The input holds no table, or a column to read is not there.</exception>
    public CsvPipe(
        Stream input,
        Stream output,
        IEnumerable<string> columnNames,
        IEnumerable<string> addedColumnNames,
        string? groupColumnName = null,
        CsvOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(columnNames);
        ArgumentNullException.ThrowIfNull(addedColumnNames);
        string[] wanted = [.. columnNames];
        string[] added = [.. addedColumnNames];
        if (wanted.Length == 0)
        {
            throw new ArgumentException("Name at least one column to read, since the header is found by it.");
        }

        ColumnNaming.RequireApart(wanted, groupColumnName);

        ArrivingText text = InputFile.Naming(Source, () => new ArrivingText(input, options?.Encoding));
        PipeHeader header = InputFile.Naming(Source, () => new PipeHeader(text, wanted, options ?? new CsvOptions()));
        layout = header.Layout;
        numberColumns = InputFile.Naming(Source, () => Array.ConvertAll(wanted, layout.IndexOf));
        groupColumn = InputFile.Naming(Source, () => FindGroupColumn(groupColumnName));
        RequireNew(added);
        addedCount = added.Length;

        records = new CsvRecords(line => text.ReadRecords(layout.Separator, line), layout.Separator, layout.LinesBeforeData);
        body = new PipeBody(records, header, numberColumns, groupColumn);
        numbers = new CsvNumbers(Source, layout);
        waiting = new WaitingRows(layout.Names.Length);
        writer = new CsvWriter(output, layout, text.HasUtf8ByteOrderMark);
        writer.WriteHeader(layout.Header, added);
        Flush();
        text.BeforeWaiting = Flush;
    }

    /// <summary>Sentences for the user on what was skipped or guessed in the rows so far.</summary>
    public IReadOnlyList<string> Notes
    {
        get
        {
            string?[] own = [body.NoteOnSkipped, body.NoteOnPadding, NoteOnMark()];
            return [.. own.OfType<string>().Select(note => $"{Source}: {note}"), .. layout.Notes.Sentences(Source)];
        }
    }

    /// <summary>Waits for the next row, and for nothing after it.</summary>
    /// <param name="values">Gets a value for each of the columns to read, with NaN for a missing one.</param>
    /// <param name="startsGroup">Whether the row is the first, or its group is not that of the row before.</param>
    /// <returns>False at the end of the input.</returns>
    /// <exception cref="InvalidDataException">A line is malformed or ambiguous; the message gives it and the cause.</exception>
    public bool ReadRow(Span<double> values, out bool startsGroup)
    {
        RequireLength(values.Length, numberColumns.Length, nameof(values));
        startsGroup = false;
        if (!MoveNext())
        {
            return false;
        }

        LearnMarks();
        for (int i = 0; i < values.Length; i++)
        {
            int column = numberColumns[i];
            ReadOnlySpan<char> cell = Cell(column);
            values[i] = numbers.Number(records.Line, column, cell);
            numbers.KeepReading(column, cell);
        }

        ReadOnlySpan<char> label = groupColumn is int place ? Cell(place) : [];
        if (group is null || !label.SequenceEqual(group))
        {
            startsGroup = true;
            group = label.ToString();
        }

        waiting.AddCurrent(records);
        rowsRead++;
        return true;
    }

    /// <summary>Writes the oldest row that has been read and not yet written, with its cells as typed.</summary>
    /// <param name="added">A value for each added column. NaN becomes an empty cell.</param>
    /// <exception cref="InvalidOperationException">Every row that was read has been written.</exception>
    public void WriteRow(ReadOnlySpan<double> added)
    {
        RequireLength(added.Length, addedCount, nameof(added));
        if (waiting.Count == 0)
        {
            throw new InvalidOperationException("Every row that was read has been written.");
        }

        // The mark follows the input until it has been used, since a column that mixes marks cannot be read.
        if (!hasWrittenFraction)
        {
            writer.Mark = writer.MarkFor(numbers.UsualMark);
        }

        waiting.WriteOldest(writer);
        foreach (double value in added)
        {
            writer.WriteNumber(value);
            hasWrittenFraction |= double.IsFinite(value) && !double.IsInteger(value);
        }

        writer.EndRow();
    }

    /// <summary>Sends the rows that have been written. Call it after the last.</summary>
    public void Flush() => writer.Flush();

    private static void RequireLength(int actual, int expected, string parameter)
    {
        if (actual != expected)
        {
            throw new ArgumentException($"Expected {Phrases.Count(expected, "value")}, but got {actual}.", parameter);
        }
    }

    private int? FindGroupColumn(string? name)
    {
        if (name is null)
        {
            return null;
        }

        if (!CsvLayout.HasName(layout.Names, name))
        {
            layout.Notes.OnLayout.Add($"found no column '{name}', so all the rows are one group.");
            return null;
        }

        return layout.IndexOf(name);
    }

    private void RequireNew(string[] added)
    {
        HashSet<string> taken = [.. layout.Names];
        foreach (string name in added)
        {
            if (!taken.Add(name))
            {
                throw new ArgumentException($"The table already has a column '{name}'.");
            }
        }
    }

    private bool MoveNext()
    {
        try
        {
            return body.MoveNext();
        }
        catch (InvalidDataException error)
        {
            throw InputFile.Named(Source, error);
        }
    }

    private ReadOnlySpan<char> Cell(int column) => layout.ContentsOf(records.Typed(column));

    // As in a file, every column of the first rows is evidence.
    private void LearnMarks()
    {
        if (rowsRead >= FirstLines.LinesAfterHeader)
        {
            return;
        }

        for (int column = 0; column < layout.Names.Length; column++)
        {
            numbers.Learn(column, Cell(column));
        }
    }

    private string? NoteOnMark()
    {
        if (!hasWrittenFraction || writer.Mark == ',' || writer.MarkFor(numbers.UsualMark) == '.')
        {
            return null;
        }

        return "showed its decimal commas only after points had been written in the added columns. "
            + "To have commas there, give --decimal (CsvOptions.DecimalMark).";
    }
}
