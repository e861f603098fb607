namespace TensorKaczmarz.IO;

/// <summary>New values for some columns of a table.</summary>
/// <param name="Places">Where each column of <paramref name="Values"/> lies among the columns of the table's rows.</param>
/// <param name="Values">One row for each of the table's. It stays the caller's to dispose.</param>
internal sealed record ReplacedColumns(int[] Places, AddedColumns Values)
{
    /// <summary>Whether most values are the old ones, which a new scale must not move.</summary>
    public bool AreMostlyOld { get; init; }

    /// <summary>For each of so many columns, its place among the new values, or −1 if it stays.</summary>
    public int[] SourcesOf(int columns)
    {
        int[] sources = [.. Enumerable.Repeat(-1, columns)];
        for (int i = 0; i < Places.Length; i++)
        {
            sources[Places[i]] = i;
        }

        return sources;
    }
}
