using System.IO.Compression;

namespace TensorKaczmarz.IO;

/// <summary>
/// Bounds the output, and notices a file that was cut short or a member that was passed over.
/// <see cref="GZipStream"/> takes both for the end of the data.
/// </summary>
internal sealed class CheckedGzipStream : ForwardStream
{
    private const string Truncated = "The gzip data is truncated.";

    private readonly GzipSource source;
    private readonly GZipStream gzip;
    private long produced;

    public CheckedGzipStream(FileStream file)
    {
        source = new GzipSource(file);
        gzip = new GZipStream(source, CompressionMode.Decompress);
    }

    public override long Position
    {
        get => produced;
        set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer)
    {
        FileCancellation.Check();
        if (buffer.IsEmpty)
        {
            return 0;
        }

        int count = Inflate(buffer);
        bool wentPastFile = source.RanDry || (source.FileIsUsed && count > 0);
        if (wentPastFile)
        {
            throw new InvalidDataException(Truncated);
        }

        if (count == 0 && !source.ContentsAreUsed)
        {
            throw new InvalidDataException("The gzip data is damaged, or is followed by something other than padding.");
        }

        produced += count;
        if (produced > Limits.DecompressedBytes)
        {
            long gibibytes = Limits.DecompressedBytes >> 30;
            throw new InvalidDataException($"The file decompresses to more than the limit of {gibibytes} GiB.");
        }

        return count;
    }

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        base.Dispose(disposing);
    }

    private int Inflate(Span<byte> buffer)
    {
        try
        {
            return gzip.Read(buffer);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException(source.FileIsUsed ? Truncated : "The gzip data is damaged.", error);
        }
    }
}
