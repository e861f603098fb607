using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.ML;
using TensorKaczmarz.Cluster;
using TensorKaczmarz.IO;
using TensorKaczmarz.Jobs;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Tests.Cluster;

[Collection(nameof(WorkerTests))]
public sealed class ShardedFitTests : WorkerTests
{
    private readonly MLContext ml = new();

    private ShardedFit Local => new([Under("s*.csv")]);

    [Fact]
    public async Task An_application_s_own_silo_fits_each_estimator_as_this_process_does()
    {
        WriteShards(4);
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        int port = FreePort();
        builder.UseOrleans(silo => silo.UseLocalhostClustering(port, port + 1).AddTensorKaczmarzWorker(Root));
        using IHost host = builder.Build();
        await host.StartAsync();
        await using TensorCluster cluster = await TensorCluster.AttachAsync(host.Services.GetRequiredService<IGrainFactory>());
        Dictionary<string, string[]> vectors = new() { ["Features"] = ["a", "b"], ["Label"] = ["y"] };
        IDataView first = Csv.Read(Under("s00.csv"));
        IDataView rows = ml.Transforms.Concatenate("Features", "a", "b").Fit(first).Transform(first);
        IEstimator<TensorTransformer>[] estimators =
        [
            ml.Transforms.LaggedFilter(["Score"], ["a", "b"], ["y"], new() { Robust = true, Future = 1 }),
            ml.Transforms.MultichannelFilter(["Score"], ["a", "b"], ["y"], 16, new Tgdbek(), skipMissing: true),
            ml.Transforms.TensorRegression(new TensorRegressionOptions { Intercept = true, SkipMissing = true }),
            ml.Transforms.Denoise(["Score", "b_out"], ["y", "b"]),
        ];

        foreach (IEstimator<TensorTransformer> estimator in estimators)
        {
            TensorTransformer local = (Local with { Vectors = vectors }).Run(estimator);
            var shards = new ShardedFit(["s*.csv"]) { Vectors = vectors, Output = "model.zip" };
            TensorTransformer remote = await cluster.FitAsync(estimator, shards);

            Assert.All([remote, ml.Model.Load(Under("model.zip"), out _)], model =>
                Expect.SameBits(local.Transform(rows).ToTensor("Score"), model.Transform(rows).ToTensor("Score"))
            );
        }

        await host.StopAsync();
    }

    [Fact]
    public void The_model_is_that_of_the_shards_merged_by_hand()
    {
        WriteShards(3);
        LaggedFilterEstimator estimator = ml.Transforms.LaggedFilter(["out"], ["a", "b"], ["y"], new() { Past = 3, Future = 0 });
        List<string> reported = [];
        LaggedStatistics byHand = Enumerable
            .Range(0, 3)
            .Select(shard => estimator.Gather(Csv.Read(Under($"s0{shard}.csv"))))
            .Aggregate((total, next) => total.Merge(next));

        ShardedFit watched = Local with { OnShard = shard => reported.Add($"{shard.Done}/{shard.Count}") };
        LaggedFilterTransformer model = watched.Run(estimator);

        Expect.SameBits(estimator.Fit(byHand).Coefficients, model.Coefficients);
        Expect.Close(-0.5, model.Coefficients[0, 0, 1], 0.02);
        Assert.Equal(["1/3", "2/3", "3/3"], reported);
    }

    [Fact]
    public void A_short_file_does_not_shorten_the_filter()
    {
        WriteShards(2);
        File.WriteAllLines(Under("s.csv"), File.ReadLines(Under("s00.csv")).Take(12));

        LaggedFilterTransformer model = Local.Run(ml.Transforms.LaggedFilter(["out"], ["a", "b"], ["y"]));

        Assert.InRange(model.Past, 2, 128);
        Assert.Contains(model.Warnings, warning => warning.StartsWith("Left out 1 of the recordings", StringComparison.Ordinal));
    }

    [Fact]
    public void A_reply_does_not_grow_with_the_rows()
    {
        Recipe[] recipes =
        [
            new LaggedRecipe(["a", "b"], ["y"], 8, 8, Group: null, Robust: false),
            new WindowedRecipe(["a", "b"], ["y"], 32, SkipMissing: false),
            new DenoiserRecipe(["a", "b"], Hum: null, Rate: null),
        ];
        int[] Sizes(int rows)
        {
            WriteShards(1, rows);
            WorkRequest RequestFor(Recipe recipe) => new GatherShard(new ShardLayout(recipe, new(), []), "s00.csv", null, null);
            return [.. recipes.Select(recipe => Storage.Under(Root).Answer(RequestFor(recipe), false, default).Attachment.Count)];
        }

        int[] small = Sizes(20_000);

        Assert.DoesNotContain(0, small);
        Assert.Equal(small, Sizes(400_000));
    }

    [Fact]
    public void What_cannot_be_fitted_in_shards_is_refused_by_cause()
    {
        WriteShards(2);
        LaggedFilterEstimator filter = ml.Transforms.LaggedFilter(["out"], ["a"], ["y"]);

        var filling = ml.Transforms.FillGaps(["out"], ["a"]);
        Expect.Refused<NotSupportedException>(() => Local.Run(filling), "cannot be fitted in shards");
        Expect.Refused<NotSupportedException>(
            () => Local.Run(ml.Transforms.MultichannelFilter(["out"], ["a"], ["y"], solver: new RobustSolver())),
            "examples themselves"
        );
        Expect.Refused<InvalidDataException>(() => new ShardedFit([Under("s*"), Under("s00.csv")]).Run(filter), "more than once");
        Expect.Refused<ArgumentException>(() => new ShardedFit([]).Run(filter), "at least one file");
        Expect.Refused<InvalidDataException>(() => new ShardedFit([Under("t*.csv")]).Run(filter), "no file matches");
        ShardedFit overwriting = Local with { Output = Under("s01.csv") };
        Expect.Refused<InvalidDataException>(() => overwriting.Run(filter), "s01.csv", "overwritten");
    }
}
