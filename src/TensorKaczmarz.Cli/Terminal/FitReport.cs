using TensorKaczmarz.ML;

namespace TensorKaczmarz.Cli;

/// <summary>What <c>tkz fit</c> prints.</summary>
internal static class FitReport
{
    private const int LeastWindowsPerInput = 4;

    public static void Print(LaggedFilterTransformer model, IReadOnlyList<string> tableNotes, bool asJson)
    {
        string[] notes = [.. tableNotes, .. model.Notes.Except(model.Warnings)];
        if (asJson)
        {
            PrintJson(model, [.. notes, .. model.Warnings]);
        }
        else
        {
            string names = string.Join(", ", model.Targets.Select(target => target.Name));
            string[] lines =
            [
                $"Fitted {names} on {model.RowsUsed} rows, and skipped {model.RowsSkipped}. "
                    + $"The filter uses {model.Past} past and {model.Future} future rows.",
                .. model.Targets.Select(target => $"  {target}"),
                $"{model.Result}",
            ];
            Console.WriteLine(Messages.Printable(string.Join(Environment.NewLine, lines)));
        }

        // The solver's notes are told with the exit code.
        Messages.Notes(notes.Except(model.Result.Notes));
        foreach (string warning in model.Warnings)
        {
            Messages.Warning(warning);
        }
    }

    public static void Print(RegressionTransformer model, string[] targetNames, IReadOnlyList<string> tableNotes, bool asJson)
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

    private static void PrintJson(LaggedFilterTransformer model, string[] notes) =>
        JsonReport.Print(notes, writer =>
        {
            writer.WriteNumber("past", model.Past);
            writer.WriteNumber("future", model.Future);
            writer.WriteNumber("rows", model.RowsUsed);
            writer.WriteNumber("skippedRows", model.RowsSkipped);
            writer.WriteObjects("targets", model.Targets, target =>
            {
                writer.WriteString("name", target.Name);
                writer.WriteNumber("rSquared", target.RSquared);
                writer.WriteNumber("error", target.Error);
                writer.WriteNumber("past", target.Past);
                writer.WriteNumber("future", target.Future);
                writer.WriteNumber("ridge", target.Ridge);
            });

            // Scripts read these of either filter. Here each row that is used has a window of its own.
            writer.WriteNumber("window", model.Past + model.Future + 1);
            writer.WriteNumber("windows", model.RowsUsed);
            writer.WriteNumber("skippedWindows", model.RowsSkipped);
            writer.WriteSolve(model.Result);
            writer.WriteStrings("warnings", model.Warnings);
        });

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
