using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using TensorKaczmarz.ML;
using static TensorKaczmarz.Benchmarks.Measure;

namespace TensorKaczmarz.Benchmarks;

/// <summary>What a user waits for: cold processes, single predictions and streams of rows.</summary>
internal static class Latency
{
    private const int ColdRuns = 15;

    /// <summary>The installed tool, against two NumPy scripts. They take turns, so that a slow spell meets them all.</summary>
    public static void ColdStarts(Peers peers, InstalledTool tool)
    {
        using var folder = new ScratchFolder();
        (Tensor3 a, Tensor3 b, Tensor3 x) = Gaussian(500, 80, 10, 10);
        string[] files = folder.Save(a, b);
        string[] arguments = [.. files, "-o", folder["X.npy"]];
        double Cold(params string[] flags) => Enumerable.Range(0, ColdRuns).Min(_ => tool.SolveSeconds([.. arguments, .. flags]));

        double Checked(Action process)
        {
            File.Delete(folder["X.npy"]);
            double seconds = Best(process, budget: 0, leastRuns: 1);
            double error = Npy.Read(folder["X.npy"]).RelativeError(x);
            return error <= 1e-10 ? seconds : throw new InvalidOperationException($"A solution is off by {error}.");
        }

        double Script(string route) =>
            new[] { 1, Environment.ProcessorCount }.Min(threads =>
                Checked(() => peers.Run("numpy_solve.py", threads, [.. files, folder["X.npy"], route]))
            );

        Header("What", "Measured");
        Row($"First default solve in a cold process, {a.Shape}", Milliseconds(Cold()));
        Row("First TGDBEK solve in a cold process", Milliseconds(Cold("--eta", "0.6")));

        double ours = double.PositiveInfinity;
        double lstsq = double.PositiveInfinity;
        double normal = double.PositiveInfinity;
        for (int run = 0; run < ColdRuns; run++)
        {
            ours = Math.Min(ours, Checked(() => tool.Run(["solve", .. arguments])));
            lstsq = Math.Min(lstsq, Script("lstsq"));
            normal = Math.Min(normal, Script("normal"));
        }

        Row("`tkz solve`, start to exit", Milliseconds(ours));
        Row("A NumPy script with `lstsq`", $"{Milliseconds(lstsq)}, or {lstsq / ours:0.0}× that");
        Row("A NumPy script with the normal equations", $"{Milliseconds(normal)}, or {normal / ours:0.0}× that");
    }

    public static void Predictions()
    {
        Header("What", "Measured");
        var ml = new MLContext();
        Example[] examples =
        [
            .. Tensor3
                .Random(2000, 8, 64, 1)
                .Values.Select(value => (float)value)
                .Chunk(512)
                .Select(values => new Example { Features = values, Label = values }),
        ];
        IDataView rows = ml.Data.LoadFromEnumerable(examples);
        var regression = ml.Transforms.TensorRegression("Score").Fit(rows);
        using var engine = ml.Model.CreatePredictionEngine<Example, Prediction>(regression);
        var prediction = new Prediction();
        double predicting = Best(() => Array.ForEach(examples, example => engine.Predict(example, ref prediction)));
        Row("`PredictionEngine`, 8 channels × 64 samples", $"{1e6 * predicting / examples.Length:0.0} µs");
        Row(
            "`TensorRegression.Transform`, the same rows",
            $"{examples.Length / Best(() => Drain<VBuffer<float>>(regression.Transform(rows), ["Score"])):#,0} rows/s"
        );

        string[] names = [.. "abcdefgh".Select(letter => $"{letter}")];
        var recording = new DataFrame(
            names.Select((name, seed) => new DoubleDataFrameColumn(name, Tensor3.Random(200_000, 1, 1, seed).Values))
        );
        var filter = ml.Transforms.MultichannelFilter(names, names, names).Fit(recording);
        Row(
            "`MultichannelFilter.Transform`, 8 channels",
            $"{recording.Rows.Count / Best(() => Drain<double>(filter.Transform(recording), names)):#,0} rows/s"
        );
        RunLagged(ml.Transforms.LaggedFilter(names, names, names, new() { Past = 64, Future = 64 }).Fit(recording), recording);
    }

    private static void RunLagged(LaggedFilterTransformer filter, DataFrame recording)
    {
        const int LiveRows = 20_000;
        string[] names = [.. filter.OutputColumnNames];
        double transform = Best(() => Drain<double>(filter.Transform(recording), names));
        Row("`LaggedFilter.Transform`, 8 channels and 129 taps", $"{recording.Rows.Count / transform:#,0} rows/s");

        LiveFilter live = filter.StartLive();
        double[][] rows = [.. Tensor3.Random(LiveRows, live.Inputs, 1, 1).Values.Chunk(live.Inputs)];
        var output = new double[live.Outputs];
        double pushing = Best(() => Array.ForEach(rows, row => live.Push(row, output)));
        Row("`LiveFilter.Push`, one such row", $"{1e6 * pushing / LiveRows:0.0} µs");
    }

    /// <summary>Warm times, and the peak memory of a whole <c>tkz solve</c>, which needs GNU time.</summary>
    public static void Scaling(InstalledTool tool)
    {
        Header(
            "System, K = 10",
            "Size of A",
            "Default solve",
            "Peak memory of `tkz solve`",
            "TGDBEK, one iteration",
            "Its peak memory"
        );
        foreach ((int m, int n, int d) in new[] { (2000, 80, 10), (20_000, 80, 10), (2000, 800, 10), (2000, 80, 100) })
        {
            using var folder = new ScratchFolder();
            (Tensor3 a, Tensor3 b) = (Tensor3.Random(m, n, d, 1), Tensor3.Random(m, 10, d, 2));
            string[] command = ["-f", "%M", tool.Command, "solve", .. folder.Save(a, b), "-o", folder["X.npy"]];
            string Peak(params string[] flags) =>
                $"{int.Parse(Measure.Run("/usr/bin/time", [.. command, .. flags]).Trim().Split('\n')[^1], null) / 1000} MB";
            double Greedy(int iterations) =>
                Best(
                    () => new Tgdbek { Eta = 0.95 }.Solve(a, b, new SolveOptions { Tolerance = 0, MaxIterations = iterations }),
                    0.7,
                    2
                );
            Row(
                a.Shape,
                $"{8e-6 * a.Values.Length:0} MB",
                Milliseconds(Best(() => a.Solve(b))),
                Peak(),
                Milliseconds((Greedy(41) - Greedy(1)) / 40),
                Peak("--eta", "0.5")
            );
        }
    }

    public static void Drain<T>(IDataView data, string[] names)
    {
        using DataViewRowCursor cursor = data.GetRowCursor(names.Select(name => data.Schema[name]));
        ValueGetter<T>[] getters = [.. names.Select(name => cursor.GetGetter<T>(data.Schema[name]))];
        for (T value = default!; cursor.MoveNext();)
        {
            foreach (ValueGetter<T> read in getters)
            {
                read(ref value);
            }
        }
    }

    private sealed class Example
    {
        [VectorType(8, 64)]
        public float[] Features { get; set; } = [];

        [VectorType(8, 64)]
        public float[] Label { get; set; } = [];
    }

    private sealed class Prediction
    {
        public float[] Score { get; set; } = [];
    }
}
