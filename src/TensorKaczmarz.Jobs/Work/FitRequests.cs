using Microsoft.ML;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Jobs;

/// <param name="Files">With any patterns expanded.</param>
/// <param name="Typical">The one that the median byte is in.</param>
internal sealed record FitPlan(string[] Files, string Typical);

/// <summary>Lists the files, and finds a missing one or an output that cannot be written before the work.</summary>
internal sealed record PlanFit(string[] Files, string? Output) : WorkRequest
{
    public override Message Run(Storage storage, CancellationToken token)
    {
        string[] files = storage.Expand(Files);
        IEnumerable<(string Name, long Bytes)> sized = files.Select(file => (file, SizeOf(storage.Resolve(file))));
        (string Name, long Bytes)[] bySize = [.. sized.OrderBy(file => file.Bytes)];
        if (files.GroupBy(file => RealPath.Of(storage.Resolve(file))).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new ArgumentException($"{twice.Last()} is given more than once, and would count as often.");
        }

        if (Output is not null)
        {
            new OutputFile(storage.Resolve(Output)).Dispose();
        }

        long bytesLeft = bySize.Sum(file => file.Bytes) / 2;
        int typical = 0;
        while (bytesLeft > bySize[typical].Bytes)
        {
            bytesLeft -= bySize[typical].Bytes;
            typical++;
        }

        return Message.Of(new FitPlan(files, bySize[typical].Name));
    }

    private static long SizeOf(string path)
    {
        using FileStream file = InputFile.OpenRaw(path);
        return file.Length;
    }
}

internal sealed record MeasureReach(ShardLayout Layout, string File) : WorkRequest
{
    public override Load Weight() => Load.OneCore;

    public override string Subject() => File;

    public override Message Run(Storage storage, CancellationToken token) =>
        Message.Of(Layout.Recipe.ReachOf(Layout.Open(File, storage.Resolve(File)).View, token));
}

/// <summary>Replies with the file's <see cref="ShardFacts"/>, and its statistics attached.</summary>
internal sealed record GatherShard(ShardLayout Layout, string File, int? Reach, string? ModelPath) : WorkRequest
{
    public override Load Weight() => Load.OneCore;

    public override string Subject() => File;

    public override Message Run(Storage storage, CancellationToken token)
    {
        Shard shard = Layout.Open(File, storage.Resolve(File));
        if (ModelPath is not null && shard.Table.Paths.Any(path => OutputFile.WouldReplace(storage.Resolve(ModelPath), path)))
        {
            throw new ArgumentException($"It would be overwritten by {ModelPath}. Give the output another name.");
        }

        using var statistics = new MemoryStream();
        Layout.Recipe.Gather(shard, Reach, statistics, token);
        return Message.Of(ShardFacts.Of(shard, Layout.FileColumns()), statistics.ToArray());
    }
}

/// <summary>Saves a model as ML.NET does, with the schema of one shard. Only one of our models can be written so.</summary>
internal sealed record SaveModel(ShardLayout Layout, string File, string Output, byte[] Payload) : WorkRequest
{
    public override string Target() => Output;

    public override Message Run(Storage storage, CancellationToken token)
    {
        var model = TensorTransformer.Load(new MemoryStream(Payload));
        DataViewSchema schema = Layout.Open(File, storage.Resolve(File)).View.Schema;
        using var file = new OutputFile(storage.Resolve(Output));
        file.Write(stream => new MLContext().Model.Save(model, schema, stream));
        token.ThrowIfCancellationRequested();
        file.Commit();
        return Message.Of(Payload.Length);
    }
}
