namespace TensorKaczmarz.IO;

/// <summary>Measures and skips the bytes of a stream that may be gzipped, and so unable to seek.</summary>
internal static class Contents
{
    /// <summary>Moves on by this many bytes, or to the end if that comes first, and returns how far it moved.</summary>
    public static long Skip(Stream stream, long count)
    {
        if (stream.CanSeek)
        {
            long moved = Math.Clamp(stream.Length - stream.Position, 0, count);
            stream.Position += moved;
            return moved;
        }

        var buffer = new byte[Buffers.Length];
        long skipped = 0;
        int found = 1;
        while (skipped < count && found > 0)
        {
            found = stream.Read(buffer, 0, (int)Math.Min(buffer.Length, count - skipped));
            skipped += found;
        }

        return skipped;
    }

    public static long SkipToEnd(Stream stream) => Skip(stream, long.MaxValue);

    /// <summary>Reads bytes that were there when the file was opened as a table.</summary>
    public static void Fill(Stream stream, Span<byte> buffer)
    {
        if (stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) < buffer.Length)
        {
            throw new InvalidDataException("The file has been truncated since it was opened.");
        }
    }
}
