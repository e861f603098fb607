using System.Text;
using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>Works out a file's separator, header and decimal marks from its first rows.</summary>
internal static partial class CsvSniffer
{
    private const int BytesThatShowEncoding = 4096;

    // Rarer characters come first: a file with semicolons often has commas too, and the reverse is not so.
    public static readonly char[] Separators = ['\t', ';', '|', ',', ' '];

    /// <param name="path">The file.</param>
    /// <param name="options">What the caller has settled.</param>
    /// <param name="wanted">Names that the header is expected to hold, which tell it from a title.</param>
    /// <param name="isGrouped">Whether a column holds the names of groups.</param>
    public static CsvLayout Sniff(string path, CsvOptions options, IReadOnlyList<string> wanted, bool isGrouped = false)
    {
        Encoding encoding = options.Encoding ?? TextDecoding.Detect(InputFile.Head(path, BytesThatShowEncoding));
        int headerLine = options.HeaderLine ?? 0;
        string[] lines = InputFile.Read(path, stream => FirstLines.Read(TextDecoding.Reader(stream, encoding), headerLine));
        return InputFile.Naming(path, () => Sniff(lines, encoding, options, wanted, isGrouped));
    }

    public static CsvLayout Sniff(
        string[] lines,
        Encoding encoding,
        CsvOptions options,
        IReadOnlyList<string> wanted,
        bool isGrouped
    )
    {
        char? declared = TakeSeparatorLine(lines);
        Dialect dialect = Dialect.Of(lines);
        CsvSample sample = SplitIntoCells(lines, options.Separator ?? declared ?? dialect.Separator, wanted);
        int? headerLine = options.HeaderLine ?? dialect.HeaderLine;
        if (dialect.IsLabView)
        {
            // The headers of short segments would outnumber the data.
            sample.Rows.RemoveAll(row => row.Line > dialect.HeaderLine && Dialect.IsLabViewTag(row.Cells[0]));
        }

        if (sample.Rows.Count == 0)
        {
            throw new InvalidDataException("The file is empty.");
        }

        var body = new BodyShape(sample, isGrouped);
        var top = new TableTop(sample, body, new HeaderSearch(sample, body).Find(headerLine, wanted));
        var table = new SampleTable(sample, body, top);
        CsvLayout layout = table.Describe(encoding, options.DecimalMark, dialect);
        string?[] notes = [headerLine is null ? top.NoteOnHeader() : null, top.NoteOnSkipped(sample), table.NoteOnSettings()];
        layout.Notes.OnLayout.AddRange(notes.OfType<string>());
        return layout;
    }

    /// <summary>The separator that a first line such as "sep=;" declares. The line is blanked, so none is renumbered.</summary>
    public static char? TakeSeparatorLine(string[] lines)
    {
        if (lines.Length == 0)
        {
            return null;
        }

        Match match = SeparatorLine().Match(lines[0]);
        if (!match.Success)
        {
            return null;
        }

        lines[0] = "";
        return match.Groups[1].Value[0];
    }

    /// <summary>Splits the lines at the separator for which the evidence is best.</summary>
    public static CsvSample SplitIntoCells(string[] lines, char? knownSeparator, IReadOnlyList<string> wanted)
    {
        if (knownSeparator is char known)
        {
            return new CsvSample(lines, known);
        }

        // The best evidence is a row that splits into the wanted names.
        List<CsvSample> candidates = [];
        foreach (char separator in Separators)
        {
            var candidate = new CsvSample(lines, separator);
            if (wanted.Count > 1 && candidate.FindRowNaming(wanted) is not null)
            {
                return candidate;
            }

            candidates.Add(candidate);
        }

        CsvSample? regular = candidates.Find(sample => sample.IsRegular() && !sample.SplitsSingleColumn());
        if (regular is not null)
        {
            return regular;
        }

        // A table of text shows less. Spaces are no evidence there, since words have them too.
        CsvSample? alwaysSplit = candidates.Find(sample => sample.Separator != ' ' && sample.SplitsEveryRow());
        if (alwaysSplit is not null)
        {
            return alwaysSplit;
        }

        // There is one column, and a semicolon leaves its decimal commas whole.
        return new CsvSample(lines, ';');
    }

    [GeneratedRegex("""^"?sep=([\t -!$-~])"?[,;\t]*$""", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorLine();
}
