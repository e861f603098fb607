using System.IO.Compression;
using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>One npy file in a zip archive.</summary>
internal sealed class NpzEntry(ZipArchiveEntry entry)
{
    public const string Ending = ".npy";
    private const int LongestText = 1024;

    public string Name =>
        entry.FullName.EndsWith(Ending, StringComparison.Ordinal) ? entry.FullName[..^Ending.Length] : entry.FullName;

    public bool IsFolder => entry.FullName.EndsWith('/');

    /// <summary>Inflates only the header. An entry that is no array of numbers keeps the cause for whoever picks it.</summary>
    public Variable Describe()
    {
        try
        {
            NpyHeader header = ReadHeader();
            return new Variable(Name, header.Lengths, header.Type.ToString()) { Read = _ => new VariableValues(Read()) };
        }
        catch (InvalidDataException error)
        {
            return new Variable(Name, [], "other") { Refusal = error.Message };
        }
    }

    public NpyHeader ReadHeader()
    {
        using InflatedStream stream = Open();
        return NpyHeader.Read(stream);
    }

    /// <summary>The array. It may be empty, as the lists of a sparse matrix without entries are.</summary>
    public NpyArray Read()
    {
        using InflatedStream stream = Open();
        var header = NpyHeader.Read(stream);
        int count = header.Lengths.Contains(0) ? 0 : Limits.Count(header.Lengths);
        long stated = stream.Position + ((long)count * header.Type.Size);
        if (stated != entry.Length)
        {
            throw new InvalidDataException($"Its npy header calls for {stated} bytes, and the archive states {entry.Length}.");
        }

        RequirePlausible();
        InflatedStream.RequireRoom(count);
        NpyArray array = NpyArray.Read(stream, header, count);
        stream.RequireEndAt(entry.Length);
        return array;
    }

    /// <summary>A short ASCII string, whether it was saved as bytes or as Unicode; null for anything longer.</summary>
    public string? ReadText()
    {
        if (entry.Length is < 0 or > LongestText)
        {
            return null;
        }

        using InflatedStream stream = Open();
        var bytes = new byte[entry.Length];
        stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);

        // The npy header ends with a line feed.
        return Encoding.Latin1.GetString(bytes).Split('\n')[^1].Replace("\0", "", StringComparison.Ordinal);
    }

    /// <summary>Copies the entry whatever it holds, so even those that cannot be read are kept.</summary>
    public void CopyTo(ZipArchive archive)
    {
        RequirePlausible();
        bool isStored = entry.CompressedLength == entry.Length;
        CompressionLevel level = isStored ? CompressionLevel.NoCompression : CompressionLevel.Optimal;
        using InflatedStream source = Open();
        using Stream target = archive.CreateEntry(entry.FullName, level).Open();
        source.CopyTo(target, Buffers.Length);
        source.RequireEndAt(entry.Length);
    }

    private void RequirePlausible() => InflatedStream.RequirePlausible(entry.Length, entry.CompressedLength);

    private InflatedStream Open()
    {
        if (entry.IsEncrypted)
        {
            throw new InvalidDataException("It is encrypted.");
        }

        return new InflatedStream(NpzStore.Guarded(entry.Open), entry.Crc32);
    }
}
