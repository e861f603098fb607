using System.Runtime.CompilerServices;

namespace TensorKaczmarz.Jobs;

/// <summary>One batch of files to restore, from the caller's side. It touches no file itself.</summary>
internal static class BatchRun
{
    public static async IAsyncEnumerable<FileOutcome> RunAsync(
        PlanRestore planning,
        IWorkforce workforce,
        [EnumeratorCancellation] CancellationToken token
    )
    {
        RestorePlan plan = (await workforce.AskAsync(planning, token).ConfigureAwait(false)).Read<RestorePlan>();
        var batch = new Batch(plan.Items, plan.Folder);
        foreach (int skipped in Enumerable.Range(0, plan.Items.Length).Except(plan.Groups.SelectMany(group => group)))
        {
            yield return new FileOutcome(batch, skipped, report: null, error: null);
        }

        WorkRequest RequestFor(int[] group) =>
            new RestoreFiles(planning.Job, Array.ConvertAll(group, index => plan.Items[index]), planning.SkipFinished);
        WorkRequest[] requests = Array.ConvertAll(plan.Groups, RequestFor);
        await foreach ((int index, Message reply) in workforce.RunAsync(requests, token).ConfigureAwait(false))
        {
            int[] group = plan.Groups[index];
            IEnumerable<ItemReply> items = reply.IsRefusal
                ? group.Select(_ => new ItemReply(Report: null, reply.Text))
                : reply.Read<ItemReply[]>();
            foreach ((int item, ItemReply outcome) in group.Zip(items))
            {
                yield return new FileOutcome(batch, item, outcome.Report, outcome.Error);
            }
        }
    }
}
