using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <param name="Items">With any patterns expanded.</param>
/// <param name="Folder">Null if the output is one file.</param>
/// <param name="Groups">The indices of the items that are to be run. Those of a group write one file, and so go together.</param>
internal sealed record RestorePlan(BatchItem[] Items, string? Folder, int[][] Groups);

/// <summary>One item's report, or the cause of its refusal.</summary>
internal sealed record ItemReply(FileReport? Report, string? Error);

/// <summary>Gives each input its output, and creates the folder.</summary>
internal sealed record PlanRestore(RestoreJob Job, string[] Inputs, string Output, bool SkipFinished) : WorkRequest
{
    public override Message Run(Storage storage, CancellationToken token)
    {
        string[] inputs = Array.ConvertAll(storage.Expand(Inputs), storage.Resolve);
        Batch batch = Job.WithPaths(storage.Resolve).Plan(inputs, storage.Resolve(Output));
        batch.CreateFolder();

        IEnumerable<int[]> groups = Enumerable
            .Range(0, inputs.Length)
            .Where(index => !SkipFinished || !Batch.IsFinished(batch.Items[index]))
            .GroupBy(index => VariablePath.ForOutput(batch.Items[index].Output).File)
            .Select(group => group.ToArray());
        BatchItem AsGiven(BatchItem item) => new(storage.Unresolve(item.Input), storage.Unresolve(item.Output));
        return Message.Of(new RestorePlan([.. batch.Items.Select(AsGiven)], batch.Folder is null ? null : Output, [.. groups]));
    }
}

/// <summary>Restores the items of one output file, and replies with an <see cref="ItemReply"/> for each.</summary>
internal sealed record RestoreFiles(RestoreJob Job, BatchItem[] Items, bool SkipFinished) : WorkRequest
{
    public override Load Weight() => Load.EveryCore;

    public override string Subject() => Items[0].Input;

    public override string Target() => Items[0].Output;

    public override bool IsRerun() => SkipFinished;

    public override Message Run(Storage storage, CancellationToken token)
    {
        RestoreJob job = Job.WithPaths(storage.Resolve);
        return Message.Of(Array.ConvertAll(Items, item => Restore(job, item, storage, token)));
    }

    private static ItemReply Restore(RestoreJob job, BatchItem item, Storage storage, CancellationToken token)
    {
        try
        {
            FileReport report = job.Run(storage.Resolve(item.Input), storage.Resolve(item.Output), observer: null, token);
            return new ItemReply(report with { Notes = [.. report.Notes.Select(storage.AsCallerSees)] }, Error: null);
        }
        catch (Exception error) when (Refusals.IsRefusal(error))
        {
            return new ItemReply(Report: null, storage.CauseOf(error));
        }
    }
}
