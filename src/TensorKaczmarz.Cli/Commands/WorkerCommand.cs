using System.CommandLine;
using TensorKaczmarz.Cluster;

namespace TensorKaczmarz.Cli;

internal sealed class WorkerCommand : TkzCommand
{
    private readonly Option<string> root = new("--root")
    {
        Required = true,
        HelpName = "FOLDER",
        Description = "The storage that all workers share. Nothing outside it is read or written.",
    };
    private readonly Option<string> port = new("--port")
    {
        Required = true,
        HelpName = "N",
        Description = "Where clients reach this worker. It also takes port N+1.",
    };
    private readonly Option<string> join = new("--join")
    {
        HelpName = "HOST:PORT",
        Description = "Any worker of the cluster. The first worker has none, and keeps the membership.",
    };
    private readonly Option<string> redis = new("--redis")
    {
        HelpName = "ADDRESS",
        Description = "A Redis server that keeps the membership, so that any worker may die. Give it to each.",
    };
    private readonly Option<string> host = new("--host")
    {
        HelpName = "ADDRESS",
        Description = "This machine's name or address. Loopback by default; any other needs --certificate and --authority.",
    };
    private readonly ClusterFlags cluster = new();

    public WorkerCommand()
        : base(
            "worker",
            "Fit and restore for clients that give --cluster, until stopped.",
            "tkz worker --root /data --port 7700",
            "tkz worker --root /data --port 7710 --join localhost:7700",
            "tkz worker --root /data --port 7700 --host node1 --redis store:6379 --certificate node1.pem --authority ca.pem"
        ) => AddAll([root, port, join, redis, host, .. cluster.WorkerSymbols]);

    protected override int Run(ParseResult given)
    {
        string folder = given.GetRequiredValue(root);
        var options = new WorkerOptions(folder, TypedNumber.ParseWhole(given.GetRequiredValue(port), port.Name))
        {
            Host = given.GetValue(host),
            Join = given.GetValue(join),
            Redis = given.GetValue(redis),
            Cluster = cluster.Options(given),
        };
        using var interruption = new Interruption();
        ServeAsync(options, interruption.Token).GetAwaiter().GetResult();
        return ExitCode.Done;
    }

    private static async Task ServeAsync(WorkerOptions options, CancellationToken token)
    {
        await using ClusterWorker worker = await ClusterWorker.StartAsync(options, token);
        Console.WriteLine(Messages.Printable($"The worker at {worker.Address} is ready, under {options.Root}."));
        await worker.Expelled.WaitAsync(token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!token.IsCancellationRequested)
        {
            throw new IOException("The cluster has given this worker up, as after a long pause or a lost link. Start it again.");
        }
    }
}
