using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>The columns and the files of one <c>tkz fit</c>.</summary>
internal sealed record FitJob(string[] Inputs, string[] Targets, TableFile[] Recordings)
{
    // Rates that were worked out from rounded times differ by about this share.
    private const double RateTolerance = 1e-3;

    public string[] Outputs => [.. Targets.Select(name => name + FitCommand.OutputSuffix)];

    /// <summary>What had to be guessed in the files, as far as they have been read.</summary>
    public string[] Notes => [.. Recordings.SelectMany(recording => recording.Notes)];

    /// <summary>Reports the share of all the files that has been read.</summary>
    public void ReportTo(Action<double> report)
    {
        foreach ((int index, TableFile recording) in Recordings.Index())
        {
            recording.OnProgress = share => report((index + share) / Recordings.Length);
        }
    }

    /// <summary>One filter cannot serve files that state different rates or units.</summary>
    public void RequireAlike()
    {
        TableFile[] timed = [.. Recordings.Where(recording => recording.Rate is not null)];
        if (timed.FirstOrDefault(each => Math.Abs((each.Rate / timed[0].Rate ?? 1) - 1) > RateTolerance) is { } other)
        {
            TableFile first = timed[0];
            FormattableString rates = $"{other.Paths[0]} has {other.Rate} rows a second, and {first.Paths[0]} has {first.Rate}";
            throw new ArgumentException(FormattableString.Invariant(rates) + ". One filter cannot serve both.");
        }

        foreach (string name in Inputs.Concat(Targets))
        {
            RequireOneUnit(name);
        }
    }

    private static string UnitOf(TableFile recording, string name) =>
        recording.Units.FirstOrDefault(column => string.Equals(column.Key, name, StringComparison.OrdinalIgnoreCase)).Value ?? "";

    private void RequireOneUnit(string name)
    {
        // Micro is written in three ways.
        string Spelling(TableFile recording) => UnitOf(recording, name).Replace('\u00B5', 'u').Replace('\u03BC', 'u');
        TableFile[] unlike = [.. Recordings.Where(recording => Spelling(recording) != "").DistinctBy(Spelling)];
        if (unlike is [TableFile first, TableFile second, ..])
        {
            throw new ArgumentException(
                $"Column '{name}' is in {UnitOf(first, name)} in {first.Paths[0]}, and in {UnitOf(second, name)} in "
                    + $"{second.Paths[0]}. One filter cannot serve both."
            );
        }
    }
}
