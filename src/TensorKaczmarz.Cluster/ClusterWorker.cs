using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using StackExchange.Redis;

namespace TensorKaczmarz.Cluster;

/// <summary>A worker in an Orleans silo of its own, as <c>tkz worker</c> runs.</summary>
public sealed class ClusterWorker : IAsyncDisposable
{
    // Orleans's defaults suit services that may pause. With these, a dead worker is known as such in about ten seconds.
    private static readonly TimeSpan ProbeTimeout = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan TableRefresh = TimeSpan.FromSeconds(5);

    // Joining may have to wait until a worker that has just died is known to be dead.
    private static readonly TimeSpan LongestJoin = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(5);

    private readonly IHost host;

    private ClusterWorker(IHost host, IPEndPoint address)
    {
        this.host = host;
        Address = address.ToString();
    }

    /// <summary>HOST:PORT, for clients and for workers that join.</summary>
    public string Address { get; }

    /// <summary>
    /// Completes if the cluster gives this worker up, as after a long pause. It then takes no more work, and must be replaced.
    /// </summary>
    public Task Expelled => host.Services.GetRequiredService<Expulsion>().Happened;

    /// <summary>Returns once the worker is a member of its cluster, and takes work.</summary>
    /// <exception cref="ArgumentException">The options do not fit together, as an open address without certificates.</exception>
    /// <exception cref="IOException">A port is taken, or the cluster or Redis cannot be reached.</exception>
    /// <exception cref="NotSupportedException">The cluster's workers are of another version.</exception>
    public static async Task<ClusterWorker> StartAsync(WorkerOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        IPEndPoint gateway = await ListeningAddressAsync(options, cancellationToken).ConfigureAwait(false);
        var siloAddress = new IPEndPoint(gateway.Address, gateway.Port + 1);
        IPEndPoint? keeper = await FindKeeperAsync(options, siloAddress, cancellationToken).ConfigureAwait(false);
        var service = new WorkerService(options.Root) { Version = options.Cluster.Version, Keeper = keeper };
        RequireFree(gateway);
        RequireFree(siloAddress);

        IHost host = Hosts.Build(builder => builder.UseOrleans(silo => Configure(silo, options, gateway, service)));
        var worker = new ClusterWorker(host, gateway);
        try
        {
            await worker.JoinAsync(options.Cluster, cancellationToken).ConfigureAwait(false);
            return worker;
        }
        catch
        {
            await worker.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Leaves the cluster. Work in hand is dropped, and its clients have it done elsewhere.</summary>
    public ValueTask DisposeAsync() => Hosts.StopAsync(host, LongestStop);

    private static async Task<IPEndPoint> ListeningAddressAsync(WorkerOptions options, CancellationToken token)
    {
        if (options.Port is < 1 or >= IPEndPoint.MaxPort)
        {
            throw new ArgumentException($"The port must be from 1 to {IPEndPoint.MaxPort - 1}, and it is {options.Port}.");
        }

        IPAddress address = await Addresses.ResolveHostAsync(options.Host ?? "127.0.0.1", token).ConfigureAwait(false);
        if (!IPAddress.IsLoopback(address) && options.Cluster.Certificates is null)
        {
            throw new ArgumentException(
                $"Listening on {address} opens the root to the network, so it takes mutual TLS. "
                    + "Give a certificate and its authority."
            );
        }

        if (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any))
        {
            throw new ArgumentException($"Other workers cannot call back to {address}. Give this machine's own address.");
        }

        return new IPEndPoint(address, options.Port);
    }

    // Null if Redis keeps the membership.
    private static async Task<IPEndPoint?> FindKeeperAsync(WorkerOptions options, IPEndPoint own, CancellationToken token)
    {
        if (options.Redis is not null)
        {
            await RequireRedisAsync(options.Redis).ConfigureAwait(false);
            return null;
        }

        if (options.Join is null)
        {
            return own;
        }

        TensorCluster cluster = await TensorCluster.ConnectAsync(options.Join, options.Cluster, token).ConfigureAwait(false);
        await using (cluster.ConfigureAwait(false))
        {
            if (cluster.Keeper is null)
            {
                throw new ArgumentException($"The cluster at {options.Join} keeps its membership in Redis. Give that.");
            }

            return cluster.Keeper;
        }
    }

    private static async Task RequireRedisAsync(string configuration)
    {
        var settings = ConfigurationOptions.Parse(configuration);
        settings.AbortOnConnectFail = true;
        settings.ConnectRetry = 1;
        try
        {
            using ConnectionMultiplexer redis = await ConnectionMultiplexer.ConnectAsync(settings).ConfigureAwait(false);
        }
        catch (RedisConnectionException error)
        {
            bool hasAnswered = error.FailureType == ConnectionFailureType.AuthenticationFailure;
            string cause = hasAnswered ? "refuses the password" : "does not answer";
            throw new IOException($"The Redis server of '{settings.ToString(includePassword: false)}' {cause}.", error);
        }
    }

    private static void RequireFree(IPEndPoint endpoint)
    {
        try
        {
            using var socket = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(endpoint);
        }
        catch (SocketException error)
        {
            throw new IOException($"Cannot listen on {endpoint}: {error.Message}. A worker takes its port and the next.", error);
        }
    }

    private static void Configure(ISiloBuilder silo, WorkerOptions options, IPEndPoint gateway, WorkerService service)
    {
        var expulsion = new Expulsion();
        silo.Services.AddSingleton(expulsion);
        silo.Services.AddSingleton<IFatalErrorHandler>(expulsion);
        silo.Services.AddSingleton(service);
        silo.Configure<Orleans.Configuration.ClusterOptions>(ids => Hosts.Identify(ids, options.Cluster));
        silo.ConfigureEndpoints(gateway.Address, siloPort: gateway.Port + 1, gatewayPort: gateway.Port);
        silo.Configure<ClusterMembershipOptions>(membership =>
        {
            membership.ProbeTimeout = ProbeTimeout;
            membership.TableRefreshTimeout = TableRefresh;
            membership.IAmAliveTablePublishTimeout = TableRefresh;
            membership.MaxJoinAttemptTime = LongestJoin;
        });

        if (options.Redis is string redis)
        {
            silo.UseRedisClustering(redis);
        }
        else
        {
            silo.UseDevelopmentClustering(service.Keeper);
        }

        if (options.Cluster.Certificates is { } certificates)
        {
            silo.UseTls(certificates.Own, certificates.Configure);
        }
    }

    private async Task JoinAsync(ClusterOptions options, CancellationToken token)
    {
        try
        {
            await host.StartAsync(token).WaitAsync(LongestJoin, token).ConfigureAwait(false);
        }
        catch (Exception error) when (!token.IsCancellationRequested)
        {
            throw new IOException($"The worker could not join its cluster: {error.Message}", error);
        }

        // Meeting the others checks their versions.
        var roster = new Roster(host.Services.GetRequiredService<IGrainFactory>(), options.Version);
        await roster.TryRefreshAsync(token).ConfigureAwait(false);
    }
}
