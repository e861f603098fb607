using System.CommandLine;

namespace TensorKaczmarz.Cli;

/// <summary>The flags that say what a table's channels are, for the commands that write new values in them.</summary>
internal sealed class TableFlags
{
    private readonly Option<string> columns = new("--columns")
    {
        HelpName = "a,b,...",
        Description = "A table's channels. By default every column of numbers that is not a time, an index or a marker.",
    };
    private readonly Option<string> rate = new("--rate")
    {
        HelpName = "HZ",
        Description = "A recording's samples in a second. By default from the file, or from its time column.",
    };
    private readonly CsvFlags csv = new();

    public Symbol[] Symbols => [rate, columns, .. csv.Symbols];

    public double? Rate(ParseResult given) => given.GetFrequency(rate);

    public TableSettings Settings(ParseResult given) =>
        new()
        {
            Columns = given.GetNames(columns),
            Rate = Rate(given),
            Csv = csv.Settings(given),
        };
}
