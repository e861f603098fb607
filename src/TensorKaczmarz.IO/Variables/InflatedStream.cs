using System.IO.Compression;
using System.IO.Hashing;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.IO;

/// <summary>The bytes of one compressed variable. It counts them, and words the inflater's errors for a user.</summary>
/// <param name="inflater">Gives the bytes.</param>
/// <param name="statedCrc">
/// The checksum of a zip entry, which <see cref="ZipArchive"/> leaves unchecked. Zlib checks its own.
/// </param>
internal sealed class InflatedStream(Stream inflater, uint? statedCrc = null) : Stream
{
    // No byte of deflate's output stands for more than this many.
    private const long GreatestRatio = 1032;

    private readonly Crc32? crc = statedCrc is null ? null : new Crc32();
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

    public static InflatedStream OfZlib(Stream compressed) => new(new ZLibStream(compressed, CompressionMode.Decompress));

    /// <summary>Refuses a size that is past the limit, or that so few bytes cannot inflate to, before any is inflated.</summary>
    public static void RequirePlausible(long inflated, long compressed)
    {
        if (inflated is < 0 or > Limits.DecompressedBytes)
        {
            throw new InvalidDataException($"It inflates to more than the limit of {Limits.DecompressedBytes >> 30} GiB.");
        }

        if (inflated / GreatestRatio > compressed)
        {
            throw new InvalidDataException(
                $"Its header promises {inflated} bytes, which {compressed} compressed ones cannot hold."
            );
        }
    }

    /// <summary>Refuses values that will not fit beside their reordered copy, before the time to inflate them is spent.</summary>
    public static void RequireRoom(long values) => MemoryGuard.Require(values, "The file's array", copies: 2);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        FileCancellation.Check();
        try
        {
            int count = inflater.Read(buffer);
            crc?.Append(buffer[..count]);
            produced += count;
            return count;
        }
        catch (Exception error) when (error is InvalidDataException or IOException { Source: "System.IO.Compression" })
        {
            throw new InvalidDataException("The compressed data is damaged.", error);
        }
    }

    /// <summary>Reads on to the stated length, and requires the data to end there with the right checksum.</summary>
    public void RequireEndAt(long length)
    {
        SkipTo(length);
        if (ReadByte() >= 0)
        {
            throw new InvalidDataException($"It inflates to more than the {length} bytes that its header states.");
        }

        if (crc?.GetCurrentHashAsUInt32() != statedCrc)
        {
            throw new InvalidDataException("Its checksum is wrong, so it is damaged or longer than its header states.");
        }
    }

    public void SkipTo(long position)
    {
        Span<byte> discarded = stackalloc byte[Buffers.Length / 4];
        while (produced < position)
        {
            if (Read(discarded[..(int)Math.Min(discarded.Length, position - produced)]) == 0)
            {
                throw new InvalidDataException("The compressed data is truncated.");
            }
        }
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        inflater.Dispose();
        base.Dispose(disposing);
    }
}
