namespace TensorKaczmarz.IO;

/// <summary>Finds the header on a pipe, where the lines below cannot help: it is the first line with the names.</summary>
internal sealed class PipeHeader
{
    // So many lines of bare numbers are no title. A live source might take long to send the thousand that end the search.
    private const int LinesThatShowData = 5;

    private readonly ArrivingText text;
    private readonly CsvOptions options;
    private readonly string[] wanted;
    private readonly List<string> lines = [];
    private char? knownSeparator;
    private int? lineOfOpenQuote;
    private int linesOfNumbers;

    /// <summary>Reads up to the end of the header, and no further.</summary>
    public PipeHeader(ArrivingText text, string[] wanted, CsvOptions options)
    {
        this.text = text;
        this.wanted = wanted;
        this.options = options;
        knownSeparator = options.Separator;
        Layout = Search();
    }

    /// <summary>The layout as far as the header shows it: only the wanted columns are known to hold numbers.</summary>
    public CsvLayout Layout { get; }

    /// <summary>The row of names, or null if the table has none.</summary>
    public SampleRow? Names { get; private set; }

    /// <summary>The titles and metadata.</summary>
    public List<SampleRow> Above { get; } = [];

    /// <summary>The lines above the header that are not blank, comments included.</summary>
    public int SkippedLines { get; private set; }

    private bool MayLackNames =>
        options.HeaderLine is null or 0 && wanted.All(name => name.StartsWith("Column", StringComparison.OrdinalIgnoreCase));

    private static string[] NamesByPlace(SampleRow row) => [.. Enumerable.Range(0, row.FilledCount).Select(ColumnNaming.ByPlace)];

    private CsvLayout Search()
    {
        while (!IsPastHeader() && text.PeekLine(lines.Count + 1) is string line)
        {
            Add(line);
            if (AsHeader(line) is CsvLayout named)
            {
                text.SkipLine();
                return named;
            }

            CsvSample sample = CsvSniffer.SplitIntoCells([lines[^1]], knownSeparator, []);
            if (MayLackNames && sample.Rows is [SampleRow first] && HasWantedPlaces(first))
            {
                return WithoutHeader(first, sample.Separator);
            }

            bool isBareNumbers = sample.Rows is [{ HasNumber: true } row] && !row.Cells.Any(SampleRow.IsWord);
            linesOfNumbers = isBareNumbers ? linesOfNumbers + 1 : 0;
            text.SkipLine();
        }

        throw NoHeader();
    }

    private bool IsPastHeader()
    {
        if (options.HeaderLine is not (int given and > 0))
        {
            return lines.Count >= FirstLines.LinesAfterHeader || linesOfNumbers >= LinesThatShowData;
        }

        int linesToClose = lineOfOpenQuote == given ? FirstLines.LinesAfterHeader : 0;
        return lines.Count - given >= linesToClose;
    }

    private void Add(string line)
    {
        string[] alone = [line];
        if (lines.Count == 0)
        {
            FirstLines.RequireText(line);
            char? declared = CsvSniffer.TakeSeparatorLine(alone);
            knownSeparator ??= declared;
        }

        lines.Add(alone[0]);
    }

    private CsvLayout? AsHeader(string line)
    {
        // A quoted name may span lines, but a title's quote may never close, so the lines between are still tried alone.
        int firstLine = lines.Count;
        if (CsvRecords.HasUnpairedQuote(line))
        {
            if (lineOfOpenQuote is not int opened)
            {
                lineOfOpenQuote = firstLine;
                return null;
            }

            firstLine = opened;
            lineOfOpenQuote = null;
        }

        if ((options.HeaderLine ?? firstLine) != firstLine || SplitIntoNames([.. lines[(firstLine - 1)..]]) is not { } sample)
        {
            return null;
        }

        SampleRow names = sample.RowsThenComments.First();
        Names = names with { Line = firstLine, EndLine = lines.Count };
        return Describe(names.Typed[..names.FilledCount], sample.Separator, firstLine - 1, lines.Count);
    }

    private CsvSample? SplitIntoNames(string[] record)
    {
        if (knownSeparator is char known)
        {
            var sample = new CsvSample(record, known);
            return HasWantedNames(sample) ? sample : null;
        }

        CsvSample[] splits = [.. CsvSniffer.Separators.Select(separator => new CsvSample(record, separator))];
        CsvSample[] several = Array.FindAll(splits, sample => sample.RowsThenComments.Any(row => row.Typed.Length > 1));

        // Spaces part the words of a title too, so they count only where nothing else splits the line.
        CsvSample? best = Array.Find(several, sample => HasWantedNames(sample) && (sample.Separator != ' ' || several is [_]));

        // Failing that there is one column, and a semicolon leaves its decimal commas whole.
        return best ?? Array.Find(splits, sample => sample.Separator == ';' && HasWantedNames(sample));
    }

    private bool HasWantedNames(CsvSample sample) => sample.RowsThenComments.Take(1).Any(row => wanted.All(row.HasName));

    private bool HasWantedPlaces(SampleRow row)
    {
        string[] names = NamesByPlace(row);
        bool HoldsValue(string name) => !SampleRow.IsWord(row.Cells[ColumnNaming.IndexOf(names, name)]);
        return wanted.All(name => CsvLayout.HasName(names, name) && HoldsValue(name));
    }

    private CsvLayout WithoutHeader(SampleRow first, char separator)
    {
        CsvLayout layout = Describe(NamesByPlace(first), separator, lines.Count - 1, lines.Count - 1);
        if (options.HeaderLine is null)
        {
            layout.Notes.OnLayout.Add($"found no header, so line {lines.Count} is data and the columns are Column1 and so on.");
        }

        return layout;
    }

    private CsvLayout Describe(string[] header, char separator, int linesAbove, int linesBeforeData)
    {
        var top = new CsvSample([.. lines[..linesAbove]], separator);
        Above.AddRange(top.Rows);
        SkippedLines = top.RowsThenComments.Count();

        Dialect dialect = Dialect.Of([.. lines]);
        char? mark = options.DecimalMark ?? dialect.Mark;
        bool[] isWanted = [.. header.Select(typed => wanted.Any(name => CsvLayout.HasName([CsvLayout.NameOf(typed)], name)))];
        return new CsvLayout(
            text.Encoding,
            separator,
            linesBeforeData,
            new CsvPreamble(Names, Above, dialect.IsLabView),
            header,
            Units: [.. header.Select(_ => "")],
            Marks: [.. header.Select(_ => mark)],
            UsualMark: mark,
            HoldsNumbers: isWanted,
            StartsWithKey: isWanted[0]
        );
    }

    // Read as a file, the lines so far most often show which name is wrong, and which columns there are.
    private InvalidDataException NoHeader()
    {
        CsvOptions settled = options with { Separator = knownSeparator };
        CsvLayout asFile = CsvSniffer.Sniff([.. lines], text.Encoding, settled, wanted, isGrouped: false);
        Array.ForEach(wanted, name => asFile.IndexOf(name));
        return new InvalidDataException(
            $"No line up to line {lines.Count} names {Phrases.List(wanted)}. "
                + "Give --separator or --header-line (CsvOptions.Separator, HeaderLine)."
        );
    }
}
