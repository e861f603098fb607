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

    public FitCommand()
        : base(
            "fit",
            "Learn a multichannel filter from recordings.",
            "tkz fit train.csv --inputs I_noisy,II_noisy --targets I,II -o model.zip --plot fit.png",
            "tkz fit train.csv --inputs a,b --targets y --future 0 --group subject --robust -o model.zip"
        )
    {
        AddAll([data, inputs, targets, output, past, future, group, robust, plot, window, json]);
        AddAll([.. solver.Symbols, .. csv.Symbols]);
    }

    protected override int Run(ParseResult given)
    {
        RequireOneKindOfFilter(given);
        var job = new FitJob(given.GetNames(inputs)!, given.GetNames(targets)!, OpenRecordings(given));
        string[] sources = [.. job.Recordings.SelectMany(recording => recording.Paths)];
        RequireDifferent(given.GetValue(output), sources);
        RequireDifferent(given.GetValue(plot), [given.GetValue(output), .. sources]);

        using var file = new OutputFile(given.GetRequiredValue(output));
        using OutputFile? picture = PngOutput(given, plot);
        if (given.GetWhole(window) is int rows)
        {
            MultichannelFilterTransformer windowed = FitWindowed(job, rows, given);
            Save(windowed, job, file);
            FitReport.Print(windowed, job.Targets, job.Notes, given.GetValue(json));
            return ExitCode.Of(windowed.Result);
        }

        LaggedFilterTransformer model = FitLagged(job, given);
        Save(model, job, file);
        FitReport.Print(model, job.Notes, given.GetValue(json));
        if (picture is not null)
        {
            FitChart.Save(picture, model, job.Recordings[0], job.Targets);
            picture.Commit();
        }

        return ExitCode.Of(model.Result);
    }

    private static void Save(TensorTransformer model, FitJob job, OutputFile file)
    {
        file.Write(stream => new MLContext().Model.Save(model, job.Recordings[0].View.Schema, stream));
        file.Commit();
    }

    // A model that stopped short is still written, and the exit code says so.
    private static TModel FitAsFarAsItGets<TModel>(FitJob job, Func<TModel> fit)
        where TModel : TensorTransformer =>
        ProgressBar.While("Fitting", report =>
        {
            job.ReportTo(report);
            try
            {
                return fit();
            }
            catch (NotConvergedException error)
            {
                return (TModel)error.Model;
            }
        });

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

        if (given.GetRequiredValue(data).Length > 1)
        {
            throw new ArgumentException("--window asks for the windowed filter, which takes one file. Leave it out for several.");
        }
    }

    private TableFile[] OpenRecordings(ParseResult given)
    {
        string[] names = [.. given.GetNames(inputs)!, .. given.GetNames(targets)!];
        string? marker = given.GetValue(group);
        CsvOptions options = csv.Options(given);
        TableFile Open(string path)
        {
            RequireDifferent(given.GetValue(output), path);
            return marker is null ? TableFile.Open(path, names, options) : TableFile.OpenGrouped(path, names, marker, options);
        }

        return [.. given.GetRequiredValue(data).Select(Open)];
    }

    private MultichannelFilterTransformer FitWindowed(FitJob job, int rows, ParseResult given)
    {
        MultichannelFilterEstimator estimator = new MLContext().Transforms.MultichannelFilter(
            job.Outputs,
            job.Inputs,
            job.Targets,
            rows,
            solver.Solver(given),
            solver.Ridge(given),
            solver.Options(given),
            skipMissing: true
        );
        return FitAsFarAsItGets(job, () => estimator.Fit(job.Recordings[0].View));
    }

    private LaggedFilterTransformer FitLagged(FitJob job, ParseResult given)
    {
        job.RequireAlike();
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
        LaggedFilterEstimator estimator = new MLContext().Transforms.LaggedFilter(job.Outputs, job.Inputs, job.Targets, options);
        LaggedStatistics Gather() =>
            job.Recordings is [TableFile only]
                ? estimator.Gather(only.View)
                : estimator.Gather(job.Recordings.Select(recording => (recording.Paths[0], recording.View)));
        return FitAsFarAsItGets(job, () => estimator.Fit(Gather()));
    }
}
