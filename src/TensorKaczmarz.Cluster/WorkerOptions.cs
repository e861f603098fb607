namespace TensorKaczmarz.Cluster;

/// <summary>Where a <see cref="ClusterWorker"/> works and listens, and how it finds the others.</summary>
/// <param name="Root">The folder that it reads and writes under, and nowhere else. All workers share its files.</param>
/// <param name="Port">Where clients reach it. Other workers reach it on the next port.</param>
public sealed record WorkerOptions(string Root, int Port)
{
    /// <summary>The name or address that it listens on, and that others must use. Loopback by default.</summary>
    public string? Host { get; init; }

    /// <summary>HOST:PORT of any worker. Without it or <see cref="Redis"/>, this worker keeps the membership.</summary>
    public string? Join { get; init; }

    /// <summary>The Redis server that keeps the membership, as HOST:PORT or a StackExchange.Redis configuration string.</summary>
    public string? Redis { get; init; }

    /// <summary>The cluster's ID and certificates.</summary>
    public ClusterOptions Cluster { get; init; } = new();
}
