using System.Globalization;
using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>Numbers as tables spell them. Nothing here depends on the current culture.</summary>
internal static partial class NumberText
{
    private const int LongestDecoratedNumber = 400;

    private static readonly NumberFormatInfo Comma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    private static readonly HashSet<string> MissingWords = new(
        [
            .. (string[])["", "NA", "NaN", "-NaN", "N/A", "#N/A", "#NV", "<NA>", "null", "None", "-", "--", "–", "—", ".", "?"],

            // Microsoft's C library spells NaN in these ways.
            .. (string[])["1.#QNAN", "-1.#QNAN", "1.#IND", "-1.#IND", "nan(ind)", "-nan(ind)"],
        ],
        StringComparer.OrdinalIgnoreCase
    );

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingCells =
        MissingWords.GetAlternateLookup<ReadOnlySpan<char>>();

    public static NumberFormatInfo Format(char mark) => mark == ',' ? Comma : NumberFormatInfo.InvariantInfo;

    public static bool IsMissing(ReadOnlySpan<char> cell) => MissingCells.Contains(cell);

    /// <summary>Whether a cell is what an instrument shows for a reading beyond its range.</summary>
    public static bool IsOverRange(ReadOnlySpan<char> cell) => OverRange().IsMatch(cell);

    /// <summary>Whether a number is infinite, or is one that SCPI instruments send for an infinite or invalid reading.</summary>
    public static bool IsOverRange(double value) => Math.Abs(value) is double.PositiveInfinity or 9.9e37 or 9.91e37;

    public static bool StandsForNoValue(ReadOnlySpan<char> cell) => IsMissing(cell) || IsOverRange(cell);

    public static bool IsNumber(ReadOnlySpan<char> cell) => !IsMissing(cell) && IsNumberOrMissing(cell);

    public static bool IsNumberOrMissing(ReadOnlySpan<char> cell) => TryParse(cell, '.', out _) || TryParse(cell, ',', out _);

    /// <summary>The decimal mark that a cell proves by being a number under it alone. "1,234" and "12" prove nothing.</summary>
    public static char? MarkOf(ReadOnlySpan<char> cell)
    {
        bool readsWithPoint = TryParse(cell, '.', out _);
        bool readsWithComma = TryParse(cell, ',', out _);
        if (readsWithPoint == readsWithComma)
        {
            return null;
        }

        return readsWithPoint ? '.' : ',';
    }

    /// <summary>A missing value is NaN.</summary>
    public static bool TryParse(ReadOnlySpan<char> cell, char mark, out double value)
    {
        if (double.TryParse(cell, NumberStyles.Float, Format(mark), out value))
        {
            return true;
        }

        value = double.NaN;
        if (IsMissing(cell))
        {
            return true;
        }

        return cell.Length < LongestDecoratedNumber && TryParseDecorated(cell, mark, out value);
    }

    // Grouped digits, a typographic minus, a sign set apart, Fortran's exponent, and R's or MATLAB's infinity.
    private static bool TryParseDecorated(ReadOnlySpan<char> cell, char mark, out double value)
    {
        string text = cell.ToString().Replace('−', '-');
        if (text is ['+' or '-', ' ', ..])
        {
            text = text[0] + text[1..].TrimStart();
        }

        text = WithoutGrouping(text, mark);
        if (text.EndsWith("inf", StringComparison.OrdinalIgnoreCase))
        {
            text += "inity";
        }
        else
        {
            text = FortranExponent().Replace(text, "e");
        }

        return double.TryParse(text, NumberStyles.Float, Format(mark), out value);
    }

    private static string WithoutGrouping(string text, char mark)
    {
        Match grouped = GroupedDigits().Match(text);
        if (!grouped.Success)
        {
            return text;
        }

        string groupSeparator = grouped.Groups[1].Value;
        if (groupSeparator[0] == mark)
        {
            return text;
        }

        string digits = grouped.Value.Replace(groupSeparator, "", StringComparison.Ordinal);
        return digits + text[grouped.Length..];
    }

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}([.,'’_ \u00A0\u202F])[0-9]{3}(?:\1[0-9]{3})*(?![0-9eE])")]
    private static partial Regex GroupedDigits();

    [GeneratedRegex(
        @"^(?:[-+−]?(?:∞|1\.#INF0*|O\.?L|OVLD|OVER(?:LOAD|FLOW|[ -]?RANGE)?|UNDER[ -]?RANGE|BURNOUT)|\+{4,})$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex OverRange();

    [GeneratedRegex("(?<=[0-9])[dD](?=[+-][0-9]+$)")]
    private static partial Regex FortranExponent();
}
