namespace TensorKaczmarz.Solvers;

/// <summary>Indices for a note.</summary>
internal static class Listing
{
    private const int MostNamed = 12;

    /// <summary>"3, 8, 21", or the first dozen and how many more there are.</summary>
    public static string Of(IReadOnlyList<int> indices)
    {
        string named = string.Join(", ", indices.Take(MostNamed));
        return indices.Count <= MostNamed ? named : $"{named} and {indices.Count - MostNamed} more";
    }
}
