using System.CommandLine;

namespace TensorKaczmarz.Cli;

/// <summary>Reads flags that hold a number. Each gives null for a flag that was left out.</summary>
internal static class NumberFlags
{
    public static double? GetNumber(this ParseResult given, Option<string> option)
    {
        string? text = given.GetValue(option);
        return text is null ? null : Usage.Number(text, option.Name);
    }

    public static int? GetWhole(this ParseResult given, Option<string> option)
    {
        string? text = given.GetValue(option);
        return text is null ? null : Usage.Whole(text, option.Name);
    }
}
