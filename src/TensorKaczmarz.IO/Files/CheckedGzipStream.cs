using System.Buffers.Binary;
using System.IO.Compression;

namespace TensorKaczmarz.IO;

/// <summary>Bounds the output, and notices a file that was cut short, which <see cref="GZipStream"/> takes for its end.</summary>
internal sealed class CheckedGzipStream(FileStream file) : Stream
{
    // A header of 10 bytes, and a trailer of 8.
    private const int ShortestMember = 18;
    private const int MostMembersTried = 16;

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

    // The signature, and the code of the deflate method.
    private static ReadOnlySpan<byte> MemberStart => [0x1F, 0x8B, 0x08];

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int count = Inflate(buffer);
        if (count == 0 && buffer.Length > 0 && !EndsProperly())
        {
            throw new InvalidDataException("The gzip data is truncated.");
        }

        produced += count;
        if (produced > Limits.DecompressedBytes)
        {
            long gibibytes = Limits.DecompressedBytes >> 30;
            throw new InvalidDataException($"The file decompresses to more than the limit of {gibibytes} GiB.");
        }

        return count;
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

    private int Inflate(Span<byte> buffer)
    {
        try
        {
            return gzip.Read(buffer);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("The gzip data is damaged.", error);
        }
    }

    // A gzip member ends with its size. In a file of several members, as bgzip or cat make, that is the last member's alone.
    private bool EndsProperly()
    {
        var tail = new byte[Math.Min(file.Length, Limits.HeaderBytes)];
        RandomAccess.Read(file.SafeFileHandle, tail, file.Length - tail.Length);
        if (tail.Length < ShortestMember)
        {
            return false;
        }

        uint statedSize = BinaryPrimitives.ReadUInt32LittleEndian(tail.AsSpan(^sizeof(uint)));
        if (statedSize == (uint)produced)
        {
            return true;
        }

        return statedSize < produced && EndsWithMemberOfSize(tail, statedSize);
    }

    // Compressed data can look like the start of a member, so several places are tried, from the end.
    private static bool EndsWithMemberOfSize(byte[] tail, uint size)
    {
        int start = tail.Length;
        for (int tries = 0; tries < MostMembersTried; tries++)
        {
            start = tail.AsSpan(0, start).LastIndexOf(MemberStart);
            if (start < 0)
            {
                return false;
            }

            if (InflatedSize(tail, start) == size)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Null if no gzip member starts there.</summary>
    private static long? InflatedSize(byte[] bytes, int start)
    {
        using var member = new GZipStream(new MemoryStream(bytes, start, bytes.Length - start), CompressionMode.Decompress);
        var buffer = new byte[Buffers.Length];
        try
        {
            long size = 0;
            int count = member.Read(buffer);
            while (count > 0)
            {
                size += count;
                count = member.Read(buffer);
            }

            return size;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }
}
