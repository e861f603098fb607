using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.ML;
using Orleans.Configuration;
using Orleans.Messaging;
using TensorKaczmarz.Jobs;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Cluster;

/// <summary>
/// A client of the workers. Every path that it is given lies under their root, and it opens no file itself.
/// Run one job at a time on it.
/// </summary>
public sealed class TensorCluster : IAsyncDisposable
{
    private static readonly TimeSpan LongestConnect = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(1);

    // A worker that has just died keeps some calls from getting through, until Orleans has noticed.
    private const int MostRosterTries = 3;

    private readonly Roster roster;
    private readonly IHost? host;

    private TensorCluster(Roster roster, IHost? host)
    {
        this.roster = roster;
        this.host = host;
    }

    internal IPEndPoint? Keeper => roster.Workers[0].Keeper;

    /// <summary>Connects to workers that <see cref="ClusterWorker"/> or <c>tkz worker</c> runs.</summary>
    /// <param name="address">HOST:PORT of any of them, or several to try in turn, with commas between.</param>
    /// <param name="options">The cluster's ID and certificates.</param>
    /// <param name="cancellationToken">Stops the attempt.</param>
    /// <exception cref="IOException">No worker answers there, or it turns this client away.</exception>
    /// <exception cref="NotSupportedException">A worker is of another version.</exception>
    public static async Task<TensorCluster> ConnectAsync(
        string address,
        ClusterOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(address);
        options ??= new ClusterOptions();
        IPEndPoint[] endpoints = await Addresses.ResolveAsync(address, cancellationToken).ConfigureAwait(false);
        foreach (IPEndPoint endpoint in endpoints[..^1])
        {
            try
            {
                return await ConnectAsync(endpoint, address, options, cancellationToken).ConfigureAwait(false);
            }
            catch (IOException)
            {
                // The next may answer, and the last one's error speaks for all.
            }
        }

        return await ConnectAsync(endpoints[^1], address, options, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Uses an application's own Orleans client or silo, which stays the application's to stop.</summary>
    /// <param name="grains">Of a cluster in which some silos have called <c>AddTensorKaczmarzWorker</c>.</param>
    /// <param name="cancellationToken">Stops the attempt.</param>
    /// <exception cref="IOException">No silo answers as a worker.</exception>
    /// <exception cref="NotSupportedException">A worker is of another version.</exception>
    public static async Task<TensorCluster> AttachAsync(IGrainFactory grains, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(grains);
        Roster roster = await MeetWorkersAsync(grains, WorkerInfo.ThisVersion, cancellationToken).ConfigureAwait(false);
        return new TensorCluster(roster, host: null);
    }

    /// <summary>Has the workers gather the statistics, and solves here, as <see cref="ShardedFit.Run"/> would.</summary>
    /// <param name="estimator">That of a lagged or windowed filter, a regression, or a denoiser of recordings.</param>
    /// <param name="fit">The files, and where to save the model.</param>
    /// <param name="cancellationToken">Stops the workers' part too.</param>
    /// <exception cref="InvalidDataException">A file cannot be used; the message names it and the cause.</exception>
    /// <exception cref="IOException">The cluster was lost.</exception>
    public Task<TModel> FitAsync<TModel>(
        IEstimator<TModel> estimator,
        ShardedFit fit,
        CancellationToken cancellationToken = default
    )
        where TModel : TensorTransformer
    {
        ArgumentNullException.ThrowIfNull(fit);
        return new FitRun(fit, new Workforce(roster), cancellationToken).FitAsync(estimator);
    }

    /// <summary>Has the workers restore files, and tells of each as it is done. A bad file does not stop the others.</summary>
    /// <param name="job">What to do to each.</param>
    /// <param name="inputs">A name with * or ? stands for the files that match it.</param>
    /// <param name="output">A folder, or for one input a file.</param>
    /// <param name="skipFinished">Whether to pass over inputs whose outputs are there and no older.</param>
    /// <param name="cancellationToken">Stops the workers' part too.</param>
    /// <exception cref="InvalidDataException">The whole batch is refused, as when an output would replace an input.</exception>
    /// <exception cref="IOException">The cluster was lost.</exception>
    public IAsyncEnumerable<FileOutcome> RestoreAsync(
        RestoreJob job,
        IReadOnlyList<string> inputs,
        string output,
        bool skipFinished = false,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(job);
        ArgumentNullException.ThrowIfNull(inputs);
        ArgumentException.ThrowIfNullOrEmpty(output);
        var planning = new PlanRestore(job, [.. inputs], output, skipFinished);
        return BatchRun.RunAsync(planning, new Workforce(roster), cancellationToken);
    }

    /// <summary>Disconnects.</summary>
    public ValueTask DisposeAsync() => host is null ? ValueTask.CompletedTask : Hosts.StopAsync(host, LongestStop);

    private static async Task<TensorCluster> ConnectAsync(
        IPEndPoint endpoint,
        string address,
        ClusterOptions options,
        CancellationToken token
    )
    {
        var gateways = new Gateways(endpoint);
        IHost host = Hosts.Build(builder => builder.UseOrleansClient(client => Configure(client, options, gateways)));
        try
        {
            await StartAsync(host, address, options, token).ConfigureAwait(false);
            IGrainFactory grains = host.Services.GetRequiredService<IGrainFactory>();
            gateways.Roster = await MeetWorkersAsync(grains, options.Version, token).ConfigureAwait(false);
            return new TensorCluster(gateways.Roster, host);
        }
        catch
        {
            await Hosts.StopAsync(host, LongestStop).ConfigureAwait(false);
            throw;
        }
    }

    private static void Configure(IClientBuilder client, ClusterOptions options, Gateways gateways)
    {
        client.Configure<Orleans.Configuration.ClusterOptions>(ids => Hosts.Identify(ids, options));
        client.Services.AddSingleton<IGatewayListProvider>(gateways);
        client.Configure<GatewayOptions>(gateway => gateway.GatewayListRefreshPeriod = gateways.MaxStaleness);
        client.UseConnectionRetryFilter((_, _) => Task.FromResult(false));
        if (options.Certificates is { } certificates)
        {
            client.UseTls(certificates.Own, certificates.Configure);
        }
    }

    private static async Task StartAsync(IHost host, string address, ClusterOptions options, CancellationToken token)
    {
        try
        {
            await host.StartAsync(token).WaitAsync(LongestConnect, token).ConfigureAwait(false);
        }
        catch (Exception error) when (!token.IsCancellationRequested)
        {
            string tls = options.Certificates is null ? "it asks for a certificate" : "it does not accept this certificate";
            throw new IOException(
                $"No worker at {address} lets this client in. Either none runs there, or {tls}, "
                    + $"or its cluster's ID is not '{options.ClusterId}'.",
                error
            );
        }
    }

    private static async Task<Roster> MeetWorkersAsync(IGrainFactory grains, string version, CancellationToken token)
    {
        var roster = new Roster(grains, version);
        for (int tries = 0; tries < MostRosterTries && roster.Workers is []; tries++)
        {
            await Task.Delay(TimeSpan.FromSeconds(tries), token).ConfigureAwait(false);
            await roster.TryRefreshAsync(token).ConfigureAwait(false);
        }

        if (roster.Workers is [])
        {
            throw new IOException($"No worker answers. {Dispatch.LikelyCause}");
        }

        return roster;
    }
}
