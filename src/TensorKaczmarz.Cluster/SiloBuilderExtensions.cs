using Microsoft.Extensions.DependencyInjection;

namespace TensorKaczmarz.Cluster;

/// <summary>Makes an application's own silo a worker.</summary>
public static class SiloBuilderExtensions
{
    /// <summary>
    /// Lets this silo gather shards and restore files. Its addresses, membership and TLS stay as the application has set them,
    /// and any client that it admits can read and write under the root.
    /// </summary>
    /// <param name="silo">The silo.</param>
    /// <param name="root">The folder that it reads and writes under, and nowhere else.</param>
    /// <exception cref="DirectoryNotFoundException">There is no such folder.</exception>
    public static ISiloBuilder AddTensorKaczmarzWorker(this ISiloBuilder silo, string root)
    {
        ArgumentNullException.ThrowIfNull(silo);
        silo.Services.AddSingleton(new WorkerService(root));
        return silo;
    }
}
