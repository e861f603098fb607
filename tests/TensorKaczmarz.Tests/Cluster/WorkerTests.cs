using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Microsoft.ML;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Tests.Cluster;

/// <summary>Tests with a root of shards, and with workers and Redis as processes of their own on loopback.</summary>
public abstract class WorkerTests : FileTests, IDisposable
{
    protected const string Columns = "--inputs a,b --targets y";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    // Below the ports that the system hands out to outgoing connections.
    private static int nextPort = 20_000 + (Environment.ProcessId % 100 * 100);

    private readonly List<Process> started = [];

    protected WorkerTests() => Directory.CreateDirectory(Root);

    protected string Root => At("root");

    void IDisposable.Dispose()
    {
        started.ForEach(Kill);
        started.ForEach(process => process.Dispose());
        Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>A port that is free, and whose neighbour is too.</summary>
    protected static int FreePort()
    {
        while (true)
        {
            int port = Interlocked.Add(ref nextPort, 2);
            if (IsFree(port) && IsFree(port + 1))
            {
                return port;
            }
        }
    }

    protected static void Kill(Process process)
    {
        process.Kill();
        process.WaitForExit();
    }

    // SIGTERM takes the path of Ctrl-C, and unlike SIGINT it is not ignored by the children of a background job.
    protected static void Signal(Process process, string signal) =>
        Process.Start("sh", ["-c", $"kill -{signal} {process.Id}"]).WaitForExit();

    protected static string? NextLine(StreamReader reader) => reader.ReadLineAsync().WaitAsync(Patience).GetAwaiter().GetResult();

    protected static void WaitUntil(Func<bool> condition)
    {
        var clock = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(clock.Elapsed < Patience, "What the test waits for has not happened.");
            Thread.Sleep(20);
        }
    }

    /// <summary>Starts tkz outside the root, where it can see none of the files by their names.</summary>
    protected Process Start(string commandLine)
    {
        string[] arguments = [Processes.Built("tkz.dll"), .. commandLine.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        started.Add(Processes.Dotnet(Folder, arguments, ("DOTNET_PROCESSOR_COUNT", "1")));
        return started[^1];
    }

    /// <summary>Starts a worker of one core, and waits until it is ready.</summary>
    protected (Process Process, string Address) StartWorker(string flags = "")
    {
        int port = FreePort();
        Process worker = Start($"worker --root root --port {port} {flags}");
        string greeting = NextLine(worker.StandardOutput) ?? worker.StandardError.ReadToEnd();
        Assert.Contains("is ready", greeting, StringComparison.Ordinal);
        return (worker, $"127.0.0.1:{port}");
    }

    protected string StartRedis()
    {
        int port = FreePort();
        string[] arguments =
            ["--port", $"{port}", "--bind", "127.0.0.1", "--save", "", "--dir", Folder, "--logfile", "redis.log"];
        started.Add(Process.Start("redis-server", arguments));
        WaitUntil(() => !IsFree(port));
        return $"127.0.0.1:{port}";
    }

    /// <summary>Recordings of y, a filter of a and b, each with its own length and baseline. Some have gaps.</summary>
    protected void WriteShards(int count, int rows = 3000)
    {
        for (int shard = 0; shard < count; shard++)
        {
            Tensor3 noise = Tensor3.Random(rows + (37 * shard), 3, 1, shard);
            string Line(int t)
            {
                double y = noise[t, 0, 0] - (0.5 * noise[t - 1, 0, 0]) + noise[t - 2, 1, 0] + (0.1 * noise[t, 2, 0]);
                double b = shard % 3 == 1 && t == 500 ? double.NaN : noise[t, 1, 0];
                return string.Create(CultureInfo.InvariantCulture, $"{noise[t, 0, 0] + shard},{b},{y}");
            }

            File.WriteAllLines(Under($"s{shard:00}.csv"), Enumerable.Range(2, noise.Rows - 2).Select(Line).Prepend("a,b,y"));
        }
    }

    protected string Under(string name) => Path.Join(Root, name);

    protected void ExpectSameModel(string expected, string actual)
    {
        ITransformer Load(string name) => new MLContext().Model.Load(Under(name), out _);
        (Tensor3 Weights, long Rows) Of(ITransformer model) =>
            model is LaggedFilterTransformer lagged
                ? (lagged.Coefficients, lagged.RowsUsed)
                : (((RegressionTransformer)model).Coefficients, ((RegressionTransformer)model).Statistics.Examples);

        Assert.Equal(Of(Load(expected)).Rows, Of(Load(actual)).Rows);
        Expect.Close(Of(Load(expected)).Weights, Of(Load(actual)).Weights, 1e-12);
    }

    private static bool IsFree(int port)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}

public sealed class RedisFactAttribute : FactAttribute
{
    public RedisFactAttribute()
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        Skip = folders.Any(folder => File.Exists(Path.Join(folder, "redis-server"))) ? null : "redis-server is not installed.";
    }
}
