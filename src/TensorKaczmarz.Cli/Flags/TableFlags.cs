using System.CommandLine;
using TensorKaczmarz.IO;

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

    public TableChannels Open(ParseResult given, string path) =>
        TableChannels.Open(path, given.GetNames(columns), Rate(given), csv.Options(given));

    public TableChannels OpenWithGaps(ParseResult given, string path, double? missing) =>
        TableChannels.OpenWithGaps(path, missing, given.GetNames(columns), Rate(given), csv.Options(given));

    /// <summary>Refuses columns for an input that has none.</summary>
    public void RequireNoColumns(ParseResult given, string path)
    {
        if (given.GetValue(columns) is not null)
        {
            throw new ArgumentException($"{columns.Name} is for a table, and {path} is an array. Name its axes with --axes.");
        }
    }
}
