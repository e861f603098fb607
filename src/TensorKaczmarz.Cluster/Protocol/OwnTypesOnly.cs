using Orleans.Serialization;

namespace TensorKaczmarz.Cluster;

/// <summary>
/// Orleans's envelope may name the types that it was built with, and by default also an exception of any assembly, which it
/// would then load. This keeps it to assemblies that every silo has loaded already.
/// </summary>
internal sealed class OwnTypesOnly : ITypeNameFilter
{
    private static readonly string[] OfTheRuntime =
    [
        "System.Private.CoreLib",
        "System.Collections",
        "System.Collections.Concurrent",
        "System.Collections.Immutable",
        "System.Net.Primitives",
    ];

    /// <summary>False, or null to leave it to Orleans's own rules.</summary>
    public bool? IsTypeNameAllowed(string typeName, string assemblyName)
    {
        // A name without an assembly is looked for only among those that are loaded.
        string assembly = (assemblyName ?? "").Split(',')[0].Trim();
        bool isOwn = assembly is "" or "TensorKaczmarz.Cluster" || assembly.StartsWith("Orleans.", StringComparison.Ordinal);
        return isOwn || OfTheRuntime.Contains(assembly) ? null : false;
    }
}
