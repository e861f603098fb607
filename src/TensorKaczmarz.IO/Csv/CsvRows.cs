namespace TensorKaczmarz.IO;

/// <summary>Streams the data rows of a table whose layout is known.</summary>
internal sealed class CsvRows : IDisposable
{
    private readonly string path;
    private readonly CsvLayout layout;
    private readonly FileStream file;
    private readonly StreamReader text;
    private readonly CsvRecords records;
    private readonly CsvNumbers numbers;
    private readonly long lengthWhenOpened;
    private readonly IEnumerator<CsvBody.HeldRow?> body;

    // Null while the current row is the one that the records stand on.
    private CsvBody.HeldRow? held;

    public CsvRows(string path, CsvLayout layout)
    {
        this.path = path;
        this.layout = layout;
        numbers = new CsvNumbers(path, layout);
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

    /// <summary>A cell as typed. It is empty in a row of bare separators.</summary>
    public ReadOnlySpan<char> Typed(int column) => held is null ? records.Typed(column) : held.Typed.ElementAtOrDefault(column);

    public ReadOnlySpan<char> Cell(int column) => layout.ContentsOf(Typed(column));

    /// <summary>Moves to the next row of data, past whatever <see cref="CsvBody"/> finds to be none.</summary>
    public bool MoveNext()
    {
        FileCancellation.Check();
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

    /// <inheritdoc cref="CsvNumbers.Number"/>
    public double Number(int column) => numbers.Number(Line, column, Cell(column));

    /// <inheritdoc cref="CsvNumbers.TryNumber"/>
    public bool TryNumber(int column, out double value) => numbers.TryNumber(Line, column, Cell(column), out value);

    public void Dispose()
    {
        body.Dispose();
        records.Dispose();
        text.Dispose();
    }
}
