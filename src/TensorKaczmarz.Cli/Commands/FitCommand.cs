using System.CommandLine;
using Microsoft.ML;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.Cli;

internal sealed class FitCommand : TkzCommand
{
    private readonly Argument<string> data = new("DATA.csv")
    {
        Description = "A recording: one row per time step, one column per channel.",
    };
    private readonly Option<string> inputs = new("--inputs")
    {
        Required = true,
        HelpName = "a,b,...",
        Description = "The columns to filter.",
    };
    private readonly Option<string> targets = new("--targets")
    {
        Required = true,
        HelpName = "x,y,...",
        Description = "The columns to predict.",
    };
    private readonly Option<string> output = new("--output", "-o")
    {
        Required = true,
        HelpName = "MODEL.zip",
        Description = "The ML.NET model to write.",
    };
    private readonly Option<string> window = new("--window")
    {
        HelpName = "N",
        Description = "The rows in a window. By default from 16 to 256, as the data allows.",
    };
    private readonly SolverFlags solver = new();
    private readonly CsvFlags csv = new();

    public FitCommand()
        : base(
            "fit",
            "Learn a multichannel filter from a CSV recording.",
            "tkz fit train.csv --inputs I_noisy,II_noisy --targets I,II -o model.zip",
            "tkz fit train.csv --inputs a,b --targets y --window 256 --method tgdbek -o model.zip"
        ) => AddAll([data, inputs, targets, output, window, .. solver.Symbols, .. csv.Symbols]);

    protected override int Run(ParseResult given)
    {
        (string[] from, string[] to) = (Names(given, inputs), Names(given, targets));
        RequireDifferent(given.GetValue(output), given.GetValue(data));
        var recording = new CsvView(given.GetRequiredValue(data), [.. from, .. to], csv.Options(given));
        var ml = new MLContext();
        MultichannelFilterEstimator estimator = ml.Transforms.MultichannelFilter(
            [.. to.Select(name => name + "_predicted")],
            from,
            to,
            given.GetValue(window) is { } length ? Usage.Whole(length, window.Name) : ChooseWindow(recording, from.Length),
            solver.Solver(given),
            solver.Ridge(given),
            solver.Options(given),
            skipMissing: true
        );
        using var file = new OutputFile(given.GetRequiredValue(output));
        RegressionTransformer model = ProgressBar.While("Fitting", report =>
        {
            recording.OnProgress = report;
            try
            {
                return estimator.Fit(recording);
            }
            catch (NotConvergedException error)
            {
                return (RegressionTransformer)error.Model;
            }
        });
        file.Write(stream => ml.Model.Save(model, recording.Schema, stream));
        file.Commit();

        RegressionStatistics seen = model.Statistics;
        Console.WriteLine($"Fitted {string.Join(", ", to)} on {seen.Examples} windows of {model.Coefficients.Depth} rows.");
        Console.WriteLine(model.Result);
        if (seen.SkippedExamples > 0)
        {
            Messages.Warning(
                $"left out {seen.SkippedExamples} of {seen.SkippedExamples + seen.Examples} windows, which hold missing values."
            );
        }

        if (seen.Examples < 4 * from.Length)
        {
            Messages.Warning(
                $"{seen.Examples} windows are too few to pin the filter down. Give more rows or a shorter --window."
            );
        }

        return ExitCode.Of(model.Result);
    }

    // A longer window follows a filter with a longer memory, but needs more rows. The start of the file shows what it can afford.
    private static int ChooseWindow(CsvView recording, int inputCount)
    {
        const int RowsLookedAt = 50_000;
        int[] lengths = [256, 128, 64, 32, 16];
        int[] windowsPerInput = [24, 24, 8, 8, 8];
        var whole = new int[lengths.Length];
        WindowCutter[] cutters = [.. lengths.Select(length => new WindowCutter(1, length))];
        using DataViewRowCursor cursor = recording.GetRowCursor(recording.Schema);
        ValueGetter<double>[] cells = [.. recording.Schema.Select(cursor.GetGetter<double>)];
        for (double value = 0; cursor.MoveNext() && cursor.Position < RowsLookedAt;)
        {
            bool missing = false;
            foreach (ValueGetter<double> read in cells)
            {
                read(ref value);
                missing |= double.IsNaN(value);
            }

            for (int i = 0; i < lengths.Length; i++)
            {
                whole[i] += cutters[i].Add([0], missing).IsEmpty ? 0 : 1;
            }
        }

        return lengths
            .Where((_, i) => whole[i] >= windowsPerInput[i] * inputCount && (lengths[i] <= 64 || whole[i] > cutters[i].Skipped))
            .FirstOrDefault(64);
    }

    private static string[] Names(ParseResult given, Option<string> option)
    {
        string[] names = given
            .GetRequiredValue(option)
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return names.Length > 0
            ? names
            : throw new ArgumentException($"{option.Name} takes column names with commas between them.");
    }
}
