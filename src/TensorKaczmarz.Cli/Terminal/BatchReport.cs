using System.Text.Json;

namespace TensorKaczmarz.Cli;

/// <summary>Reports on several inputs: in words as each is done, or as one JSON object at the end.</summary>
internal sealed class BatchReport(bool asJson)
{
    private readonly List<Action<Utf8JsonWriter>> files = [];
    private readonly List<string> notes = [];
    private int refused;
    private int code = ExitCode.Done;

    public void Add(string input, string output, FileReport report)
    {
        if (!asJson)
        {
            Console.WriteLine(Messages.Printable($"{input}: {report.Summary}"));
        }

        string[] named = [.. report.Notes.Select(note => Naming(input, note))];
        Messages.Notes(named);
        if (report.Shortfall is not null)
        {
            Messages.Warning(Naming(input, report.Shortfall));
            code = report.Code;
        }

        notes.AddRange(named);
        files.Add(writer =>
        {
            writer.WriteString("input", input);
            writer.WriteString("output", output);
            report.WriteFields(writer);
            writer.WriteStrings("notes", report.Notes);
        });
    }

    public void AddRefusal(string input, string cause)
    {
        Messages.Error(Naming(input, cause));
        refused++;
        files.Add(writer =>
        {
            writer.WriteString("input", input);
            writer.WriteString("error", cause);
        });
    }

    /// <summary>Returns the exit code.</summary>
    public int Finish()
    {
        if (asJson)
        {
            JsonReport.Print(notes, writer => writer.WriteObjects("files", files, writeFields => writeFields(writer)));
        }

        if (refused == 0)
        {
            return code;
        }

        Messages.Error($"Refused {refused} of {files.Count} inputs, and wrote {files.Count - refused}.");
        return ExitCode.Refused;
    }

    private static string Naming(string input, string message) =>
        message.StartsWith($"{input}:", StringComparison.Ordinal) || message.StartsWith($"{input} ", StringComparison.Ordinal)
            ? message
            : $"{input}: {message}";
}
