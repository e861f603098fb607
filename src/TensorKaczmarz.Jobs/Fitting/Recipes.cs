using Microsoft.ML;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Jobs;

internal sealed record LaggedRecipe(string[] Inputs, string[] Labels, int? Past, int? Future, string? Group, bool Robust) : Recipe
{
    public override string[] Columns() => [.. Inputs, .. Labels];

    public override string? GroupColumn() => Group;

    public override bool NeedsReach() => Past is null || Future is null;

    public override int ReachOf(IDataView shard, CancellationToken token) => Estimator(token).ReachOf(shard);

    public override void Gather(Shard shard, int? reach, Stream statistics, CancellationToken token) =>
        Estimator(token).GatherShard(shard.Name, shard.View, reach).Save(statistics);

    private LaggedFilterEstimator Estimator(CancellationToken token)
    {
        var options = new LaggedFilterOptions
        {
            Past = Past,
            Future = Future,
            GroupColumnName = Group,
            Robust = Robust,
            SolveOptions = new SolveOptions { CancellationToken = token },
        };
        return new MLContext().Transforms.LaggedFilter(OutputsFor(Labels), Inputs, Labels, options);
    }
}

internal sealed record WindowedRecipe(string[] Inputs, string[] Labels, int Window, bool SkipMissing) : Recipe
{
    public override string[] Columns() => [.. Inputs, .. Labels];

    public override void Gather(Shard shard, int? reach, Stream statistics, CancellationToken token)
    {
        MultichannelFilterEstimator estimator = new MLContext().Transforms.MultichannelFilter(
            OutputsFor(Labels),
            Inputs,
            Labels,
            Window,
            options: new SolveOptions { CancellationToken = token },
            skipMissing: SkipMissing
        );
        estimator.Gather(shard.View).Save(statistics);
    }
}

internal sealed record RegressionRecipe(string Input, string Label, int? Samples, bool Intercept, bool SkipMissing) : Recipe
{
    public override string[] Columns() => [Input, Label];

    public override void Gather(Shard shard, int? reach, Stream statistics, CancellationToken token)
    {
        var options = new TensorRegressionOptions
        {
            InputColumnName = Input,
            LabelColumnName = Label,
            Samples = Samples,
            Intercept = Intercept,
            SkipMissing = SkipMissing,
            SolveOptions = new SolveOptions { CancellationToken = token },
        };
        new MLContext().Transforms.TensorRegression(options).Gather(shard.View).Save(statistics);
    }
}

internal sealed record DenoiserRecipe(string[] Inputs, double? Hum, double? Rate) : Recipe
{
    public override string[] Columns() => Inputs;

    public override void Gather(Shard shard, int? reach, Stream statistics, CancellationToken token)
    {
        var options = new DenoiseOptions
        {
            Hum = Hum,
            Rate = Rate,
            CancellationToken = token,
        };
        new MLContext().Transforms.Denoise(OutputsFor(Inputs), Inputs, options).Gather(shard.View).Save(statistics);
    }
}
