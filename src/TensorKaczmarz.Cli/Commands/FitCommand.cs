using System.CommandLine;
using Microsoft.ML;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Cli;

internal sealed class FitCommand : TkzCommand
{
    public const string OutputSuffix = "_predicted";

    private const int LeastWindowsPerInput = 4;

    private readonly Argument<string> data = new("DATA")
    {
        Description = "A recording, with a column for each channel: CSV, Parquet, EDF, BDF, or a WFDB .hea.",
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
    private readonly Option<bool> json = new("--json") { Description = "Print the report as one JSON object." };
    private readonly SolverFlags solver = new();
    private readonly CsvFlags csv = new();

    public FitCommand()
        : base(
            "fit",
            "Learn a multichannel filter from a recording.",
            "tkz fit train.csv --inputs I_noisy,II_noisy --targets I,II -o model.zip",
            "tkz fit train.csv --inputs a,b --targets y --window 256 --method tgdbek -o model.zip"
        ) => AddAll([data, inputs, targets, output, window, json, .. solver.Symbols, .. csv.Symbols]);

    protected override int Run(ParseResult given)
    {
        string[] inputNames = given.GetNames(inputs)!;
        string[] targetNames = given.GetNames(targets)!;
        string[] outputNames = [.. targetNames.Select(name => name + OutputSuffix)];
        RequireDifferent(given.GetValue(output), given.GetValue(data));
        TableFile recording = TableFile.Open(given.GetRequiredValue(data), [.. inputNames, .. targetNames], csv.Options(given));
        RequireDifferent(given.GetValue(output), [.. recording.Paths.Skip(1)]);
        int windowLength = given.GetWhole(window) ?? WindowChoice.For(recording.View, inputNames, targetNames);

        var ml = new MLContext();
        MultichannelFilterEstimator estimator = ml.Transforms.MultichannelFilter(
            outputNames,
            inputNames,
            targetNames,
            windowLength,
            solver.Solver(given),
            solver.Ridge(given),
            solver.Options(given),
            skipMissing: true
        );
        using var file = new OutputFile(given.GetRequiredValue(output));
        RegressionTransformer model = ProgressBar.While("Fitting", report =>
        {
            recording.OnProgress = report;
            return FitAsFarAsItGets(estimator, recording.View);
        });
        file.Write(stream => ml.Model.Save(model, recording.View.Schema, stream));
        file.Commit();

        Report(model, targetNames, recording.Notes, given.GetValue(json));
        return ExitCode.Of(model.Result);
    }

    // A model that stopped short is still written, and the exit code says so.
    private static RegressionTransformer FitAsFarAsItGets(MultichannelFilterEstimator estimator, IDataView recording)
    {
        try
        {
            return estimator.Fit(recording);
        }
        catch (NotConvergedException error)
        {
            return (RegressionTransformer)error.Model;
        }
    }

    private static void Report(RegressionTransformer model, string[] targetNames, IReadOnlyList<string> tableNotes, bool asJson)
    {
        long used = model.Statistics.Examples;
        List<string> warnings = Warnings(model);
        if (asJson)
        {
            JsonReport.Print([.. tableNotes, .. warnings, .. model.Result.Notes], writer =>
            {
                writer.WriteNumber("window", model.Coefficients.Depth);
                writer.WriteNumber("windows", used);
                writer.WriteNumber("skippedWindows", model.Statistics.SkippedExamples);
                writer.WriteSolve(model.Result);
            });
        }
        else
        {
            Console.WriteLine($"Fitted {string.Join(", ", targetNames)} on {used} windows of {model.Coefficients.Depth} rows.");
            Console.WriteLine(model.Result);
        }

        Messages.Notes(tableNotes);
        warnings.ForEach(Messages.Warning);
    }

    private static List<string> Warnings(RegressionTransformer model)
    {
        long used = model.Statistics.Examples;
        long skipped = model.Statistics.SkippedExamples;
        List<string> warnings = [];
        if (skipped > 0)
        {
            warnings.Add($"left out {skipped} of {skipped + used} windows, which hold missing values.");
        }

        if (used < LeastWindowsPerInput * model.InputColumnNames.Count)
        {
            warnings.Add($"{used} windows are too few to pin the filter down. Give more rows or a shorter --window.");
        }

        return warnings;
    }
}
