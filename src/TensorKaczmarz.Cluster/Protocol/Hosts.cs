using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Serialization;

namespace TensorKaczmarz.Cluster;

/// <summary>The hosts that our own silos and clients run in. They read no settings, write no log and catch no signal.</summary>
internal static class Hosts
{
    public static IHost Build(Action<HostApplicationBuilder> configure)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(settings: null);
        builder.Services.AddSingleton<IHostLifetime, CallersLifetime>();
        builder.Services.AddSingleton<ITypeNameFilter, OwnTypesOnly>();
        configure(builder);
        return builder.Build();
    }

    public static void Identify(Orleans.Configuration.ClusterOptions ids, ClusterOptions options)
    {
        ids.ClusterId = options.ClusterId;
        ids.ServiceId = "tkz";
    }

    /// <summary>Stops a host in good order if that is quick, as it is not when its peers have gone.</summary>
    public static async ValueTask StopAsync(IHost host, TimeSpan patience)
    {
        using var limit = new CancellationTokenSource(patience);
        Task stopping = Task.Run(() => StopAndDisposeAsync(host, limit.Token), CancellationToken.None);
        await stopping.WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static async Task StopAndDisposeAsync(IHost host, CancellationToken token)
    {
        await host.StopAsync(token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        host.Dispose();
    }

    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
