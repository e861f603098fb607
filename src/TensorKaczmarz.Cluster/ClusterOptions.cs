namespace TensorKaczmarz.Cluster;

/// <summary>What the workers and the clients of one cluster must agree on.</summary>
public sealed record ClusterOptions
{
    /// <summary>Orleans's cluster ID; <c>tkz</c> by default. Clusters that share a Redis server need different ones.</summary>
    public string ClusterId
    {
        get;
        init
        {
            ArgumentException.ThrowIfNullOrWhiteSpace(value, nameof(ClusterId));
            field = value;
        }
    } = "tkz";

    /// <summary>For mutual TLS, which any address but loopback requires.</summary>
    public ClusterCertificates? Certificates { get; init; }

    internal string Version { get; init; } = WorkerInfo.ThisVersion;
}
