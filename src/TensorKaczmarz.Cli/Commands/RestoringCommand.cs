using System.CommandLine;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>A command that writes each of its inputs again with better values. A bad input does not stop the others.</summary>
internal abstract class RestoringCommand : TkzCommand
{
    /// <summary>The help on inputs, for a command that takes arrays and tables alike.</summary>
    protected const string AnyInput =
        "PNG, JPEG, TIFF, NIfTI or npy files, FILE.mat:NAME, FILE.npz:NAME, or tables: CSV, Parquet, EDF, BDF, a WFDB .hea.";

    private readonly Argument<string[]> inputs = new("IN") { Arity = ArgumentArity.OneOrMore };
    private readonly Option<string> output = new("--output", "-o")
    {
        Required = true,
        HelpName = "OUT",
        Description = "The restored file, of the same kind. For several inputs, a folder.",
    };
    private readonly Option<string> axes = new("--axes")
    {
        HelpName = "LETTERS",
        Description = "What each axis of IN is, such as yxc or tc: time, z, y, x, channels, or n for separate items.",
    };
    private readonly Option<string> compare = new("--compare") { HelpName = "FILE.png" };
    private readonly Option<bool> skipFinished = new("--skip-finished")
    {
        Description = "Skip each input whose output exists and is no older than it.",
    };
    private readonly Option<bool> json = new("--json") { Description = "Print the report as one JSON object." };
    private readonly ClusterFlags cluster = new();

    protected RestoringCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        // Any number of words may be inputs, so a mistyped option would pass for one.
        inputs.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => token.Value is ['-', _, ..] && !File.Exists(token.Value)) is { } unknown)
            {
                result.AddError($"'{unknown.Value}' is not understood here.");
            }
        });
    }

    /// <summary>What the progress bar calls the work.</summary>
    protected abstract string Activity { get; }

    /// <summary>Adds the shared arguments and options, around the command's own.</summary>
    protected void Declare(string inputHelp, string compareHelp, params Symbol[] own)
    {
        inputs.Description = inputHelp;
        compare.Description = compareHelp;
        AddAll([inputs, output, .. own, axes, compare, skipFinished, json, .. cluster.ClientSymbols]);
    }

    /// <summary>What the command's own flags ask for. It looks at no file.</summary>
    protected abstract RestoreJob JobOf(ParseResult given);

    /// <summary>What draws <c>--compare</c> for one input.</summary>
    protected abstract ComparisonObserver Comparing(ParseResult given, OutputFile picture, Action<double> report);

    protected sealed override int Run(ParseResult given)
    {
        RestoreJob job = JobOf(given) with { Axes = given.GetValue(axes) };
        string[] inputPaths = given.GetRequiredValue(inputs);
        string outputPath = given.GetRequiredValue(output);
        bool skipsFinished = given.GetValue(skipFinished);
        if (cluster.IsAsked(given, local: compare))
        {
            return RunOnCluster(given, job, inputPaths, outputPath, skipsFinished);
        }

        return RunInProcess(given, job, inputPaths, outputPath, skipsFinished);
    }

    private static async Task<int> ReportAsync(IAsyncEnumerable<FileOutcome> outcomes, bool asJson)
    {
        BatchReport? reports = null;
        int done = 0;
        await foreach (FileOutcome outcome in outcomes)
        {
            done++;
            Messages.Progress(done, outcome.Batch.Items.Count, outcome.Batch.Items[outcome.Index].Input);
            reports ??= new BatchReport(outcome.Batch, asJson);
            reports.Add(outcome);
        }

        return reports?.Finish() ?? ExitCode.Done;
    }

    private int RunOnCluster(ParseResult given, RestoreJob job, string[] inputPaths, string outputPath, bool skipsFinished) =>
        cluster.Run(given, (workers, token) =>
            ReportAsync(workers.RestoreAsync(job, inputPaths, outputPath, skipsFinished, token), given.GetValue(json))
        );

    private int RunInProcess(ParseResult given, RestoreJob job, string[] inputPaths, string outputPath, bool skipsFinished)
    {
        Batch batch = job.Plan(inputPaths, outputPath);
        RequireDifferent(given.GetValue(compare), [.. batch.Items.SelectMany(item => (string[])[item.Input, item.Output])]);
        batch.CreateFolder();

        var reports = new BatchReport(batch, given.GetValue(json));
        bool isDrawn = false;
        foreach ((int index, BatchItem item) in batch.Items.Index())
        {
            if (skipsFinished && Batch.IsFinished(item))
            {
                reports.AddSkipped(index);
                continue;
            }

            using OutputFile? picture = isDrawn ? null : PngOutput(given, compare);
            try
            {
                string title = batch.Folder is null ? Activity : $"{Activity} {index + 1} of {batch.Items.Count}";
                FileReport report = RunOne(given, job, item, picture, title);
                string[] drawn = picture is null || batch.Items.Count == 1 ? [] : [$"{picture.Path} shows this input only."];
                reports.Add(index, report with { Notes = [.. report.Notes, .. drawn] });
                isDrawn = true;
            }
            catch (Exception error) when (Refusals.IsRefusal(error))
            {
                reports.AddRefusal(index, Refusals.MessageOf(error));
            }
        }

        return reports.Finish();
    }

    private FileReport RunOne(ParseResult given, RestoreJob job, BatchItem item, OutputFile? picture, string title)
    {
        FileReport report = ProgressBar.While(title, progress =>
        {
            RestoreObserver observer = picture is null ? new ProgressObserver(progress) : Comparing(given, picture, progress);
            return job.Run(item.Input, item.Output, observer);
        });
        picture?.Commit();
        return report;
    }
}
