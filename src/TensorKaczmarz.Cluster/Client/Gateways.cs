using System.Net;
using Orleans.Messaging;

namespace TensorKaczmarz.Cluster;

/// <summary>
/// Where Orleans's client may connect: the address that was given, and then every worker, so that it outlives any one.
/// </summary>
internal sealed class Gateways(IPEndPoint given) : IGatewayListProvider
{
    public Roster? Roster { get; set; }

    public TimeSpan MaxStaleness => TimeSpan.FromSeconds(1);

    public bool IsUpdatable => true;

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    public Task<IList<Uri>> GetGateways()
    {
        IPEndPoint[] known = [.. Roster?.Workers.Select(worker => worker.Gateway).OfType<IPEndPoint>() ?? []];
        IList<Uri> addresses = [.. known.DefaultIfEmpty(given).Select(endpoint => endpoint.ToGatewayUri())];
        return Task.FromResult(addresses);
    }
}
