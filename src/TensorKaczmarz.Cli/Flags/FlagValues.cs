using System.CommandLine;

namespace TensorKaczmarz.Cli;

/// <summary>Reads flags that hold numbers or names. Each gives null for a flag that was left out.</summary>
internal static class FlagValues
{
    public static double? GetNumber(this ParseResult given, Option<string> option)
    {
        string? text = given.GetValue(option);
        return text is null ? null : TypedNumber.Parse(text, option.Name);
    }

    public static double[]? GetNumbers(this ParseResult given, Option<string> option) =>
        given.GetValue(option)?.Split(',').Select(text => TypedNumber.Parse(text, option.Name)).ToArray();

    public static double? GetFrequency(this ParseResult given, Option<string> option)
    {
        double? hertz = given.GetNumber(option);
        if (hertz is <= 0 or double.PositiveInfinity)
        {
            throw new ArgumentException($"{option.Name} takes a frequency above 0 in Hz, not '{given.GetValue(option)}'.");
        }

        return hertz;
    }

    public static string[]? GetNames(this ParseResult given, Option<string> option)
    {
        string? list = given.GetValue(option);
        string[]? names = list?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (names is [])
        {
            throw new ArgumentException($"{option.Name} takes column names with commas between them.");
        }

        return names;
    }

    public static int? GetWhole(this ParseResult given, Option<string> option)
    {
        string? text = given.GetValue(option);
        return text is null ? null : TypedNumber.ParseWhole(text, option.Name);
    }
}
