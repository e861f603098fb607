using System.CommandLine;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>The flags that settle an ambiguous CSV file, which all the commands on tables share.</summary>
internal sealed class CsvFlags
{
    private readonly Option<string> separator = new("--separator")
    {
        HelpName = "C",
        Description = "The character between cells, or tab or space. Detected by default.",
    };
    private readonly Option<string> mark = new("--decimal")
    {
        HelpName = ".|,",
        Description = "The decimal mark. Detected by default.",
    };
    private readonly Option<string> header = new("--header-line")
    {
        HelpName = "N",
        Description = "The line of the column names, or 0 for none. Detected by default.",
    };
    private readonly Option<string> encoding = new("--encoding")
    {
        HelpName = "NAME",
        Description = "For a file that is not UTF-8, UTF-16 or Windows-1252.",
    };

    public Symbol[] Symbols => [separator, mark, header, encoding];

    public CsvOptions Options(ParseResult given) => Settings(given).ToOptions();

    public CsvSettings Settings(ParseResult given) =>
        new()
        {
            Separator = Character(given, separator),
            DecimalMark = Character(given, mark),
            HeaderLine = given.GetWhole(header),
            Encoding = given.GetValue(encoding),
        };

    private static char? Character(ParseResult given, Option<string> option) =>
        given.GetValue(option) switch
        {
            null => null,
            "tab" or "\\t" => '\t',
            "space" => ' ',
            [char one] => one,
            string text => throw new ArgumentException($"{option.Name} takes one character, not '{text}'."),
        };
}
