using System.CommandLine;
using TensorKaczmarz.Cluster;

namespace TensorKaczmarz.Cli;

/// <summary>The flags that name a cluster and prove membership of it, for a worker and for a client.</summary>
internal sealed class ClusterFlags
{
    private readonly Option<string> cluster = new("--cluster")
    {
        HelpName = "HOST:PORT",
        Description = "Have these workers do it. Every path is then under their root.",
    };
    private readonly Option<string> certificate = new("--certificate")
    {
        HelpName = "FILE.pem",
        Description = "This side's certificate and private key, for mutual TLS.",
    };
    private readonly Option<string> authority = new("--authority")
    {
        HelpName = "FILE.pem",
        Description = "The certificate that has signed those of the cluster.",
    };
    private readonly Option<string> id = new("--cluster-id")
    {
        HelpName = "NAME",
        Description = "Orleans's ID of the cluster; tkz by default.",
    };

    public Symbol[] WorkerSymbols => [certificate, authority, id];

    public Symbol[] ClientSymbols => [cluster, .. WorkerSymbols];

    /// <summary>Whether the work is a cluster's. Options that need the data at hand are then refused.</summary>
    public bool IsAsked(ParseResult given, Option<string> local)
    {
        if (given.GetValue(cluster) is null)
        {
            Option<string>[] others = [certificate, authority, id];
            if (others.FirstOrDefault(option => given.GetValue(option) is not null) is { } stray)
            {
                throw new ArgumentException($"{stray.Name} is for {cluster.Name}, which is not given.");
            }

            return false;
        }

        if (given.GetValue(local) is not null)
        {
            throw new ArgumentException(
                $"{local.Name} draws the data, which stays with the workers. Leave it or {cluster.Name} out."
            );
        }

        return true;
    }

    public ClusterOptions Options(ParseResult given)
    {
        var options = new ClusterOptions();
        if (given.GetValue(id) is string name)
        {
            options = options with { ClusterId = name };
        }

        return (given.GetValue(certificate), given.GetValue(authority)) switch
        {
            (null, null) => options,
            (string own, string signer) => options with { Certificates = ClusterCertificates.Load(own, signer) },
            _ => throw new ArgumentException($"Mutual TLS takes both {certificate.Name} and {authority.Name}."),
        };
    }

    /// <summary>Connects, and runs the work. Ctrl-C cancels its token, so that the workers stop too.</summary>
    public T Run<T>(ParseResult given, Func<TensorCluster, CancellationToken, Task<T>> work)
    {
        using var interruption = new Interruption();
        return RunAsync(given.GetRequiredValue(cluster), Options(given), work, interruption.Token).GetAwaiter().GetResult();
    }

    private static async Task<T> RunAsync<T>(
        string address,
        ClusterOptions options,
        Func<TensorCluster, CancellationToken, Task<T>> work,
        CancellationToken token
    )
    {
        await using TensorCluster workers = await TensorCluster.ConnectAsync(address, options, token);
        return await work(workers, token);
    }
}
