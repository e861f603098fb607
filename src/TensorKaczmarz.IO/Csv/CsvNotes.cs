using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>What was guessed or skipped in one file, over all the passes through it. A plain table has nothing.</summary>
internal sealed class CsvNotes(Encoding encoding, string[] names)
{
    /// <summary>What was settled from the top of the file, each as the rest of a sentence that starts with its name.</summary>
    public List<string> OnLayout { get; } = [];

    public LineTally Comments { get; } = new();

    public LineTally Repeats { get; } = new();

    public LineTally Summaries { get; } = new();

    public LineTally Footers { get; } = new();

    /// <summary>The readings of each column that were beyond the instrument's range.</summary>
    public LineTally[] OverRange { get; } = [.. names.Select(_ => new LineTally())];

    public IReadOnlyList<string> Sentences(string path)
    {
        List<string> notes = [];
        if (TextDecoding.HasGuessedCodePage(encoding))
        {
            notes.Add(
                $"{path} is not UTF-8, so its text was read as Windows-1252. "
                    + "If that garbles it, give --encoding (CsvOptions.Encoding)."
            );
        }

        notes.AddRange(OnLayout.Concat(OnRows()).Select(note => $"{path}: {note}"));
        return notes;
    }

    private static string Place(LineTally tally)
    {
        string text = tally.FirstText == "" ? "" : $"'{tally.FirstText}' ";
        string lead = tally.Count == 1 ? "" : "the first ";
        return $"{lead}{text}on line {tally.FirstLine}";
    }

    private IEnumerable<string> OnRows()
    {
        if (Comments.Count > 0)
        {
            yield return $"skipped {Phrases.Count(Comments.Count, "comment")} below the header, {Place(Comments)}.";
        }

        if (Repeats.Count > 0)
        {
            yield return $"skipped {Phrases.Count(Repeats.Count, "line")} of repeated header, {Place(Repeats)}. "
                + "The segments are read as one table.";
        }

        if (Summaries.Count > 0)
        {
            yield return $"left out {Phrases.Count(Summaries.Count, "summary row")}, {Place(Summaries)}.";
        }

        if (Footers.Count > 0)
        {
            yield return $"skipped {Phrases.Count(Footers.Count, "line")} of text below the data, {Place(Footers)}.";
        }

        int[] columns = [.. Enumerable.Range(0, names.Length).Where(column => OverRange[column].Count > 0)];
        if (columns.Length > 0)
        {
            int first = columns.MinBy(column => OverRange[column].FirstLine);
            long count = columns.Sum(column => (long)OverRange[column].Count);
            yield return $"read {Phrases.Count(count, "over-range value")} as missing, "
                + $"starting with '{OverRange[first].FirstText}' on line {OverRange[first].FirstLine}, column '{names[first]}'.";
        }
    }
}
