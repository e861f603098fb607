using System.Diagnostics;
using System.Text.Json;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Tests.Cluster;

[Collection(nameof(WorkerTests))]
public sealed class ClusterRestoreTests : WorkerTests
{
    // Far more work than a test would wait for.
    private const string Slow = "deblur large.npy -o out/ --psf gaussian:2 --prior patches";

    [Fact]
    public void A_batch_is_restored_as_it_is_locally_past_a_bad_file_and_a_rerun_skips_what_is_finished()
    {
        string address = StartWorker().Address;
        StartWorker($"--join {address}");
        Npy.Write(Under("psf.npy"), Tensor3.Create(3, 3, 1, (_, _, _) => 1));
        File.WriteAllText(Under("p9.npy"), "not an array");
        foreach (int seed in Enumerable.Range(0, 3))
        {
            Npy.Write(Under($"p{seed}.npy"), Scene(40, seed));
        }

        foreach (string verb in (string[])["denoise", "fill", "deblur --psf psf.npy"])
        {
            string name = verb.Split(' ')[0];
            Finished local = Processes.Tkz(Root, $"{verb} p0.npy p1.npy p2.npy p9.npy -o {name}-local/ --json");
            Finished remote = Start($"{verb} p?.npy -o {name}/ --json --cluster {address}").Outcome();

            Assert.Equal((1, local.Output.Replace("-local", "", StringComparison.Ordinal)), (remote.ExitCode, remote.Output));
            Assert.Contains("error: p9.npy", remote.Errors, StringComparison.Ordinal);
            Assert.Equal(Contents($"{name}-local"), Contents(name));
        }

        File.Delete(Under("denoise/p1.npy"));
        string again = $"denoise p0.npy p1.npy p2.npy -o denoise/ --skip-finished --json --cluster {address}";
        Finished rerun = Start(again).Outcome().Succeeded();
        IEnumerable<JsonElement> files = JsonDocument.Parse(rerun.Output).RootElement.GetProperty("files").EnumerateArray();
        Assert.Equal([true, false, true], files.Select(file => file.TryGetProperty("skipped", out _)));
        Assert.Equal(Contents("denoise-local"), Contents("denoise"));
    }

    [Theory]
    [InlineData("TERM", 130)]
    [InlineData("KILL", 137)]
    public void Stopping_the_client_stops_the_worker_s_part(string signal, int exitCode)
    {
        Npy.Write(Under("large.npy"), Scene(2500, 1));
        (Process worker, string address) = StartWorker();
        Process client = Start($"{Slow} --cluster {address}");
        WaitUntil(() => Unfinished().Length == 1);

        Signal(client, signal);

        Assert.Equal(exitCode, client.Outcome().ExitCode);
        WaitUntil(() => Unfinished() is []);
        Assert.Empty(Directory.GetFiles(Under("out")));
        Assert.False(worker.HasExited);
    }

    [Fact]
    public void A_rerun_removes_what_a_killed_worker_left()
    {
        Npy.Write(Under("large.npy"), Scene(2500, 1));
        (Process worker, string address) = StartWorker();
        Process client = Start($"{Slow} --cluster {address}");
        WaitUntil(() => Unfinished().Length == 1);
        Kill(worker);
        Kill(client);
        Assert.Equal(Unfinished(), Directory.GetFiles(Under("out")));

        Npy.Write(Under("large.npy"), Scene(30, 1));
        Start($"{Slow} --skip-finished --cluster {StartWorker().Address}").Outcome().Succeeded();

        Assert.Equal([Under("out/large.npy")], Directory.GetFiles(Under("out")));
    }

    private static Tensor3 Scene(int size, int seed)
    {
        Tensor3 noise = Tensor3.Random(size, size, 1, seed);
        return Tensor3.Create(size, size, 1, (i, j, _) =>
            i + j == 31 && i == 7 ? double.NaN : (i / 8 % 2) + (0.05 * noise[i, j, 0])
        );
    }

    private string[] Unfinished() => Directory.Exists(Under("out")) ? Directory.GetFiles(Under("out"), "*.part") : [];

    private IEnumerable<string> Contents(string folder) =>
        Directory
            .GetFiles(Under(folder))
            .Order()
            .Select(file => Path.GetFileName(file) + Convert.ToHexString(File.ReadAllBytes(file)));
}
