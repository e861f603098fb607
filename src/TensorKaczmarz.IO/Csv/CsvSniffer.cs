using System.Text;
using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>Works out a file's separator, header and decimal marks from its first rows.</summary>
internal sealed partial class CsvSniffer
{
    private const int SampleRows = 1000;

    // Rarer characters come first: a file with semicolons often has commas too, and the reverse is not so.
    private static readonly char[] Separators = ['\t', ';', '|', ',', ' '];

    private readonly char separator;
    private readonly List<Row> rows = [];
    private readonly List<Row> comments = [];
    private readonly int usualCount;

    private CsvSniffer(string[] lines, char separator)
    {
        this.separator = separator;
        for (int first = 0, next; first < lines.Length; first = next)
        {
            // A quoted cell may span lines. A quote that never closes, as in a title, is left to its own line.
            next = first + 1;
            if (OpenQuotedCell(lines[first], separator))
            {
                next = Math.Max(next, Array.FindIndex(lines, next, line => line.AsSpan().Count('"') % 2 == 1) + 1);
            }

            using var records = new CsvRecords(new StringReader(string.Join('\n', lines[first..next])), separator);
            if (records.MoveNext() && records.FilledCount > 0)
            {
                string[] typed = [.. Enumerable.Range(0, records.Count).Select(i => records.Typed(i).ToString())];
                (records.IsComment ? comments : rows).Add(new Row(first + 1, next, typed));
            }
        }

        // The later half is past any title.
        usualCount = rows.Skip(rows.Count / 2).GroupBy(row => row.Typed.Length).MaxBy(group => group.Count())?.Key ?? 0;
    }

    // A title may be followed by few rows, so agreement is judged from the first row that fits.
    private bool IsRegular
    {
        get
        {
            Row[] body = [.. rows.SkipWhile(row => Math.Abs(row.Typed.Length - usualCount) > 1 || row.Typed.Length < 2)];
            return usualCount > 1
                && body.Count(row => Math.Abs(row.Typed.Length - usualCount) <= 1 && row.Typed.Length > 1) >= 0.8 * body.Length
                && body.Any(row => row.HasNumber);
        }
    }

    /// <param name="path">The file.</param>
    /// <param name="options">What the caller has settled.</param>
    /// <param name="wanted">Names that the header is expected to hold, which tell it from a title.</param>
    public static CsvLayout Sniff(string path, CsvOptions options, IReadOnlyList<string> wanted)
    {
        Encoding encoding = options.Encoding ?? TextDecoding.Detect(InputFile.Head(path, 4096));
        return InputFile.Read(path, stream =>
        {
            string[] lines = FirstLines(TextDecoding.Reader(stream, encoding), options.HeaderLine ?? 0);
            char? declared = options.Separator;
            if (lines.Length > 0 && SeparatorLine().Match(lines[0]) is { Success: true } match)
            {
                (declared, lines[0]) = (declared ?? match.Groups[1].Value[0], "");
            }

            IEnumerable<CsvSniffer> candidates = (declared is char given ? [given] : Separators).Select(one => new CsvSniffer(
                lines,
                one
            ));
            CsvSniffer best = candidates.FirstOrDefault(one => wanted.Count > 1 && one.FindNamed(wanted) is not null)
                ?? candidates.FirstOrDefault(one => one.IsRegular && !one.SplitsSingleColumn())
                ?? candidates.FirstOrDefault(one =>
                    one.separator != ' ' && one.rows.Count > 0 && one.rows.All(row => row.Typed.Length > 1)
                )
                ?? new CsvSniffer(lines, declared ?? ';');
            return best.Describe(encoding, options, wanted);
        });
    }

    private static string[] FirstLines(StreamReader reader, int headerLine)
    {
        var buffer = new char[(2 * Limits.LineLength) + 2];
        int length = reader.ReadBlock(buffer);
        bool zip = buffer.AsSpan().StartsWith("PK\u0003\u0004");
        if (zip || buffer.Take(Math.Min(length, 1000)).Count(letter => letter < '\t') > Math.Min(length, 1000) / 20)
        {
            throw new InvalidDataException(
                zip ? "This is a workbook or a zip file. Save the sheet as CSV." : "This is not a text file."
            );
        }

        List<string> lines = [];
        using var text = new StringReader(new string(buffer, 0, length));
        while (
            lines.Count - SampleRows < headerLine
            && text.ReadLine() is { } line
            && (length < buffer.Length || text.Peek() >= 0 || line.Length > Limits.LineLength)
        )
        {
            lines.Add(
                line.Length <= Limits.LineLength
                    ? line
                    : throw new InvalidDataException(
                        $"Line {lines.Count + 1} is longer than the limit of {Limits.LineLength} characters."
                    )
            );
        }

        return [.. lines];
    }

    private static bool OpenQuotedCell(string line, char separator) =>
        line.AsSpan().Count('"') % 2 == 1 && (line.StartsWith('"') || line.Contains($"{separator}\"", StringComparison.Ordinal));

    [GeneratedRegex("""^"?sep=([\t -!$-~])"?[,;\t]*$""", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorLine();

    [GeneratedRegex(
        @"^(?:|[\[(].*[\])]|[pnuµμmckM]?(?:s|S|V|A|g|m|J|Hz|Pa|N|W|T|Ohm|Ω|bar)(?:/\w+\^?[2²]?)?|sec|min|h|%|°[CF]?|deg[CF]?|rad|rpm|bpm|dB|mmHg|Volts?|Seconds?|Units?|[Cc]ounts?|ppm|a\.u\.|-)$"
    )]
    private static partial Regex Unit();

    // One column of "1,5" or "1 500" looks like two columns under a title.
    private bool SplitsSingleColumn() =>
        separator is ',' or ' '
        && rows[0].Typed.Length == 1
        && !rows[0].HasNumber
        && rows.Skip(1).All(row => CsvNumber.TryParse(string.Join(separator, row.Typed), ',', out _));

    private Row? FindNamed(IReadOnlyList<string> wanted) =>
        rows.Concat(comments.Select(Uncommented))
            .FirstOrDefault(row => wanted.Count > 0 && wanted.All(name => row.Cells.Any(cell => CsvLayout.Alike(cell, name))));

    private Row Uncommented(Row comment)
    {
        string first = comment.Typed[0].TrimStart().TrimStart('#', '%', '/').TrimStart();
        return new Row(
            comment.Line,
            comment.EndLine,
            first != "" ? [first, .. comment.Typed[1..]] : comment.Typed[(separator == ' ' ? 1 : 0)..]
        );
    }

    private Row? FindHeader(CsvOptions options, IReadOnlyList<string> wanted)
    {
        if (options.HeaderLine is int line)
        {
            return line == 0
                ? null
                : rows.Concat(comments.Select(Uncommented)).FirstOrDefault(row => row.Line == line)
                    ?? throw new InvalidDataException($"Line {line} was given as the header, but it is empty or past the end.");
        }

        if (FindNamed(wanted) is { } named)
        {
            return named;
        }

        // Titles and metadata fill fewer cells than the table does. The header may leave one name out, for an index column.
        int width = rows.Skip(rows.Count / 2).Max(row => row.Filled);
        int first = Math.Max(
            0,
            rows.FindIndex(row => row.Filled >= width - 1 && (row.Named > 1 || row.Filled == width || row.Typed[0] == ""))
        );
        int data = rows.FindIndex(first, row => row.HasNumber);
        bool Fills(Row row) => row.Filled == width && !row.HasNumber;
        Row? above = comments.Select(Uncommented).LastOrDefault(row => row.Line < rows[first].Line && Fills(row));
        return rows[first].IsPandasRange ? rows[first]
            : data == first ? above ?? rows.Where((row, i) => i > 0 && i < rows.Count / 2 && Fills(row)).FirstOrDefault()
            : rows[first..Math.Max(data, first + 1)]
                .Where(row => row == rows[first] || !row.IsUnits)
                .Reverse()
                .MaxBy(row => row.Filled);
    }

    private CsvLayout Describe(Encoding encoding, CsvOptions options, IReadOnlyList<string> wanted)
    {
        Row? header = rows.Count > 0 ? FindHeader(options, wanted) : throw new InvalidDataException("The file is empty.");
        List<Row> body = [.. rows.Where(row => row.Line > (header?.Line ?? 0))];
        bool hasUnits = header is not null && body.Count > 1 && body[0].GivesUnitsOf(body[1]);
        int linesBefore = hasUnits ? body[0].EndLine : header?.EndLine ?? body[0].Line - 1;
        body = body[(hasUnits ? 1 : 0)..];

        int width = body.Select(row => row.Filled).CountBy(filled => filled).DefaultIfEmpty().MaxBy(count => count.Value).Key;
        string[] names = header is null
            ? [.. Enumerable.Range(1, body.Max(row => row.Filled)).Select(i => $"Column{i}")]
            : header.Typed[
                ..Math.Max(header.Filled, Math.Min(header.Typed.Length, body.Select(row => row.Filled).DefaultIfEmpty().Max()))
            ];

        // R's write.table gives its row names no header cell. They are quoted, or else count up, or are text.
        if (width == names.Length + 1 && body.All(row => row.Typed.Length == width))
        {
            bool rowNames = body.Select(
                    (row, i) => row.Typed[0].StartsWith('"') || !CsvNumber.IsNumber(row.Cells[0]) || row.Cells[0] == $"{i + 1}"
                )
                .All(yes => yes);
            names = rowNames ? ["", .. names] : names;
        }

        IEnumerable<string> Column(int i) => body.Where(row => i < row.Cells.Length).Select(row => row.Cells[i]);
        char?[] marks =
        [
            .. names.Select(
                (_, i) =>
                    options.DecimalMark
                    ?? Column(i).Select(cell => CsvNumber.MarkOf(cell)).FirstOrDefault(mark => mark is not null)
            ),
        ];
        char? usual = options.DecimalMark
            ?? marks.OfType<char>().Distinct().ToArray() switch
            {
                [char only] => only,
                _ => null,
            };
        int least = Enumerable.Range(0, names.Length).LastOrDefault(i => Column(i).Any(cell => CsvNumber.IsNumber(cell))) + 1;
        return new CsvLayout(
            encoding,
            separator,
            linesBefore,
            names,
            marks,
            usual,
            least,
            Column(0).Any(cell => CsvNumber.IsNumber(cell))
        );
    }

    private sealed record Row(int Line, int EndLine, string[] Typed)
    {
        public string[] Cells { get; } = [.. Typed.Select(cell => CsvRecords.Unquote(cell).ToString())];

        public int Filled => Array.FindLastIndex(Cells, cell => cell != "") + 1;

        public int Named => Cells.Count(cell => cell != "");

        public bool HasNumber => Cells.Any(cell => CsvNumber.IsNumber(cell));

        public bool IsUnits => Cells.All(cell => Unit().IsMatch(cell)) && Named > 0;

        /// <summary>Whether short words stand over nearly all of a row's numbers. Markers of a missing or failed value repeat.</summary>
        public bool GivesUnitsOf(Row data)
        {
            string[] over = [.. Cells.Zip(data.Cells).Where(pair => CsvNumber.IsNumber(pair.Second)).Select(pair => pair.First)];
            string[] words = [.. over.Where(cell => cell != "")];
            return !HasNumber
                && words.Length > 0
                && 2 * words.Length > over.Length
                && (
                    IsUnits
                    || (words.Distinct().Count() > 1 && words.All(word => word.Length <= 12 && !CsvNumber.IsMissing(word)))
                );
        }

        /// <summary>The names 0, 1, 2, … that pandas gives unnamed columns.</summary>
        public bool IsPandasRange =>
            Cells.SkipWhile(cell => cell == "").ToArray() is { Length: > 1 } names
            && names.Select((cell, i) => cell == $"{i}").All(yes => yes);
    }
}
