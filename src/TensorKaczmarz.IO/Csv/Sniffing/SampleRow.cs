using System.Text.RegularExpressions;

namespace TensorKaczmarz.IO;

/// <summary>One of a file's first records, and what it looks like: names, units or data.</summary>
/// <param name="Line">The line on which it starts, from 1.</param>
/// <param name="EndLine">The line on which it ends.</param>
/// <param name="Typed">Its cells with their quotes and spaces.</param>
internal sealed partial record SampleRow(int Line, int EndLine, string[] Typed)
{
    private const string InBrackets = @"[\[(].*[\])]";
    private const string MetricUnit = @"[pnuµμmckM]?(?:s|S|V|A|g|m|J|Hz|Pa|N|W|T|Ohm|Ω|bar)(?:/\w+\^?[2²]?)?";
    private const string OtherUnit =
        @"sec|min|h|%|°[CF]?|deg[CF]?|rad|rpm|bpm|dB|mmHg|[Vv]olts?|Amperes?|[Ss]econds?|Units?|[Cc]ounts?|ppm|a\.u\.|-";

    public string[] Cells { get; } = [.. Typed.Select(CsvLayout.NameOf)];

    /// <summary>The cells up to the last one that is not empty.</summary>
    public int FilledCount => Array.FindLastIndex(Cells, cell => cell != "") + 1;

    public int NonEmptyCount => Cells.Count(cell => cell != "");

    public bool HasNumber => Cells.Any(cell => NumberText.IsNumber(cell));

    public bool RepeatsAWord => Cells.Where(IsWord).CountBy(cell => cell).Any(tally => tally.Value > 1);

    /// <summary>Whether every cell is a known unit, or the first is what instruments write under their time axis.</summary>
    public bool IsUnits =>
        Cells.Any(IsWord) && (Cells.All(cell => UnitOrEmpty().IsMatch(cell)) || UnitOfTimeAxis().IsMatch(Cells[0]));

    public bool StartsWithUnit => Cells[0] != "" && UnitOrEmpty().IsMatch(Cells[0]);

    /// <summary>Whether a cell is neither a number, a time, nor a mark for a missing value. "Na" is sodium.</summary>
    public static bool IsWord(string cell) =>
        cell == "Na" || !(NumberText.StandsForNoValue(cell) || NumberText.IsNumber(cell) || BodyShape.IsStamp(cell));

    /// <summary>A cell; empty past the row's end.</summary>
    public string At(int column) => column < Cells.Length ? Cells[column] : "";

    public bool HasName(string name) => CsvLayout.HasName(Cells, name);

    /// <summary>Whether these could be the names 0, 1, 2, … that pandas gives unnamed columns.</summary>
    public bool IsPandasRange()
    {
        string[] names = Cells[0] == "" ? Cells[1..] : Cells;
        IEnumerable<string> range = Enumerable.Range(0, names.Length).Select(i => $"{i}");
        return Cells.Length > 1 && names.SequenceEqual(range);
    }

    /// <summary>Whether the cells after the first are several rising numbers, as of channels or wavelengths.</summary>
    public bool RisesAfterFirstCell()
    {
        double last = double.NegativeInfinity;
        foreach (string cell in Cells[1..FilledCount])
        {
            if (!NumberText.TryParse(cell, NumberText.MarkOf(cell) ?? '.', out double number) || !(number > last))
            {
                return false;
            }

            last = number;
        }

        return FilledCount > 2;
    }

    [GeneratedRegex($"^(?:|{InBrackets}|{MetricUnit}|{OtherUnit})$")]
    private static partial Regex UnitOrEmpty();

    [GeneratedRegex(@"^(?:[Ss]econds?|Sequence|TS|sample interval|[0-9.]+ sec|(?:hh?:)?mm?:ss.*)$")]
    private static partial Regex UnitOfTimeAxis();
}
