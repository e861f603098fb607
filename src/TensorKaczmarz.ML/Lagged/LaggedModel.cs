using System.Globalization;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>All the state of a lagged filter, and its saved form.</summary>
internal sealed record LaggedModel(string[] Outputs, FilterColumns Columns, RowFilter Filter, SolveResult Result)
{
    // A fit that predicts less than this share of a target's variance is poor.
    private const double LeastRSquared = 0.5;

    /// <summary>One for each target, or none if no labels were used.</summary>
    public TargetScore[] Scores { get; init; } = [];

    public long RowsUsed { get; init; }

    public long RowsSkipped { get; init; }

    public string[] Warnings { get; init; } = [];

    public string[] Notes { get; init; } = [];

    public static LaggedModel Of(string[] outputs, LaggedStatistics statistics, FittedFilter fitted) =>
        new(outputs, statistics.Columns, fitted.Filter, fitted.Result)
        {
            Scores = fitted.Scores,
            RowsUsed = statistics.RowsUsed,
            RowsSkipped = statistics.RowsSkipped,
            Warnings =
            [
                .. statistics.Report.Warnings(statistics.Sums.Shape),
                .. PoorFits(statistics.Columns, fitted.Scores),
                .. LostBaselines(statistics.Columns, fitted),
            ],
            Notes = [.. statistics.Report.Notes(), .. Describe(statistics.Columns, fitted)],
        };

    public static LaggedModel Read(PayloadReader reader)
    {
        SolveResult result = reader.ReadResult();
        RowFilter filter = reader.ReadRowFilter(result.Solution);
        var columns = FilterColumns.Read(reader, filter.Shape.Inputs, filter.Shape.Outputs);
        string[] outputs = ColumnNames.Checked(reader.ReadList(reader.ReadText), "outputs");
        ColumnNames.RequireOneEach(outputs, [.. columns.Labels.Select(label => label.Name)], "label");
        var model = new LaggedModel(outputs, columns, filter, result)
        {
            Scores = reader.ReadList(reader.ReadScore),
            RowsUsed = reader.ReadLong(),
            RowsSkipped = reader.ReadLong(),
            Warnings = reader.ReadList(reader.ReadText),
            Notes = reader.ReadList(reader.ReadText),
        };
        PayloadReader.Require(model.Scores.Length == 0 || model.Scores.Length == filter.Shape.Outputs, "the filter's scores");
        return model;
    }

    public void Write(PayloadWriter writer)
    {
        writer.WriteResult(Result);
        writer.WriteRowFilter(Filter);
        Columns.Write(writer);
        writer.WriteList(Outputs, writer.WriteText);
        writer.WriteList(Scores, writer.WriteScore);
        writer.Write(RowsUsed);
        writer.Write(RowsSkipped);
        writer.WriteList(Warnings, writer.WriteText);
        writer.WriteList(Notes, writer.WriteText);
    }

    private static IEnumerable<string> PoorFits(FilterColumns columns, TargetScore[] scores)
    {
        foreach ((string name, TargetScore score) in columns.LabelChannels.Zip(scores))
        {
            if (score.RSquared < LeastRSquared)
            {
                yield return string.Create(
                    CultureInfo.InvariantCulture,
                    $"The fit of {name} is poor: its R² on held-back rows is {score.RSquared:0.00}. The inputs may not determine "
                        + $"it, or there are too few rows, too short a filter, wild rows, or recordings that are not marked."
                );
            }
        }
    }

    private static IEnumerable<string> LostBaselines(FilterColumns columns, FittedFilter fitted)
    {
        string[] names = columns.LabelChannels;
        foreach ((string name, TargetScore score, double error) in names.Zip(fitted.Scores, fitted.BaselineErrors))
        {
            if (error > score.Error)
            {
                yield return string.Create(
                    CultureInfo.InvariantCulture,
                    $"The inputs do not tell the level of {name} in each recording, so predictions are off by about {error:G3} "
                        + $"in level. Its R² and its error leave that out."
                );
            }
        }
    }

    private static IEnumerable<string> Describe(FilterColumns columns, FittedFilter fitted)
    {
        if (fitted.ConstantInputs.Length > 0)
        {
            string names = string.Join(", ", fitted.ConstantInputs.Select(input => columns.InputChannels[input]));
            yield return $"These inputs never vary within a recording, so they have no weight: {names}.";
        }

        if (fitted.Filter.NeedsBaseline)
        {
            yield return "Each recording that is filtered has its own baseline, which is the mean of its inputs.";
        }
    }
}
