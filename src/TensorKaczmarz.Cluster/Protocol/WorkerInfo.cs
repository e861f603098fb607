using System.Globalization;
using System.Net;
using System.Reflection;

namespace TensorKaczmarz.Cluster;

/// <summary>What a worker says of itself.</summary>
/// <param name="Version">Statistics merge to the same bits only between the same builds.</param>
/// <param name="Silo">Its address for other workers.</param>
/// <param name="Gateway">Its address for clients, if it has one.</param>
/// <param name="Cores">How many shards it gathers at once.</param>
/// <param name="Keeper">The silo that keeps the membership; null if something else does.</param>
internal sealed record WorkerInfo(string Version, SiloAddress Silo, IPEndPoint? Gateway, int Cores, IPEndPoint? Keeper)
{
    public static string ThisVersion { get; } =
        typeof(WorkerInfo).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion ?? "";

    /// <summary>A field on each line. The first is the version in every release, whatever becomes of the others.</summary>
    /// <exception cref="NotSupportedException">The worker is of another version.</exception>
    public static WorkerInfo Parse(string text, SiloAddress asked, string ownVersion)
    {
        string[] fields = text.Split('\n');
        if (fields[0] != ownVersion)
        {
            throw new NotSupportedException(Mismatch($"The worker at {asked.Endpoint}", fields[0], ownVersion));
        }

        int cores = int.Parse(fields[3], CultureInfo.InvariantCulture);
        SiloAddress silo = SiloAddress.FromParsableString(fields[1]);
        return new WorkerInfo(fields[0], silo, Optional(fields[2]), cores, Optional(fields[4]));
    }

    public static string Mismatch(string who, string theirs, string ours) =>
        $"{who} is of version {theirs}, and this is {ours}. Run the same version everywhere.";

    public string ToText() =>
        string.Create(CultureInfo.InvariantCulture, $"{Version}\n{Silo.ToParsableString()}\n{Gateway}\n{Cores}\n{Keeper}");

    private static IPEndPoint? Optional(string field) => field == "" ? null : IPEndPoint.Parse(field);
}
