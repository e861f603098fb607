using System.Buffers.Binary;
using System.IO.Hashing;

namespace TensorKaczmarz.ML;

/// <summary>
/// The envelope of everything that is saved: signature, version, kind, length, body and checksum. See docs/model-format.md.
/// </summary>
internal static class ModelFormat
{
    /// <summary>The newest version that is read.</summary>
    public const int Version = 2;
    public const int HeaderLength = 20;

    // Where the header's three ints stand, after the signature.
    private const int VersionAt = 8;
    private const int KindAt = 12;
    private const int BodyLengthAt = 16;
    private const int ChecksumLength = 4;

    // The read buffer starts at this size and grows by this factor: faster growth copies less, but trusts the length more.
    private const int FirstBufferLength = 1 << 16;
    private const long BufferGrowth = 4;

    private static ReadOnlySpan<byte> Signature => "TKZMODEL"u8;

    public static void Write(Stream stream, PayloadKind kind, Action<PayloadWriter> writeBody)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var buffer = new MemoryStream();
        using var writer = new PayloadWriter(buffer);
        writer.Write(Signature);
        writer.Write(VersionOf(kind));
        writer.Write((int)kind);

        // The body's length is filled in once it is known.
        writer.Write(0);
        writeBody(writer);
        Span<byte> written = buffer.GetBuffer().AsSpan(0, (int)buffer.Length);
        BinaryPrimitives.WriteInt32LittleEndian(written[BodyLengthAt..], written.Length - HeaderLength);
        BinaryPrimitives.WriteInt32LittleEndian(written[VersionAt..], Math.Max(VersionOf(kind), writer.Version));

        writer.Write(Crc32.HashToUInt32(written));
        buffer.WriteTo(stream);
    }

    /// <summary>Reads exactly one payload, and leaves the stream just after it.</summary>
    public static T Read<T>(Stream stream, Func<PayloadKind, PayloadReader, T> readBody)
    {
        ArgumentNullException.ThrowIfNull(stream);
        byte[] header = ReadHeader(stream);
        ReadOnlyMemory<byte> body = ReadCheckedBody(stream, header);
        var kind = (PayloadKind)Field(header, KindAt);
        var reader = new PayloadReader(body);
        try
        {
            T value = readBody(kind, reader);
            PayloadReader.Require(reader.AtEnd, "its length");
            return value;
        }
        catch (Exception error) when (error is ArgumentException or InsufficientMemoryException)
        {
            // Saved settings pass through the same checks as a caller's.
            throw PayloadReader.Damaged(error.Message.TrimEnd('.'));
        }
    }

    // A kind is written in the oldest version that has it, so that earlier releases open all that they can.
    private static int VersionOf(PayloadKind kind) => kind >= PayloadKind.Denoise ? 2 : 1;

    private static byte[] ReadHeader(Stream stream)
    {
        var header = new byte[HeaderLength];
        int found = stream.ReadAtLeast(header, HeaderLength, throwOnEndOfStream: false);
        RequireSignature(header.AsSpan(0, found));
        if (found < HeaderLength)
        {
            throw Truncated();
        }

        int version = Field(header, VersionAt);
        if (version > Version)
        {
            throw new InvalidDataException(
                $"The model has format version {version}, which is newer than the version {Version} that this release reads. "
                    + "Update TensorKaczmarz."
            );
        }

        return header;
    }

    // Part of the signature will do, so that a very short model is reported as truncated rather than as foreign.
    private static void RequireSignature(ReadOnlySpan<byte> start)
    {
        if (start.StartsWith("PK"u8))
        {
            throw new InvalidDataException(
                "This is a zip file, not a TensorKaczmarz payload. Open an ML.NET model with ml.Model.Load."
            );
        }

        int compared = Math.Min(start.Length, Signature.Length);
        if (compared == 0 || !Signature.StartsWith(start[..compared]))
        {
            throw new InvalidDataException("This is not a TensorKaczmarz model: its signature is missing.");
        }
    }

    private static ReadOnlyMemory<byte> ReadCheckedBody(Stream stream, byte[] header)
    {
        long bodyLength = (uint)Field(header, BodyLengthAt);
        byte[] rest = ReadGrowing(stream, bodyLength + ChecksumLength);
        ReadOnlyMemory<byte> body = rest.AsMemory(..^ChecksumLength);
        uint savedChecksum = BinaryPrimitives.ReadUInt32LittleEndian(rest.AsSpan(^ChecksumLength));

        var checksum = new Crc32();
        checksum.Append(header);
        checksum.Append(body.Span);
        if (Field(header, VersionAt) < 1 || checksum.GetCurrentHashAsUInt32() != savedChecksum)
        {
            throw PayloadReader.Damaged("its checksum does not match");
        }

        return body;
    }

    private static int Field(byte[] header, int offset) => BinaryPrimitives.ReadInt32LittleEndian(header.AsSpan(offset));

    private static InvalidDataException Truncated() => new("The model is truncated: it ends before its data does.");

    // The length is only a claim, so memory is taken as the bytes arrive.
    private static byte[] ReadGrowing(Stream stream, long length)
    {
        long largestBuffer = Math.Min(length, Array.MaxLength);
        byte[] bytes = [];
        while (bytes.Length < length)
        {
            int filled = bytes.Length;
            PayloadReader.Require(filled < Array.MaxLength, "its length");
            long grown = Math.Max(FirstBufferLength, BufferGrowth * filled);
            Array.Resize(ref bytes, (int)Math.Min(largestBuffer, grown));

            Span<byte> unfilled = bytes.AsSpan(filled);
            int found = stream.ReadAtLeast(unfilled, unfilled.Length, throwOnEndOfStream: false);
            if (found < unfilled.Length)
            {
                throw Truncated();
            }
        }

        return bytes;
    }
}
