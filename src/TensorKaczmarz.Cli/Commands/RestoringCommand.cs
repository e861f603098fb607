using System.CommandLine;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Cli;

/// <summary>One input of a restoring command, and its outputs, which are committed if the work returns.</summary>
/// <param name="Input">The path, which may name a variable.</param>
/// <param name="Output">The restored file.</param>
/// <param name="Comparison">The picture of before and after, if one is wanted.</param>
/// <param name="Axes">The letters that were given.</param>
/// <param name="Title">What a progress bar says.</param>
internal sealed record Job(string Input, OutputFile Output, OutputFile? Comparison, string? Axes, string Title)
{
    /// <summary>Reads the input as an array, and refuses an output that could not hold it.</summary>
    public (ArrayFile File, NamedArray Data) ReadArray()
    {
        ArrayFile file = ArrayFile.Read(Input);
        file.CheckOutputName(Output.Path);
        return (file, Axes is null ? file.Data : file.Data.WithAxes(Axes));
    }
}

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
    private readonly Option<bool> json = new("--json") { Description = "Print the report as one JSON object." };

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

    /// <summary>Opens a job's input as a table, and refuses axes or outputs that do not suit one.</summary>
    protected static TableChannels OpenTable(Job job, Func<string, TableChannels> open)
    {
        if (job.Axes?.ToLowerInvariant() is not (null or "t" or "tc"))
        {
            throw new ArgumentException($"{job.Input} is a table, whose axes are tc: rows of time steps, columns of channels.");
        }

        TableChannels table = open(job.Input);
        RequireDifferent(job.Output.Path, [.. table.Paths.Skip(1)]);
        RequireDifferent(job.Comparison?.Path, [.. table.Paths]);
        return table;
    }

    protected string[] InputsOf(ParseResult given) => given.GetRequiredValue(inputs);

    /// <summary>Adds the shared arguments and options, around the command's own.</summary>
    protected void Declare(string inputHelp, string compareHelp, params Symbol[] own)
    {
        inputs.Description = inputHelp;
        compare.Description = compareHelp;
        AddAll([inputs, output, .. own, axes, compare, json]);
    }

    /// <summary>Checks the command's own flags, once, and returns what it does to each input.</summary>
    protected abstract Func<Job, FileReport> Prepare(ParseResult given);

    /// <summary>Refuses a further output, unless there is one input and it overwrites no other file.</summary>
    protected void RequireRoomFor(ParseResult given, Option<string> further, params string?[] otherFiles)
    {
        BatchItem[] items = PlanBatch(given).Items;
        if (items.Length > 1)
        {
            throw new ArgumentException($"{further.Name} names one file, so it takes one input, and there are {items.Length}.");
        }

        RequireDifferent(given.GetValue(further), [items[0].Input, items[0].Output, given.GetValue(compare), .. otherFiles]);
    }

    protected sealed override int Run(ParseResult given)
    {
        Func<Job, FileReport> restore = Prepare(given);
        Batch batch = PlanBatch(given);
        RequireDifferent(given.GetValue(compare), [.. batch.Items.SelectMany(item => (string[])[item.Input, item.Output])]);
        if (batch.Folder is null)
        {
            using OutputFile? picture = PngOutput(given, compare);
            return Print(RunOne(restore, batch.Items[0], picture, given.GetValue(axes), Activity), given.GetValue(json));
        }

        Directory.CreateDirectory(batch.Folder);
        return RunAll(given, batch.Items, restore);
    }

    private static FileReport RunOne(
        Func<Job, FileReport> restore,
        BatchItem item,
        OutputFile? picture,
        string? axes,
        string title
    )
    {
        using var file = new OutputFile(item.Output);
        FileReport report = restore(new Job(item.Input, file, picture, axes, title));
        file.Commit();
        picture?.Commit();
        return report;
    }

    private static int Print(FileReport report, bool asJson)
    {
        if (asJson)
        {
            JsonReport.Print(report.Notes, report.WriteFields);
        }
        else
        {
            Console.WriteLine(Messages.Printable(report.Summary));
        }

        Messages.Notes(report.Notes);
        if (report.Shortfall is not null)
        {
            Messages.Warning(report.Shortfall);
        }

        return report.Code;
    }

    private Batch PlanBatch(ParseResult given) => Batch.Plan(InputsOf(given), given.GetRequiredValue(output));

    private int RunAll(ParseResult given, BatchItem[] items, Func<Job, FileReport> restore)
    {
        var reports = new BatchReport(given.GetValue(json));
        bool isDrawn = false;
        foreach ((int index, BatchItem item) in items.Index())
        {
            using OutputFile? picture = isDrawn ? null : PngOutput(given, compare);
            try
            {
                string title = $"{Activity} {index + 1} of {items.Length}";
                FileReport report = RunOne(restore, item, picture, given.GetValue(axes), title);
                string[] drawn = picture is null || items.Length == 1 ? [] : [$"{picture.Path} shows this input only."];
                reports.Add(item.Input, item.Output, report with { Notes = [.. report.Notes, .. drawn] });
                isDrawn = true;
            }
            catch (Exception error) when (Usage.IsRefusal(error))
            {
                reports.AddRefusal(item.Input, Usage.MessageOf(error));
            }
        }

        return reports.Finish();
    }
}
