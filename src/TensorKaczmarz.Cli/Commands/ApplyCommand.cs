using System.CommandLine;
using Microsoft.ML;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Cli;

internal sealed class ApplyCommand : TkzCommand
{
    private readonly Argument<string> model = new("MODEL.zip") { Description = "A model from tkz fit." };
    private readonly Argument<string> data = new("DATA")
    {
        Description = "A recording with the model's input columns: CSV, Parquet, EDF, BDF, or a WFDB .hea.",
    };
    private readonly Option<string> output = new("--output", "-o")
    {
        Required = true,
        HelpName = "OUT",
        Description = "The same table, with a <target>_predicted column for each target: .csv, .parquet, .edf or .bdf.",
    };
    private readonly Option<string> rate = new("--rate")
    {
        HelpName = "HZ",
        Description = "The rows in a second, to write a table as EDF or BDF. By default from its time column.",
    };
    private readonly Option<bool> json = new("--json") { Description = "Print the report as one JSON object." };
    private readonly CsvFlags csv = new();

    public ApplyCommand()
        : base(
            "apply",
            "Run a fitted filter over a recording.",
            "tkz apply model.zip test.csv -o cleaned.csv",
            "tkz apply model.zip night.edf -o cleaned.edf"
        ) => AddAll([model, data, output, rate, json, .. csv.Symbols]);

    protected override int Run(ParseResult given)
    {
        RegressionTransformer filter = ModelFile.Load(given.GetRequiredValue(model));
        string path = given.GetRequiredValue(data);
        TableFile recording = TableFile.Open(path, filter.InputColumnNames, csv.Options(given));
        string? clash = filter.OutputColumnNames.FirstOrDefault(recording.ColumnNames.Contains);
        if (clash is not null)
        {
            throw new ArgumentException($"{path} already has a column '{clash}'. Remove or rename it first.");
        }

        RequireDifferent(given.GetValue(output), [given.GetValue(model), .. recording.Paths.Skip(1)]);
        Dictionary<string, string> units = UnitsOfTargets(recording, filter.OutputColumnNames);
        using var file = new OutputFile(given.GetRequiredValue(output));
        WrittenTable written = ProgressBar.While("Filtering", report =>
        {
            recording.OnProgress = report;
            IDataView filtered = filter.Transform(recording.View);
            return recording.WriteWithColumns(file, filtered, filter.OutputColumnNames, given.GetNumber(rate), units);
        });
        file.Commit();

        Report(written, [.. recording.Notes, .. written.Notes], filter.OutputColumnNames, given.GetValue(json));
        return ExitCode.Done;
    }

    // A model keeps no units, so a prediction has one only if its target is in the recording.
    private static Dictionary<string, string> UnitsOfTargets(TableFile recording, IReadOnlyList<string> outputNames)
    {
        Dictionary<string, string> units = [];
        foreach (string name in outputNames)
        {
            units[name] = recording.Units
                .Where(target => string.Equals(target.Key + FitCommand.OutputSuffix, name, StringComparison.OrdinalIgnoreCase))
                .Select(target => target.Value)
                .FirstOrDefault("");
        }

        return units;
    }

    private static void Report(WrittenTable written, string[] notes, IReadOnlyList<string> outputNames, bool asJson)
    {
        List<string> warnings = [];
        if (written.EmptyRows > 0)
        {
            warnings.Add($"left the prediction empty in {written.EmptyRows} of {written.Rows} rows, whose inputs are missing.");
        }

        if (asJson)
        {
            JsonReport.Print([.. notes, .. warnings], writer =>
            {
                writer.WriteNumber("rows", written.Rows);
                writer.WriteNumber("emptyRows", written.EmptyRows);
            });
        }
        else
        {
            Console.WriteLine($"Wrote {written.Rows} rows with {string.Join(", ", outputNames)}.");
        }

        Messages.Notes(notes);
        warnings.ForEach(Messages.Warning);
    }
}
