using System.Text.Json;
using System.Text.Json.Serialization;
using TensorKaczmarz.Jobs;

namespace TensorKaczmarz.Tests.Jobs;

public sealed partial class RestoreJobTests : FileTests
{
    private static readonly Dictionary<string, RestoreJob> Verbs = new()
    {
        ["denoise"] = new DenoiseJob { Noise = [0.5] },
        ["fill"] = new FillJob(),
        ["deblur"] = new DeblurJob { Psf = "gaussian:1" },
    };

    public RestoreJobTests()
    {
        Npy.Write(At("a.npy"), Tensor3.Create(24, 24, 1, (i, j, _) => i == j ? double.NaN : Math.Sin(i / 4.0) + (j % 3)));
        IEnumerable<string> rows = Enumerable.Range(0, 3000).Select(row => $"{row * row % 17},{row * row % 23}");
        Write("t.csv", string.Join('\n', rows.Prepend("a,b")));
    }

    [Fact]
    public void Every_setting_survives_JSON()
    {
        var csv = new CsvSettings { Separator = '\t', DecimalMark = ',', HeaderLine = 2, Encoding = "shift_jis" };
        var table = new TableSettings { Rate = 250, Csv = csv };
        RestoreJob[] jobs =
        [
            new DenoiseJob { Axes = "tc", Strength = 0, Hum = 50, Table = table },
            new FillJob { Missing = double.NegativeInfinity, Mask = "m", Outliers = true, SaveOutliers = "o", Table = table },
            new DeblurJob { Psf = "auto", PsfAxes = "xy", SavePsf = "p", Prior = Prior.Patches, Noise = 0.1, Plain = true },
        ];
        Assert.Equal(jobs, jobs.Select(Sent));

        var listing = (DenoiseJob)Sent(new DenoiseJob { Noise = [1, 2], Table = new() { Columns = ["a", "b"] } });
        Assert.Equal([1, 2], listing.Noise!);
        Assert.Equal(["a", "b"], listing.Table.Columns!);
        Assert.Throws<JsonException>(() => JsonSerializer.Deserialize("""{"$type":"System.Object"}""", Wire.Default.RestoreJob));
    }

    [Fact]
    public void A_plan_and_its_reports_survive_JSON()
    {
        RestoreJob job = Verbs["fill"];
        Batch batch = job.Plan([At("a.npy")], At("out/"));
        batch.CreateFolder();
        FileReport report = job.Run(batch.Items[0].Input, batch.Items[0].Output) with { Warnings = ["w"], Shortfall = "s" };

        Assert.Equal(24, JsonDocument.Parse(report.Fields).RootElement.GetProperty("filled").GetInt32());
        Assert.Equivalent(report, JsonSerializer.SerializeToNode(report, Wire.Default.FileReport).Deserialize<FileReport>());
        Assert.Equivalent(batch, JsonSerializer.SerializeToNode(batch, Wire.Default.Batch).Deserialize(Wire.Default.Batch));
    }

    [Theory]
    [InlineData("gaussian:2", "gaussian:2")]
    [InlineData("Motion:9:30", "Motion:9:30")]
    [InlineData("disk:3", "disk:3")]
    [InlineData("auto", "auto")]
    [InlineData("none", "none")]
    [InlineData("beads.mat:P", "root/beads.mat:P")]
    [InlineData("gaussian", "root/gaussian")]
    [InlineData("auto:x", "root/auto:x")]
    public void Paths_are_mapped_and_the_forms_of_a_PSF_are_not(string psf, string mapped)
    {
        static string Map(string path) => $"root/{path}";
        Assert.Equal(
            new DeblurJob { Psf = mapped, Mask = "root/m", SavePsf = "root/p" },
            new DeblurJob { Psf = psf, Mask = "m", SavePsf = "p" }.WithPaths(Map)
        );
        Assert.Equal(
            new FillJob { Mask = "root/m", SaveOutliers = "root/o" },
            new FillJob { Mask = "m", SaveOutliers = "o" }.WithPaths(Map)
        );
    }

    [Theory]
    [InlineData("denoise", "a.npy")]
    [InlineData("denoise", "t.csv")]
    [InlineData("fill", "a.npy")]
    [InlineData("fill", "t.csv")]
    [InlineData("deblur", "a.npy")]
    public void A_cancelled_job_stops_midway_and_writes_nothing(string verb, string input)
    {
        using var observer = new Cancelling(midway: true);
        Assert.ThrowsAny<OperationCanceledException>(() => Verbs[verb].Run(At(input), At($"o{input}"), observer, observer.Token));
        Assert.False(observer.SawResult);
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
    }

    [Fact]
    public void A_job_that_is_cancelled_after_the_work_commits_none_of_its_outputs()
    {
        using var observer = new Cancelling(midway: false);
        var job = new FillJob { SaveOutliers = At("list.csv") };
        Assert.ThrowsAny<OperationCanceledException>(() => job.Run(At("a.npy"), At("out.npy"), observer, observer.Token));
        Assert.True(observer.SawResult);
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
    }

    [Theory]
    [InlineData("v.mat", "out", true)]
    [InlineData("v.mat:P", "out", false)]
    [InlineData("v.mat:P v.mat:Q", "out", false)]
    [InlineData("v.mat:P", "out/v.mat:R", false)]
    [InlineData("a.npy", "a.npy", false)]
    [InlineData("a.npy", "out", false)]
    public void An_output_is_finished_only_if_its_age_tells(string inputs, string output, bool isFinished)
    {
        Directory.CreateDirectory(At("out"));
        foreach (string variable in (string[])["v.mat:P", "v.mat:Q", "out/v.mat:P", "out/v.mat:Q"])
        {
            VariableFile.Write(At(variable), Tensor3.Random(2, 2, 2, seed: 1));
        }

        Batch batch = Verbs["denoise"].Plan([.. inputs.Split(' ').Select(At)], At(output));
        Assert.Equal(isFinished, Batch.IsFinished(batch.Items[0]));
    }

    [Fact]
    public void A_mask_is_read_once_for_a_job()
    {
        Npy.Write(At("m.npy"), Tensor3.Create(24, 24, 1, (i, j, _) => i == 3 && j == 9 ? 1 : 0));
        var job = new FillJob { Mask = At("m.npy") };
        job.Plan([At("a.npy")], At("out.npy"));
        File.Delete(At("m.npy"));
        Assert.StartsWith("Filled 25 gaps", job.Run(At("a.npy"), At("out.npy")).Summary);
        Assert.Throws<FileNotFoundException>(() => (job with { }).Run(At("a.npy"), At("out.npy")));
    }

    [Fact]
    public void Under_a_fence_a_job_runs_and_each_of_its_paths_is_held_in()
    {
        Directory.CreateDirectory(At("root"));
        File.Copy(At("a.npy"), At("root/a.npy"));
        using IDisposable fence = FileFence.Enter(At("root"), "w");
        Verbs["fill"].Run(At("root/a.npy"), At("root/whole.npy"));

        RestoreJob[] straying =
        [
            new FillJob { Mask = At("a.npy") },
            new FillJob { SaveOutliers = At("list.csv") },
            new DeblurJob { Psf = At("a.npy") },
            new DeblurJob { Psf = At("none.npy") },
            new DeblurJob { Psf = "auto", SavePsf = At("psf.npy") },
        ];
        Assert.All(straying, job =>
            Assert.Throws<UnauthorizedAccessException>(() => job.Run(At("root/a.npy"), At("root/b.npy")))
        );
        Assert.Throws<UnauthorizedAccessException>(() => Verbs["fill"].Plan([At("root/a.npy")], At("out/")));
        Assert.Equal(["a.npy", "whole.npy"], Directory.GetFiles(At("root")).Select(Path.GetFileName).Order());
    }

    private static RestoreJob Sent(RestoreJob job) =>
        JsonSerializer.Deserialize(JsonSerializer.Serialize(job, Wire.Default.RestoreJob), Wire.Default.RestoreJob)!;

    [JsonSerializable(typeof(RestoreJob))]
    [JsonSerializable(typeof(FileReport))]
    [JsonSerializable(typeof(Batch))]
    private sealed partial class Wire : JsonSerializerContext;

    private sealed class Cancelling(bool midway) : RestoreObserver, IDisposable
    {
        private readonly CancellationTokenSource source = new();

        public CancellationToken Token => source.Token;

        public bool SawResult { get; private set; }

        public override string ComparisonPath => "unused.png";

        public override void OnProgress(double share)
        {
            if (midway)
            {
                source.Cancel();
            }
        }

        public override void OnArrayRestored(NamedArray data, PsfEstimate? estimate)
        {
            SawResult = true;
            source.Cancel();
        }

        public override void OnTableRestored(Microsoft.ML.IDataView before, Microsoft.ML.IDataView after, double? rate) =>
            SawResult = true;

        public void Dispose() => source.Dispose();
    }
}
