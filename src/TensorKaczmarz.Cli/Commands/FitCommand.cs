using System.CommandLine;
using Microsoft.ML;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Cli;

internal sealed class FitCommand : TkzCommand
{
    public const string OutputSuffix = "_predicted";

    private readonly Argument<string[]> data = new("DATA")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "Recordings, with a column for each channel: CSV, Parquet, EDF, BDF, or a WFDB .hea.",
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
    private readonly Option<string> past = new("--past")
    {
        HelpName = "N",
        Description = "The earlier rows that the filter uses. Chosen by default.",
    };
    private readonly Option<string> future = new("--future")
    {
        HelpName = "N",
        Description = "The later rows that it uses, and so its delay; 0 is causal. Chosen by default.",
    };
    private readonly Option<string> group = new("--group")
    {
        HelpName = "COLUMN",
        Description = "A column that marks separate recordings, such as subjects.",
    };
    private readonly Option<bool> robust = new("--robust") { Description = "Leave out wild values, rather than warn of them." };
    private readonly Option<string> plot = new("--plot")
    {
        HelpName = "FILE.png",
        Description = "Draw a stretch of prediction against target, and the learned responses.",
    };
    private readonly Option<string> window = new("--window")
    {
        HelpName = "N",
        Description = "Fit the windowed filter instead, with so many rows in a window.",
    };
    private readonly Option<bool> json = new("--json") { Description = "Print the report as one JSON object." };
    private readonly SolverFlags solver = new();
    private readonly CsvFlags csv = new();
    private readonly ClusterFlags cluster = new();

    public FitCommand()
        : base(
            "fit",
            "Learn a multichannel filter from recordings.",
            "tkz fit train.csv --inputs I_noisy,II_noisy --targets I,II -o model.zip --plot fit.png",
            "tkz fit train.csv --inputs a,b --targets y --future 0 --group subject --robust -o model.zip"
        )
    {
        AddAll([data, inputs, targets, output, past, future, group, robust, plot, window, json]);
        AddAll([.. solver.Symbols, .. csv.Symbols, .. cluster.ClientSymbols]);
    }

    protected override int Run(ParseResult given)
    {
        RequireOneKindOfFilter(given);
        var fit = new SavedFit(given, csv, cluster)
        {
            IsOnCluster = cluster.IsAsked(given, local: plot),
            Files = given.GetRequiredValue(data),
            Output = given.GetRequiredValue(output),
            Open = path => Open(path, given),
        };
        if (given.GetWhole(window) is int rows)
        {
            (MultichannelFilterTransformer windowed, IReadOnlyList<string> guesses) = fit.Run(Windowed(rows, given));
            FitReport.Print(windowed, given.GetNames(targets)!, guesses, given.GetValue(json));
            return ExitCode.Of(windowed.Result);
        }

        // The picture is of the first recording, which is opened before the work so that a clash is found early.
        TableFile? shown = given.GetValue(plot) is null ? null : Open(given.GetRequiredValue(data)[0], given);
        RequireDifferent(given.GetValue(plot), [given.GetValue(output), .. given.GetRequiredValue(data), .. shown?.Paths ?? []]);
        using OutputFile? picture = PngOutput(given, plot);

        (LaggedFilterTransformer model, IReadOnlyList<string> notes) = fit.Run(Lagged(given));
        FitReport.Print(model, notes, given.GetValue(json));
        if (picture is not null && shown is not null)
        {
            FitChart.Save(picture, model, shown, given.GetNames(targets)!);
            picture.Commit();
        }

        return ExitCode.Of(model.Result);
    }

    private void RequireOneKindOfFilter(ParseResult given)
    {
        if (given.GetValue(window) is null)
        {
            return;
        }

        Option[] ofLagged = [past, future, group, robust, plot];
        if (ofLagged.FirstOrDefault(option => given.GetResult(option) is { Implicit: false }) is { } clash)
        {
            throw new ArgumentException($"--window asks for the windowed filter, which has no {clash.Name}. Leave one out.");
        }
    }

    private TableFile Open(string path, ParseResult given)
    {
        string[] names = [.. given.GetNames(inputs)!, .. given.GetNames(targets)!];
        CsvOptions options = csv.Options(given);
        return given.GetValue(group) is string marker
            ? TableFile.OpenGrouped(path, names, marker, options)
            : TableFile.Open(path, names, options);
    }

    private string[] Outputs(ParseResult given) => [.. given.GetNames(targets)!.Select(name => name + OutputSuffix)];

    private MultichannelFilterEstimator Windowed(int rows, ParseResult given) =>
        new MLContext().Transforms.MultichannelFilter(
            Outputs(given),
            given.GetNames(inputs)!,
            given.GetNames(targets)!,
            rows,
            solver.Solver(given),
            solver.Ridge(given),
            solver.Options(given),
            skipMissing: true
        );

    private LaggedFilterEstimator Lagged(ParseResult given)
    {
        var options = new LaggedFilterOptions
        {
            Past = given.GetWhole(past),
            Future = given.GetWhole(future),
            GroupColumnName = given.GetValue(group),
            Robust = given.GetValue(robust),
            Solver = solver.Solver(given),
            Ridge = solver.Ridge(given),
            SolveOptions = solver.Options(given),
        };
        var ml = new MLContext();
        return ml.Transforms.LaggedFilter(Outputs(given), given.GetNames(inputs)!, given.GetNames(targets)!, options);
    }
}
