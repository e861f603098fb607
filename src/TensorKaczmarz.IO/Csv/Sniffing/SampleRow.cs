using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>One of a file's first records, and what it looks like: names, units or data.</summary>
/// <param name="Line">The line on which it starts, from 1.</param>
/// <param name="EndLine">The line on which it ends.</param>
/// <param name="Typed">Its cells with their quotes and spaces.</param>
internal sealed partial record SampleRow(int Line, int EndLine, string[] Typed)
{
    private const int LongestUnit = 12;

    private const string InBrackets = @"[\[(].*[\])]";
    private const string MetricUnit = @"[pnuµμmckM]?(?:s|S|V|A|g|m|J|Hz|Pa|N|W|T|Ohm|Ω|bar)(?:/\w+\^?[2²]?)?";
    private const string OtherUnit =
        @"sec|min|h|%|°[CF]?|deg[CF]?|rad|rpm|bpm|dB|mmHg|Volts?|Seconds?|Units?|[Cc]ounts?|ppm|a\.u\.|-";

    public string[] Cells { get; } = [.. Typed.Select(cell => CsvRecords.Unquote(cell).ToString())];

    /// <summary>The cells up to the last one that is not empty.</summary>
    public int FilledCount => Array.FindLastIndex(Cells, cell => cell != "") + 1;

    public int NonEmptyCount => Cells.Count(cell => cell != "");

    public bool HasNumber => Cells.Any(cell => NumberText.IsNumber(cell));

    public bool IsKnownUnits => NonEmptyCount > 0 && Cells.All(cell => UnitOrEmpty().IsMatch(cell));

    public bool HasName(string name) => Cells.Any(cell => ColumnNaming.Alike(cell, name));

    /// <summary>Whether these are the names 0, 1, 2, … that pandas gives unnamed columns.</summary>
    public bool IsPandasRange()
    {
        string[] names = [.. Cells.SkipWhile(cell => cell == "")];
        IEnumerable<string> range = Enumerable.Range(0, names.Length).Select(i => $"{i}");
        return names.Length > 1 && names.SequenceEqual(range);
    }

    /// <summary>Whether units, or short words that may be units, stand over most of a row's numbers.</summary>
    public bool GivesUnitsOf(SampleRow data)
    {
        if (HasNumber)
        {
            return false;
        }

        string[] overNumbers = CellsOverNumbersOf(data);
        string[] words = [.. overNumbers.Where(cell => cell != "")];
        if (2 * words.Length <= overNumbers.Length)
        {
            return false;
        }

        if (IsKnownUnits)
        {
            return true;
        }

        // Markers of a missing or failed value repeat.
        bool wordsDiffer = words.Distinct().Count() > 1;
        return wordsDiffer && words.All(word => word.Length <= LongestUnit && !NumberText.IsMissing(word));
    }

    [GeneratedRegex($"^(?:|{InBrackets}|{MetricUnit}|{OtherUnit})$")]
    private static partial Regex UnitOrEmpty();

    private string[] CellsOverNumbersOf(SampleRow data) =>
        [.. Cells.Where((_, i) => i < data.Cells.Length && NumberText.IsNumber(data.Cells[i]))];
}
