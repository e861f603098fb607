using System.Buffers.Binary;
using System.IO.Compression;

namespace TensorKaczmarz.IO;

/// <summary>Bounds the output, and notices a file that was cut short, which <see cref="GZipStream"/> takes for its end.</summary>
internal sealed class CheckedGzipStream(FileStream file) : Stream
{
    private readonly GZipStream gzip = new(file, CompressionMode.Decompress);
    private long produced;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => produced;
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int count;
        try
        {
            count = gzip.Read(buffer);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("The gzip data is damaged.", error);
        }

        if (count == 0 && buffer.Length > 0 && !EndsProperly())
        {
            throw new InvalidDataException("The gzip data is truncated.");
        }

        return (produced += count) <= Limits.DecompressedBytes
            ? count
            : throw new InvalidDataException(
                $"The file decompresses to more than the limit of {Limits.DecompressedBytes >> 30} GiB."
            );
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        base.Dispose(disposing);
    }

    // A gzip member ends with its size. In a file of several members, as bgzip or cat make, that is the last member's alone,
    // so that member is looked for and inflated.
    private bool EndsProperly()
    {
        var tail = new byte[Math.Min(file.Length, Limits.HeaderBytes)];
        RandomAccess.Read(file.SafeFileHandle, tail, file.Length - tail.Length);
        uint size = tail.Length < 18 ? uint.MaxValue : BinaryPrimitives.ReadUInt32LittleEndian(tail.AsSpan(^4));
        if (size == (uint)produced)
        {
            return true;
        }

        for (int at = tail.Length, tries = 0; size < produced && tries < 16; tries++)
        {
            at = tail.AsSpan(0, at).LastIndexOf<byte>([0x1F, 0x8B, 0x08]);
            if (at < 0 || InflatedSize(tail, at) == size)
            {
                return at >= 0;
            }
        }

        return false;
    }

    private static long InflatedSize(byte[] bytes, int start)
    {
        using var member = new GZipStream(new MemoryStream(bytes, start, bytes.Length - start), CompressionMode.Decompress);
        (long size, byte[] buffer) = (0, new byte[1 << 16]);
        try
        {
            for (int count; (count = member.Read(buffer)) > 0;)
            {
                size += count;
            }

            return size;
        }
        catch (InvalidDataException)
        {
            return -1;
        }
    }
}
