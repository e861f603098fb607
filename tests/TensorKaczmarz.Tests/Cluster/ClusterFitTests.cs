using System.Diagnostics;

namespace TensorKaczmarz.Tests.Cluster;

[Collection(nameof(WorkerTests))]
public sealed class ClusterFitTests : WorkerTests
{
    private const string Fit = $"fit s*.csv {Columns}";

    [Fact]
    public void One_two_or_three_workers_give_the_local_model()
    {
        WriteShards(7);
        Finished local = Processes.Tkz(Root, $"{Fit} -o local.zip").Succeeded();
        Processes.Tkz(Root, $"{Fit} --window 32 -o local-windowed.zip").Succeeded();

        string address = "";
        for (int workers = 1; workers <= 3; workers++)
        {
            // Each joins through the one before, which need not be the first.
            address = StartWorker(workers == 1 ? "" : $"--join {address}").Address;
            Finished remote = Start($"{Fit} -o {workers}.zip --cluster {address}").Outcome().Succeeded();

            ExpectSameModel("local.zip", $"{workers}.zip");
            Assert.Equal(local.Output.Split('\n')[..2], remote.Output.Split('\n')[..2]);
            Assert.Contains("7 of 7: s0", remote.Errors, StringComparison.Ordinal);
        }

        Start($"{Fit} --window 32 -o windowed.zip --cluster {address}").Outcome().Succeeded();
        ExpectSameModel("local-windowed.zip", "windowed.zip");

        File.WriteAllText(Under("s03.csv"), "a,c,y\n1,2,3\n");
        Finished refused = Start($"{Fit} -o never.zip --cluster {address}").Outcome();
        Assert.Equal((1, false), (refused.ExitCode, File.Exists(Under("never.zip"))));
        Assert.Matches("error: s03.csv.*'b'", refused.Errors);
    }

    [Fact]
    public void A_worker_may_die_and_another_join_midway()
    {
        (Process first, string address) = StartWorker();
        Process second = StartWorker($"--join {address}").Process;
        FitWhile(address, client =>
        {
            // The client is held still, so that its run cannot end before the third worker has joined.
            Signal(client, "STOP");
            StartWorker($"--join {address}");
            Kill(second);
            Signal(client, "CONT");
        });
        Assert.False(first.HasExited);
    }

    [RedisFact]
    public void With_Redis_the_first_worker_may_die_though_the_client_came_in_through_it()
    {
        string redis = StartRedis();
        (Process first, string address) = StartWorker($"--redis {redis}");
        StartWorker($"--redis {redis}");
        FitWhile(address, _ => Kill(first));
    }

    [RedisFact]
    public void A_frozen_worker_is_passed_over_and_leaves_when_it_wakes()
    {
        string redis = StartRedis();
        (Process first, string address) = StartWorker($"--redis {redis}");
        StartWorker($"--redis {redis}");
        FitWhile($"127.0.0.1:{FreePort()},{address}", _ => Signal(first, "STOP"));

        Signal(first, "CONT");

        WaitUntil(() => first.HasExited);
        Assert.Matches("^error: The cluster has given this worker up.*\\s*$", first.Outcome().Errors);
    }

    [Fact]
    public void A_cluster_that_dies_midway_is_reported()
    {
        WriteShards(40, rows: 10_000);
        (Process only, string address) = StartWorker();
        Process client = Start($"{Fit} -o never.zip --cluster {address}");

        Assert.StartsWith("1 of 40", NextLine(client.StandardError), StringComparison.Ordinal);
        Kill(only);

        Finished lost = client.Outcome();
        Assert.Equal((1, false), (lost.ExitCode, File.Exists(Under("never.zip"))));
        Assert.Contains("The cluster was lost", lost.Errors, StringComparison.Ordinal);
    }

    // Lets something happen once the first few of many shards are in, and expects the local model all the same.
    private void FitWhile(string address, Action<Process> happen)
    {
        WriteShards(40, rows: 10_000);
        Process client = Start($"{Fit} -o remote.zip --cluster {address}");
        for (int done = 1; done <= 4; done++)
        {
            Assert.StartsWith($"{done} of 40", NextLine(client.StandardError), StringComparison.Ordinal);
        }

        happen(client);
        Assert.False(File.Exists(Under("remote.zip")));

        Finished remote = client.Outcome().Succeeded();
        Assert.Equal(36, remote.Errors.Split('\n').Count(line => line.Contains(" of 40: ", StringComparison.Ordinal)));
        Processes.Tkz(Root, $"{Fit} -o local.zip").Succeeded();
        ExpectSameModel("local.zip", "remote.zip");
    }
}
