namespace TensorKaczmarz.IO;

/// <summary>Tells a Parquet file without loading the library that reads one.</summary>
internal static class ParquetSignature
{
    /// <summary>The first and the last bytes of a file.</summary>
    public static ReadOnlySpan<byte> Magic => "PAR1"u8;

    public static ReadOnlySpan<byte> EncryptedMagic => "PARE"u8;

    // "PAR1" may also start the header of a CSV file. In Parquet, a Thrift field follows it, and that is no printable character.
    public static bool Matches(string path)
    {
        ReadOnlySpan<byte> head = InputFile.Head(path, Magic.Length + 1);
        bool hasMagic = head.StartsWith(Magic) || head.StartsWith(EncryptedMagic);
        return hasMagic && (head[^1] == 0x15 || IsNamed(path));
    }

    public static bool IsNamed(string path) => FileName.EndsIn(path, ".parquet") || FileName.EndsIn(path, ".pq");
}
