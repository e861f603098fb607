using System.CommandLine;
using Microsoft.ML;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Cli;

internal sealed class ApplyCommand : TkzCommand
{
    private const string Pipe = "-";
    private const string CleanedSuffix = "_cleaned";

    private readonly Argument<string> model = new("MODEL.zip") { Description = "A model from tkz fit." };
    private readonly Argument<string> data = new("DATA")
    {
        Description = "A recording with the model's inputs: CSV, Parquet, EDF, BDF, a WFDB .hea, or - for CSV on a pipe.",
    };
    private readonly Option<string> output = new("--output", "-o")
    {
        Required = true,
        HelpName = "OUT",
        Description = "The same table, with <target>_predicted columns: .csv, .parquet, .edf, .bdf, or - for a pipe.",
    };
    private readonly Option<string> rate = new("--rate")
    {
        HelpName = "HZ",
        Description = "The rows in a second, to write a table as EDF or BDF. By default from its time column.",
    };
    private readonly Option<bool> adapt = new("--adapt")
    {
        Description = "Cancel noise: go on learning from the targets in DATA, and write each less its prediction as "
            + "<target>_cleaned.",
    };
    private readonly Option<string> forget = new("--forget")
    {
        HelpName = "FACTOR",
        Description = "With --adapt, what each row multiplies the weight of earlier ones by: 0.999 remembers about 1,000 rows, "
            + "and 1 all. By default from the filter's length.",
    };
    private readonly Option<bool> json = new("--json") { Description = "Print the report as one JSON object." };
    private readonly CsvFlags csv = new();

    public ApplyCommand()
        : base(
            "apply",
            "Run a fitted filter over a recording.",
            "tkz apply model.zip test.csv -o cleaned.csv",
            "tkz apply model.zip night.edf -o cleaned.edf",
            "tkz apply model.zip test.csv -o cleaned.csv --adapt",
            "cat test.csv | tkz apply model.zip - -o -"
        ) => AddAll([model, data, output, rate, adapt, forget, json, .. csv.Symbols]);

    protected override int Run(ParseResult given)
    {
        SavedFilter filter = LoadFilter(given);
        RequireDifferent(given.GetValue(output) is Pipe ? null : given.GetValue(output), given.GetValue(model));
        if (given.GetValue(data) is Pipe || given.GetValue(output) is Pipe)
        {
            FilterLive(filter, given);
        }
        else
        {
            FilterFile(filter, given);
        }

        return ExitCode.Done;
    }

    private static TableFile Open(string path, SavedFilter filter, CsvOptions options, List<string> notes)
    {
        TableFile recording = TableFile.Open(path, filter.Inputs, options);
        if (filter.Group is null)
        {
            return recording;
        }

        if (recording.HasColumn(filter.Group))
        {
            return TableFile.OpenGrouped(path, filter.Inputs, filter.Group, options);
        }

        notes.Add($"{path} has no column '{filter.Group}', so it was taken as one recording.");
        return recording;
    }

    private static bool IsNamedAsBinary(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".parquet" or ".pq" or ".edf" or ".bdf" or ".hea" or ".gz";

    private SavedFilter LoadFilter(ParseResult given)
    {
        double? forgetting = given.GetNumber(forget);
        if (forgetting is not null && !given.GetValue(adapt))
        {
            throw new ArgumentException("--forget needs --adapt.");
        }

        if (forgetting is not (null or (> 0 and <= 1)))
        {
            throw new ArgumentException($"--forget takes a factor above 0 and at most 1, not '{given.GetValue(forget)}'.");
        }

        SavedFilter saved = ModelFile.Load(given.GetRequiredValue(model));
        if (!given.GetValue(adapt))
        {
            return saved;
        }

        if (saved.Model is not LaggedFilterTransformer { Targets.Count: > 0 } fitted)
        {
            throw new ArgumentException(
                "--adapt starts from a filter that tkz fit learned without --window. A saved noise canceller adapts without it."
            );
        }

        return ModelFile.AsFilter(fitted.ToCanceller([.. fitted.Targets.Select(each => each.Name + CleanedSuffix)], forgetting));
    }

    private void FilterLive(SavedFilter filter, ParseResult given)
    {
        var steps = LiveSteps.Start(filter.Model);
        string target = given.GetRequiredValue(output);
        string source = given.GetRequiredValue(data);
        if (given.GetValue(rate) is not null || IsNamedAsBinary(source) || IsNamedAsBinary(target))
        {
            throw new ArgumentException("A pipe carries CSV, so the other side must be plain CSV too, and there is no --rate.");
        }

        if (target is Pipe && given.GetValue(json))
        {
            throw new ArgumentException("With -o - the rows go to standard output, so --json cannot.");
        }

        using Stream input = source is Pipe ? Console.OpenStandardInput() : File.OpenRead(source);
        var run = new LiveFiltering(filter, steps, csv.Options(given));
        if (target is Pipe)
        {
            run.FilterToStandardOutput(input);
            Messages.Notes(run.Notes);
            Warnings(run.Rows, run.EmptyRows).ForEach(Messages.Warning);
            return;
        }

        using var file = new OutputFile(target);
        file.Write(rows => run.Filter(input, rows));
        file.Commit();
        Report(run.Rows, run.EmptyRows, [.. run.Notes], filter.Outputs, given.GetValue(json));
    }

    private void FilterFile(SavedFilter filter, ParseResult given)
    {
        string path = given.GetRequiredValue(data);
        List<string> notes = [];
        TableFile recording = Open(path, filter, csv.Options(given), notes);
        string? clash = filter.Outputs.FirstOrDefault(recording.ColumnNames.Contains);
        if (clash is not null)
        {
            throw new ArgumentException($"{path} already has a column '{clash}'. Remove or rename it first.");
        }

        RequireDifferent(given.GetValue(output), [.. recording.Paths.Skip(1)]);
        Dictionary<string, string> units = UnitsOfTargets(recording, filter.Outputs);
        using var file = new OutputFile(given.GetRequiredValue(output));
        WrittenTable written = ProgressBar.While("Filtering", report =>
        {
            recording.OnProgress = report;
            IDataView filtered = filter.Model.Transform(recording.View);
            return recording.WriteWithColumns(file, filtered, filter.Outputs, given.GetNumber(rate), units);
        });
        file.Commit();

        notes.AddRange([.. recording.Notes, .. written.Notes]);
        Report(written.Rows, written.EmptyRows, [.. notes], filter.Outputs, given.GetValue(json));
    }

    // A model keeps no units, so a prediction has one only if its target is in the recording.
    private static Dictionary<string, string> UnitsOfTargets(TableFile recording, IReadOnlyList<string> outputNames)
    {
        Dictionary<string, string> units = [];
        foreach (string name in outputNames)
        {
            units[name] = recording.Units
                .Where(target => IsOutputFor(target.Key, name))
                .Select(target => target.Value)
                .FirstOrDefault("");
        }

        return units;
    }

    private static bool IsOutputFor(string target, string outputName) =>
        string.Equals(target + FitCommand.OutputSuffix, outputName, StringComparison.OrdinalIgnoreCase)
        || string.Equals(target + CleanedSuffix, outputName, StringComparison.OrdinalIgnoreCase);

    private static List<string> Warnings(long rows, long emptyRows) =>
        emptyRows == 0 ? [] : [$"left the prediction empty in {emptyRows} of {rows} rows, whose inputs are missing."];

    private static void Report(long rows, long emptyRows, string[] notes, IReadOnlyList<string> outputNames, bool asJson)
    {
        List<string> warnings = Warnings(rows, emptyRows);
        if (asJson)
        {
            JsonReport.Print([.. notes, .. warnings], writer =>
            {
                writer.WriteNumber("rows", rows);
                writer.WriteNumber("emptyRows", emptyRows);
            });
        }
        else
        {
            Console.WriteLine($"Wrote {rows} rows with {string.Join(", ", outputNames)}.");
        }

        Messages.Notes(notes);
        warnings.ForEach(Messages.Warning);
    }
}
