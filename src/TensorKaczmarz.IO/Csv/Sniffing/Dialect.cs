using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>What a file says of its own layout, in a format that its first line announces. Null is not said.</summary>
internal sealed partial record Dialect(char? Separator = null, int? HeaderLine = null, char? Mark = null, bool IsLabView = false)
{
    public static Dialect Of(string[] lines)
    {
        string first = lines.FirstOrDefault("");
        if (Campbell().Match(first) is { Success: true } campbell)
        {
            // The station is on line 1, the names on line 2, and the units and the processing below them.
            return new Dialect(campbell.Groups[1].Value[0], HeaderLine: 2);
        }

        if (LabView().Match(first) is { Success: true })
        {
            return OfLabView(lines);
        }

        return new Dialect();
    }

    /// <summary>Whether a line of a LabVIEW file that starts with this cell belongs to a segment's header.</summary>
    public static bool IsLabViewTag(ReadOnlySpan<char> first) =>
        !first.IsEmpty && (char.IsLetter(first[0]) || first[0] == '*') && !NumberText.IsNumberOrMissing(first);

    private static Dialect OfLabView(string[] lines)
    {
        const string FirstName = "X_Value";
        int header = Array.FindIndex(lines, line => line.StartsWith(FirstName, StringComparison.Ordinal));
        if (header < 0 || lines[header][FirstName.Length..] is not ['\t' or ',' or ';', ..])
        {
            return new Dialect();
        }

        Match? mark = lines[..header].Select(line => DeclaredMark().Match(line)).FirstOrDefault(match => match.Success);
        return new Dialect(lines[header][FirstName.Length], header + 1, mark?.Groups[1].Value[0], IsLabView: true);
    }

    [GeneratedRegex("""^"?TOA(?:5|CI1)"?([,;\t])""")]
    private static partial Regex Campbell();

    [GeneratedRegex("^LabVIEW Measurement")]
    private static partial Regex LabView();

    [GeneratedRegex(@"^Decimal_Separator[\t,;]([.,])")]
    private static partial Regex DeclaredMark();
}
