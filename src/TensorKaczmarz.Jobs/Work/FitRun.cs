using Microsoft.ML;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Jobs;

/// <summary>One <see cref="ShardedFit"/>, from the caller's side. It touches no file itself.</summary>
internal sealed class FitRun(ShardedFit fit, IWorkforce workforce, CancellationToken token)
{
    public async Task<TModel> FitAsync<TModel>(IEstimator<TModel> estimator)
        where TModel : TensorTransformer
    {
        ArgumentNullException.ThrowIfNull(estimator);
        if (fit.Files is null or [])
        {
            throw new ArgumentException("A fit needs at least one file.");
        }

        var merger = Merger.For(estimator);
        var layout = new ShardLayout(merger.Recipe, fit.Csv, new Dictionary<string, string[]>(fit.Vectors));
        FitPlan plan = (await AskAsync(new PlanFit([.. fit.Files], fit.Output)).ConfigureAwait(false)).Read<FitPlan>();

        // Merged statistics reach only as far as the shortest, so one typical file sets the reach of all.
        int? reach = null;
        if (merger.Recipe.NeedsReach() && plan.Files.Length > 1)
        {
            reach = (await AskAsync(new MeasureReach(layout, plan.Typical)).ConfigureAwait(false)).Read<int>();
        }

        await GatherAsync(plan.Files, layout, reach, merger).ConfigureAwait(false);
        try
        {
            TensorTransformer model = merger.Fit();
            await SaveAsync(model, layout, plan).ConfigureAwait(false);
            return (TModel)model;
        }
        catch (NotConvergedException error)
        {
            await SaveAsync(error.Model, layout, plan).ConfigureAwait(false);
            throw;
        }
    }

    // Sums of doubles depend on their order, so a shard waits until all before it have been merged.
    private async Task GatherAsync(string[] files, ShardLayout layout, int? reach, Merger merger)
    {
        WorkRequest[] requests = [.. files.Select(file => new GatherShard(layout, file, reach, fit.Output))];
        var likeness = new Likeness(layout.FileColumns());
        Dictionary<int, Message> early = [];
        int merged = 0;
        await foreach ((int index, Message reply) in workforce.RunAsync(requests, token).ConfigureAwait(false))
        {
            string[] notes = reply.Read<ShardFacts>().Notes;
            early.Add(index, reply);
            fit.OnShard?.Invoke(new ShardReport(files[index], merged + early.Count, files.Length, notes));
            while (early.Remove(merged, out Message? next))
            {
                likeness.Require(next.Read<ShardFacts>());
                merger.Add(next.OpenAttachment());
                merged++;
            }
        }
    }

    private async Task SaveAsync(TensorTransformer model, ShardLayout layout, FitPlan plan)
    {
        if (fit.Output is null)
        {
            return;
        }

        using var payload = new MemoryStream();
        model.Save(payload);
        Message reply = await AskAsync(new SaveModel(layout, plan.Files[0], fit.Output, payload.ToArray())).ConfigureAwait(false);
        reply.ThrowIfRefused();
    }

    private Task<Message> AskAsync(WorkRequest request) => workforce.AskAsync(request, token);
}
