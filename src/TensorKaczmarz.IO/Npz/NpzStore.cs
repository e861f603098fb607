using System.IO.Compression;

namespace TensorKaczmarz.IO;

/// <summary>
/// An npz file: a zip archive of npy files. The few that make up a sparse matrix of SciPy's count as one variable.
/// </summary>
internal sealed class NpzStore : VariableStore
{
    private readonly ZipArchive archive;

    public NpzStore(Stream file)
    {
        archive = Guarded(() => new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true));
        ZipArchiveEntry[] listed = Guarded(() => archive.Entries.ToArray());
        Limits.RequireFewVariables(listed.Length);

        // Of two entries with one name, NumPy reads the later.
        Entries = [.. listed.Select(entry => new NpzEntry(entry)).Reverse().DistinctBy(entry => entry.Name).Reverse()];
        Sparse = ScipySparse.Find(Entries);
        List<Variable> variables = Sparse is null ? [] : [Sparse.Describe()];
        variables.AddRange(Entries.Where(entry => !entry.IsFolder && !IsOfSparse(entry)).Select(entry => entry.Describe()));
        Variables = variables;
    }

    public override string Format => "npz";

    public override IReadOnlyList<Variable> Variables { get; }

    public IReadOnlyList<NpzEntry> Entries { get; }

    public ScipySparse? Sparse { get; }

    /// <summary>Whether the bytes start a zip archive, with entries or without.</summary>
    public static bool Starts(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    /// <summary>
    /// A damaged offset makes <see cref="ZipArchive"/> fail in several ways, which all mean the same to a user.
    /// </summary>
    public static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ArgumentException or NotSupportedException)
        {
            throw new InvalidDataException($"The zip archive is truncated or damaged: {error.Message}", error);
        }
    }

    public bool IsOfSparse(NpzEntry entry) => Sparse is not null && ScipySparse.PartNames.Contains(entry.Name);

    public override void Dispose()
    {
        archive.Dispose();
        base.Dispose();
    }
}
