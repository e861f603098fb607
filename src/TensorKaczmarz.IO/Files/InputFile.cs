namespace TensorKaczmarz.IO;

/// <summary>Opens files for the readers: gzip is undone whatever the name, and each format error names its file.</summary>
internal static class InputFile
{
    public static ReadOnlySpan<byte> GzipSignature => [0x1F, 0x8B];

    public static T Read<T>(string path, Func<Stream, T> read)
    {
        using Stream stream = Open(path);
        return Naming(path, () => read(stream));
    }

    /// <summary>Runs a step of a reader, and puts the file's name before its format error.</summary>
    public static T Naming<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException error)
        {
            throw Named(path, error);
        }
    }

    public static InvalidDataException Named(string path, InvalidDataException error) => new($"{path}: {error.Message}", error);

    /// <summary>The first bytes of the contents, which tell formats apart.</summary>
    public static byte[] Head(string path, int length) => Read(path, stream => Head(stream, length));

    public static Stream Open(string path) => Decompressed(OpenRaw(path));

    public static FileStream OpenRaw(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        string real = FileFence.Resolve(path);
        if (!File.Exists(real))
        {
            string message = Directory.Exists(real) ? $"{path} is a folder, not a file." : $"{path}: there is no such file.";
            throw new FileNotFoundException(message, path);
        }

        // A spreadsheet or a logger may still have the file open for writing.
        const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;
        var file = new FileStream(real, FileMode.Open, FileAccess.Read, Shared, Buffers.Length, FileOptions.SequentialScan);
        FileFence.RequireOpened(file, path);
        if (!file.CanSeek)
        {
            file.Dispose();
            throw new IOException($"{path} is a pipe, and the input is read more than once. Save it to a file first.");
        }

        return file;
    }

    public static Stream Decompressed(FileStream file)
    {
        bool isGzip = GzipSignature.SequenceEqual(Head(file, GzipSignature.Length));
        file.Position = 0;
        return isGzip ? new CheckedGzipStream(file) : file;
    }

    private static byte[] Head(Stream stream, int length)
    {
        var head = new byte[length];
        int found = stream.ReadAtLeast(head, length, throwOnEndOfStream: false);
        return head[..found];
    }
}
