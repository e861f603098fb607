using System.CommandLine;
using Microsoft.ML;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Cli;

internal sealed class ApplyCommand : TkzCommand
{
    private readonly Argument<string> model = new("MODEL.zip") { Description = "A model from tkz fit." };
    private readonly Argument<string> data = new("DATA.csv") { Description = "A recording with the model's input columns." };
    private readonly Option<string> output = new("--output", "-o")
    {
        Required = true,
        HelpName = "OUT.csv",
        Description = "The same table, with a <target>_predicted column for each target.",
    };
    private readonly CsvFlags csv = new();

    public ApplyCommand()
        : base("apply", "Run a fitted filter over a CSV recording.", "tkz apply model.zip test.csv -o cleaned.csv") =>
        AddAll([model, data, output, .. csv.Symbols]);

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

        RequireDifferent(given.GetValue(output), given.GetValue(model));
        using var file = new OutputFile(given.GetRequiredValue(output));
        WrittenTable written = ProgressBar.While("Filtering", report =>
        {
            recording.OnProgress = report;
            IDataView filtered = filter.Transform(recording.View);
            return recording.WriteWithColumns(file, filtered, filter.OutputColumnNames);
        });
        file.Commit();

        Console.WriteLine($"Wrote {written.Rows} rows with {string.Join(", ", filter.OutputColumnNames)}.");
        foreach (string note in recording.Notes)
        {
            Messages.Note(note);
        }

        if (written.EmptyRows > 0)
        {
            Messages.Warning($"left the prediction empty in {written.EmptyRows} of {written.Rows} rows, whose inputs are missing.");
        }

        return ExitCode.Done;
    }
}
