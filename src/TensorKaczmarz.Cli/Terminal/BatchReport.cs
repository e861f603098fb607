using System.Text.Json;

namespace TensorKaczmarz.Cli;

/// <summary>
/// Reports on a batch: in words as each input is done, or as one JSON object at the end, in the order of the inputs.
/// They may be added in any order, by their index, but from one thread at a time. If the output is one file, no input is named.
/// </summary>
internal sealed class BatchReport(Batch batch, bool asJson)
{
    private readonly SortedDictionary<int, Outcome> outcomes = [];
    private int refused;
    private int skipped;
    private bool fellShort;

    private bool IsOneFile => batch.Folder is null;

    public void Add(int index, FileReport report)
    {
        BatchItem item = batch.Items[index];
        foreach (string warning in report.Warnings)
        {
            Messages.Warning(warning);
        }

        if (!asJson)
        {
            Console.WriteLine(Messages.Printable(IsOneFile ? report.Summary : $"{item.Input}: {report.Summary}"));
        }
        else if (IsOneFile)
        {
            JsonReport.Print(report.Notes, writer => writer.WriteFieldsOf(report.Fields));
        }

        string[] named = [.. report.Notes.Select(note => Naming(item.Input, note))];
        Messages.Notes(named);
        if (report.Shortfall is not null)
        {
            Messages.Warning(Naming(item.Input, report.Shortfall));
            fellShort = true;
        }

        outcomes[index] = new Outcome(named, writer =>
        {
            writer.WriteString("input", item.Input);
            writer.WriteString("output", item.Output);
            writer.WriteFieldsOf(report.Fields);
            writer.WriteStrings("notes", report.Notes);
        });
    }

    public void Add(FileOutcome outcome)
    {
        if (outcome.Report is not null)
        {
            Add(outcome.Index, outcome.Report);
        }
        else if (outcome.Error is not null)
        {
            AddRefusal(outcome.Index, outcome.Error);
        }
        else
        {
            AddSkipped(outcome.Index);
        }
    }

    public void AddSkipped(int index)
    {
        string fields = JsonFields.ToText(writer => writer.WriteBoolean("skipped", true));
        Add(index, new FileReport($"Skipped, since {batch.Items[index].Output} is finished.", [], fields));
        skipped++;
    }

    public void AddRefusal(int index, string cause)
    {
        string input = batch.Items[index].Input;
        Messages.Error(Naming(input, cause));
        refused++;
        outcomes[index] = new Outcome([], writer =>
        {
            writer.WriteString("input", input);
            writer.WriteString("error", cause);
        });
    }

    /// <summary>Returns the exit code.</summary>
    public int Finish()
    {
        if (asJson && !IsOneFile)
        {
            IEnumerable<string> notes = outcomes.Values.SelectMany(outcome => outcome.Notes);
            JsonReport.Print(notes, writer => writer.WriteObjects("files", outcomes.Values, file => file.WriteFields(writer)));
        }

        if (refused == 0)
        {
            return fellShort ? ExitCode.StoppedShort : ExitCode.Done;
        }

        if (!IsOneFile)
        {
            int written = outcomes.Count - refused - skipped;
            string others = skipped == 0 ? $"and wrote {written}" : $"wrote {written}, and skipped {skipped}";
            Messages.Error($"Refused {refused} of {outcomes.Count} inputs, {others}.");
        }

        return ExitCode.Refused;
    }

    private string Naming(string input, string message)
    {
        bool isNamed = message.StartsWith($"{input}:", StringComparison.Ordinal)
            || message.StartsWith($"{input} ", StringComparison.Ordinal);
        return IsOneFile || isNamed ? message : $"{input}: {message}";
    }

    private sealed record Outcome(string[] Notes, Action<Utf8JsonWriter> WriteFields);
}
