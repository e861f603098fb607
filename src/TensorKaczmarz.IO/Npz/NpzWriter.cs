using System.IO.Compression;

namespace TensorKaczmarz.IO;

/// <summary>Writes an npz file with one new variable, among those of an older file.</summary>
internal static class NpzWriter
{
    public static void Write(
        Stream stream,
        string name,
        VariableValues values,
        NpzStore? older,
        bool compress,
        List<string> notes
    )
    {
        bool IsReplaced(NpzEntry entry) => entry.Name == name || (name == ScipySparse.Name && older!.IsOfSparse(entry));
        NpzEntry[] kept = [.. older?.Entries.Where(entry => !IsReplaced(entry)) ?? []];
        RequireNoClash(name, values, older, kept);

        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        foreach (NpzEntry entry in kept)
        {
            entry.CopyTo(archive);
        }

        CompressionLevel level = compress ? CompressionLevel.Optimal : CompressionLevel.NoCompression;
        if (values.Dense is { } dense)
        {
            Add(archive, name, dense, level, notes);
            return;
        }

        var matrix = SparseColumns.Of(values.Sparse!);
        AddList(archive, "indices", matrix.Rows, SparseColumns.IndexType, level);
        AddList(archive, "indptr", matrix.Starts, SparseColumns.IndexType, level);
        AddList(archive, "shape", [matrix.Shape[0], matrix.Shape[1]], new ElementType('i', sizeof(long)), level);
        AddList(archive, "data", matrix.Values, ElementType.Float64, level);
        using Stream format = archive.CreateEntry("format" + NpzEntry.Ending, level).Open();
        NpyHeader.Write(format, [], new ElementType('S', "csc".Length));
        format.Write("csc"u8);
    }

    // The parts of a sparse matrix have fixed names, which plain arrays may have too.
    private static void RequireNoClash(string name, VariableValues values, NpzStore? older, NpzEntry[] kept)
    {
        if (older?.Sparse is not null && ScipySparse.PartNames.Contains(name))
        {
            throw new ArgumentException($"The file's sparse matrix needs the name '{name}' for a part. Choose another.");
        }

        if (values.Sparse is not null && kept.FirstOrDefault(entry => ScipySparse.PartNames.Contains(entry.Name)) is { } taken)
        {
            throw new ArgumentException(
                $"A sparse matrix would take the place of the variable '{taken.Name}'. Choose another file."
            );
        }
    }

    private static void AddList(ZipArchive archive, string name, double[] values, ElementType type, CompressionLevel level) =>
        Add(archive, name, new NpyArray([values.Length], values, type), level, notes: []);

    private static void Add(ZipArchive archive, string name, NpyArray array, CompressionLevel level, List<string> notes)
    {
        using Stream entry = archive.CreateEntry(name + NpzEntry.Ending, level).Open();
        array.Write(entry, notes);
    }
}
