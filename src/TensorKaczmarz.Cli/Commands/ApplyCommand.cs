using System.CommandLine;
using System.Text;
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
        var recording = new CsvView(path, filter.InputColumnNames, csv.Options(given));
        if (filter.OutputColumnNames.FirstOrDefault(recording.Layout.Names.Contains) is { } clash)
        {
            throw new ArgumentException($"{path} already has a column '{clash}'. Remove or rename it first.");
        }

        RequireDifferent(given.GetValue(output), given.GetValue(model));
        using var file = new OutputFile(given.GetRequiredValue(output));
        (long rows, long empty) = ProgressBar.While("Filtering", report =>
        {
            recording.OnProgress = report;
            (long, long) counts = default;
            file.Write(stream => counts = WriteTable(stream, path, recording, filter));
            return counts;
        });
        file.Commit();

        Console.WriteLine($"Wrote {rows} rows with {string.Join(", ", filter.OutputColumnNames)}.");
        if (TextDecoding.HasGuessedCodePage)
        {
            Messages.Note($"{path} is not UTF-8, so its text was read as Windows-1252. If that garbles it, give --encoding.");
        }

        if (empty > 0)
        {
            Messages.Warning($"left the prediction empty in {empty} of {rows} rows, whose inputs are missing.");
        }

        return ExitCode.Done;
    }

    private static (long Rows, long Empty) WriteTable(Stream stream, string path, CsvView recording, RegressionTransformer filter)
    {
        IDataView filtered = filter.Transform(recording);
        DataViewSchema.Column[] added = [.. filter.OutputColumnNames.Select(name => filtered.Schema[name])];
        using DataViewRowCursor cursor = filtered.GetRowCursor(added);
        ValueGetter<double>[] predictions = [.. added.Select(cursor.GetGetter<double>)];
        using var typed = new CsvRows(path, recording.Layout);

        using var writer = new CsvWriter(
            stream,
            recording.Layout,
            byteOrderMark: InputFile.Head(path, 3).AsSpan().SequenceEqual(Encoding.UTF8.Preamble)
        );
        Array.ForEach(recording.Layout.Header, name => writer.WriteTyped(name));
        Array.ForEach(added, column => writer.WriteText(column.Name));
        writer.EndRow();
        (long rows, long empty, double value) = (0, 0, 0);
        for (; cursor.MoveNext() && typed.MoveNext(); rows++)
        {
            for (int column = 0; column < recording.Layout.Header.Length; column++)
            {
                writer.WriteTyped(typed.Typed(column));
            }

            foreach (ValueGetter<double> predict in predictions)
            {
                predict(ref value);
                writer.WriteNumber(value);
            }

            writer.EndRow();
            empty += double.IsNaN(value) ? 1 : 0;
        }

        return (rows, empty);
    }
}
