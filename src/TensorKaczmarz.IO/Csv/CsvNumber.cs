using System.Globalization;
using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>Numbers as tables spell them. Nothing here depends on the current culture.</summary>
internal static partial class CsvNumber
{
    private static readonly NumberFormatInfo Comma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingWords = new HashSet<string>(
        ["", "NA", "NaN", "-NaN", "N/A", "#N/A", "#NV", "<NA>", "null", "None", "-", "--", "–", "—", ".", "?"],
        StringComparer.OrdinalIgnoreCase
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    public static NumberFormatInfo Format(char mark) => mark == ',' ? Comma : NumberFormatInfo.InvariantInfo;

    public static bool IsMissing(ReadOnlySpan<char> cell) => MissingWords.Contains(cell);

    public static bool IsNumber(ReadOnlySpan<char> cell) =>
        !IsMissing(cell) && (TryParse(cell, '.', out _) || TryParse(cell, ',', out _));

    /// <summary>The decimal mark that a cell proves, if it is a number under one mark only. "1,234" and "12" prove nothing.</summary>
    public static char? MarkOf(ReadOnlySpan<char> cell) =>
        (TryParse(cell, '.', out _), TryParse(cell, ',', out _)) switch
        {
            (true, false) => '.',
            (false, true) => ',',
            _ => null,
        };

    /// <summary>A missing value is NaN.</summary>
    public static bool TryParse(ReadOnlySpan<char> cell, char mark, out double value)
    {
        if (double.TryParse(cell, NumberStyles.Float, Format(mark), out value))
        {
            return true;
        }

        value = double.NaN;
        const int LongestNumber = 400;
        return IsMissing(cell) || (cell.Length < LongestNumber && TryParseDecorated(cell, mark, out value));
    }

    // Grouped digits, a typographic minus, Fortran's exponent, and R's or MATLAB's infinity.
    private static bool TryParseDecorated(ReadOnlySpan<char> cell, char mark, out double value)
    {
        string text = cell.ToString().Replace('−', '-');
        Match grouped = GroupedDigits().Match(text);
        if (grouped.Success && grouped.Groups[1].Value[0] != mark)
        {
            text = text[..grouped.Length].Replace(grouped.Groups[1].Value, "", StringComparison.Ordinal) + text[grouped.Length..];
        }

        text = text.EndsWith("inf", StringComparison.OrdinalIgnoreCase) ? text + "inity" : FortranExponent().Replace(text, "e");
        return double.TryParse(text, NumberStyles.Float, Format(mark), out value);
    }

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}([.,'’_ \u00A0\u202F])[0-9]{3}(?:\1[0-9]{3})*(?![0-9eE])")]
    private static partial Regex GroupedDigits();

    [GeneratedRegex("(?<=[0-9])[dD](?=[+-][0-9]+$)")]
    private static partial Regex FortranExponent();
}
