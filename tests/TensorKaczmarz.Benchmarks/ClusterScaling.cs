using System.Diagnostics;
using System.Globalization;
using Microsoft.ML;
using TensorKaczmarz.ML;
using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>Workers of one core each, as processes on loopback. It needs Linux, for taskset.</summary>
internal static class ClusterScaling
{
    private const int Shards = 64;
    private const int Rows = 250_000;
    private const int FirstPort = 17_800;

    private static readonly string[] Inputs = ["a", "b", "c", "d", "e", "f", "g", "h"];
    private static readonly string Tool = Path.Join(AppContext.BaseDirectory, "tkz.dll");

    public static void Run()
    {
        using var root = new ScratchFolder();
        Costs(root);
        WriteShard(root["s00.csv"], Rows);
        for (int shard = 1; shard < Shards; shard++)
        {
            File.Copy(root["s00.csv"], root[$"s{shard:00}.csv"]);
        }

        Header("Workers", $"tkz fit of {Shards} shards, from start to exit", "Times as fast");
        List<Process> workers = [];
        double? alone = null;
        try
        {
            for (int core = 0; core < 2; core++)
            {
                workers.Add(StartWorker(root[""], core));
                Fit("s0?.csv");
                double seconds = Best(() => Fit("s??.csv"), budget: 0, leastRuns: 1);
                alone ??= seconds;
                Row($"{workers.Count}", $"{seconds:0.0} s", $"{alone / seconds:0.00}");
            }
        }
        finally
        {
            workers.ForEach(worker => worker.Kill());
        }
    }

    private static void Costs(ScratchFolder root)
    {
        Header("Rows", "CSV", "Gathering on one core", "Statistics", "Reading and merging them", "The same, after 1,000 shards");
        var options = new LaggedFilterOptions { SolveOptions = new SolveOptions { MaxThreads = 1 } };
        LaggedFilterEstimator estimator = new MLContext().Transforms.LaggedFilter(["out"], Inputs, ["y"], options);
        foreach (int rows in (int[])[Rows / 10, Rows, 10 * Rows])
        {
            WriteShard(root["cost.csv"], rows);
            using var saved = new MemoryStream();
            void Gather()
            {
                saved.SetLength(0);
                estimator.Gather(Csv.Open(root["cost.csv"], [.. Inputs, "y"])).Save(saved);
            }

            double gathering = Best(Gather, budget: 1, leastRuns: 1);
            LaggedStatistics Load() => LaggedStatistics.Load(new MemoryStream(saved.ToArray()));
            LaggedStatistics one = Load();
            LaggedStatistics many = Enumerable.Range(0, 10).Aggregate(one, (total, _) => total.Merge(total));
            string TimeToMerge(LaggedStatistics total) => Milliseconds(Best(() => total.Merge(Load()), 0.5));
            string[] merging = [TimeToMerge(one), TimeToMerge(many)];
            string size = $"{new FileInfo(root["cost.csv"]).Length / 1e6:0.0} MB";
            Row([$"{rows:N0}", size, Milliseconds(gathering), $"{saved.Length:N0} bytes", .. merging]);
        }
    }

    private static void WriteShard(string path, int rows)
    {
        Tensor3 noise = Tensor3.Random(rows + 1, Inputs.Length + 1, 1, seed: 1);
        string Line(int t)
        {
            double y = noise[t, 0, 0] - (0.5 * noise[t - 1, 1, 0]) + (0.1 * noise[t, Inputs.Length, 0]);
            IEnumerable<double> values = Inputs.Select((_, channel) => noise[t, channel, 0]).Append(y);
            return string.Join(',', values.Select(value => value.ToString("0.0000", CultureInfo.InvariantCulture)));
        }

        File.WriteAllLines(path, Enumerable.Range(1, rows).Select(Line).Prepend(string.Join(',', [.. Inputs, "y"])));
    }

    private static Process StartWorker(string root, int core)
    {
        string[] joining = core == 0 ? [] : ["--join", $"localhost:{FirstPort}"];
        string[] worker = ["dotnet", Tool, "worker", "--root", root, "--port", $"{FirstPort + (10 * core)}", .. joining];
        var pinned = new ProcessStartInfo("taskset", ["-c", $"{core}", .. worker]) { RedirectStandardOutput = true };
        Process process = Process.Start(pinned)!;
        if (process.StandardOutput.ReadLine() is null)
        {
            throw new InvalidOperationException("A worker did not start.");
        }

        return process;
    }

    private static void Fit(string files) =>
        Measure.Run(
            "dotnet",
            [
                Tool, "fit", files, "--inputs", string.Join(',', Inputs), "--targets", "y",
                "-o", "model.zip", "--cluster", $"localhost:{FirstPort}",
            ]
        );
}
