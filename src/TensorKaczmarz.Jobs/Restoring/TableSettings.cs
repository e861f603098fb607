namespace TensorKaczmarz.Jobs;

/// <summary>How to find the channels of an input that is a table. Whatever is null is worked out from the file.</summary>
public sealed record TableSettings
{
    /// <summary>The channels. An array is refused if they are named.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>A recording's samples in a second.</summary>
    public double? Rate { get; init; }

    /// <summary>Settles what a CSV file leaves ambiguous.</summary>
    public CsvSettings Csv { get; init; } = new();

    internal void RequireNoColumns(string arrayPath)
    {
        if (Columns is not null)
        {
            throw new ArgumentException($"--columns is for a table, and {arrayPath} is an array. Name its axes with --axes.");
        }
    }
}
