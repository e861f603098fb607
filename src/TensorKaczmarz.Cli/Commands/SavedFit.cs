using System.CommandLine;
using Microsoft.ML;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Cli;

/// <summary>Fits one file or many, here or on a cluster, and saves the model.</summary>
internal sealed class SavedFit(ParseResult given, CsvFlags csv, ClusterFlags cluster)
{
    public required bool IsOnCluster { get; init; }

    public required string[] Files { get; init; }

    public required string Output { get; init; }

    /// <summary>Opens a lone file with the columns that the fit needs.</summary>
    public required Func<string, TableFile> Open { get; init; }

    /// <summary>Gives the model, which has been saved, and what had to be guessed in the files.</summary>
    public (TModel Model, IReadOnlyList<string> Notes) Run<TModel>(IEstimator<TModel> estimator)
        where TModel : TensorTransformer
    {
        if (!IsOnCluster && Files is [string only] && !only.AsSpan().ContainsAny('*', '?'))
        {
            return FitOne(estimator, only);
        }

        List<string> notes = [];
        TModel model = IsOnCluster ? FitOnCluster(estimator, notes) : FitShards(estimator, notes);
        return (model, notes);
    }

    // A model that stopped short is still written, and the exit code says so.
    private static TModel AsFarAsItGets<TModel>(Func<TModel> fit)
        where TModel : TensorTransformer
    {
        try
        {
            return fit();
        }
        catch (NotConvergedException error)
        {
            return (TModel)error.Model;
        }
    }

    // One file is fitted as it is, so that a Kaczmarz method can see its windows.
    private (TModel Model, IReadOnlyList<string> Notes) FitOne<TModel>(IEstimator<TModel> estimator, string path)
        where TModel : TensorTransformer
    {
        Clashes.RequireDifferent(Output, path);
        TableFile recording = Open(path);
        Clashes.RequireDifferent(Output, [.. recording.Paths]);
        using var file = new OutputFile(Output);
        TModel model = ProgressBar.While("Fitting", report =>
        {
            recording.OnProgress = report;
            return AsFarAsItGets(() => estimator.Fit(recording.View));
        });
        file.Write(stream => new MLContext().Model.Save(model, recording.View.Schema, stream));
        file.Commit();
        return (model, recording.Notes);
    }

    private TModel FitShards<TModel>(IEstimator<TModel> estimator, List<string> notes)
        where TModel : TensorTransformer =>
        ProgressBar.While("Fitting", report =>
        {
            ShardedFit shards = Shards(notes, shard => report((double)shard.Done / shard.Count));
            return AsFarAsItGets(() => shards.Run(estimator));
        });

    private TModel FitOnCluster<TModel>(IEstimator<TModel> estimator, List<string> notes)
        where TModel : TensorTransformer
    {
        ShardedFit shards = Shards(notes, shard => Messages.Progress(shard.Done, shard.Count, shard.Path));
        return AsFarAsItGets(() => cluster.Run(given, (workers, token) => workers.FitAsync(estimator, shards, token)));
    }

    private ShardedFit Shards(List<string> notes, Action<ShardReport> show) =>
        new(Files)
        {
            Output = Output,
            Csv = csv.Settings(given),
            OnShard = shard =>
            {
                notes.AddRange(shard.Notes.Select(note => $"{shard.Path}: {note}"));
                show(shard);
            },
        };
}
