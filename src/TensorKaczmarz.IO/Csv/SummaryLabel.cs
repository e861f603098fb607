using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>The words that people and spreadsheets put before a row of totals.</summary>
internal static partial class SummaryLabel
{
    private const string Plain =
        "(?:grand |sub-?)?totals?|sums?|means?|averages?|avg|median|(?:gesamt)?summe|gesamt(?:ergebnis)?|mittelwert|durchschnitt"
        + "|somme|moyenne|totale|totaal|suma|soma|promedio|итого|всего|合計|合计|总计|平均";

    // These are also names of people and things.
    private const string Doubtful =
        @"min(?:imum)?|max(?:imum)?|count|n|sd|std(?:[. ]*dev)?|st\.? ?dev|standard deviation|sem|variance|rms|range";

    /// <summary>Whether a cell is a label, or starts with one as "Total energy" does.</summary>
    public static bool Begins(ReadOnlySpan<char> cell) => StartsWithLetter(cell) && Start().IsMatch(cell);

    /// <summary>Whether a cell is a label and no more, but for a colon or a remark in brackets.</summary>
    public static bool Is(ReadOnlySpan<char> cell) => StartsWithLetter(cell) && Whole().IsMatch(cell);

    /// <summary>Whether a label could hardly be anything else.</summary>
    public static bool IsPlain(ReadOnlySpan<char> label) => PlainStart().IsMatch(label);

    private static bool StartsWithLetter(ReadOnlySpan<char> cell) => !cell.IsEmpty && char.IsLetter(cell[0]);

    [GeneratedRegex($@"^(?:{Plain}|{Doubtful})(?:$|[ :.(])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Start();

    [GeneratedRegex($@"^(?:{Plain}|{Doubtful})[ :.]*(?:\(.*\):?)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Whole();

    [GeneratedRegex($"^(?:{Plain})", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex PlainStart();
}
