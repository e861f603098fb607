using System.Globalization;

namespace TensorKaczmarz.IO;

/// <summary>The parts that notes are made of. No culture changes them.</summary>
internal static class Phrases
{
    private const int MostListed = 8;

    public static string Number(double value) => value.ToString("G9", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>The first few items, and how many more there are.</summary>
    public static string List(IEnumerable<string> items)
    {
        string[] all = [.. items];
        string listed = string.Join(", ", all.Take(MostListed));
        return all.Length > MostListed ? $"{listed} and {all.Length - MostListed} more" : listed;
    }

    /// <summary>Such as "5 samples (3 in a, 2 in b)"; null if every count is zero.</summary>
    public static string? Samples(IEnumerable<(string Name, long Count)> counts)
    {
        (string Name, long Count)[] some = [.. counts.Where(one => one.Count > 0)];
        if (some.Length == 0)
        {
            return null;
        }

        return $"{Count(some.Sum(one => one.Count), "sample")} ({List(some.Select(one => $"{one.Count} in {one.Name}"))})";
    }
}
