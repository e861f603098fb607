using System.Buffers.Binary;
using System.IO.Hashing;

namespace TensorKaczmarz.ML;

/// <summary>What a payload holds. These numbers are part of the format.</summary>
internal enum PayloadKind
{
    TensorRegression = 1,
    MultichannelFilter = 2,
    Restore = 3,
    Statistics = 4,
}

/// <summary>The envelope of everything that is saved: signature, version, kind, length, body and checksum. See docs/model-format.md.</summary>
internal static class ModelFormat
{
    public const int Version = 1;
    public const int HeaderLength = 20;

    private static ReadOnlySpan<byte> Signature => "TKZMODEL"u8;

    public static void Write(Stream stream, PayloadKind kind, Action<PayloadWriter> writeBody)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var buffer = new MemoryStream();
        using var writer = new PayloadWriter(buffer);
        writer.Write(Signature);
        writer.Write(Version);
        writer.Write((int)kind);
        writer.Write(0);
        writeBody(writer);
        BinaryPrimitives.WriteInt32LittleEndian(buffer.GetBuffer().AsSpan(HeaderLength - 4), (int)buffer.Length - HeaderLength);
        writer.Write(Crc32.HashToUInt32(buffer.GetBuffer().AsSpan(0, (int)buffer.Length)));
        buffer.WriteTo(stream);
    }

    /// <summary>Reads exactly one payload, and leaves the stream just after it.</summary>
    public static T Read<T>(Stream stream, Func<PayloadKind, PayloadReader, T> readBody)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var header = new byte[HeaderLength];
        int found = stream.ReadAtLeast(header, HeaderLength, throwOnEndOfStream: false);
        if (found == 0 || !Signature.StartsWith(header.AsSpan(0, Math.Min(found, Signature.Length))))
        {
            throw new InvalidDataException(
                header.AsSpan().StartsWith("PK"u8)
                    ? "This is a zip file, not a TensorKaczmarz payload. Open an ML.NET model with ml.Model.Load."
                    : "This is not a TensorKaczmarz model: its signature is missing."
            );
        }

        int Field(int index) => BinaryPrimitives.ReadInt32LittleEndian(header.AsSpan(Signature.Length + (4 * index)));
        if (found == HeaderLength && Field(0) > Version)
        {
            throw new InvalidDataException(
                $"The model has format version {Field(0)}, which is newer than the version {Version} that this release reads. Update TensorKaczmarz."
            );
        }

        byte[] rest = found == HeaderLength ? ReadGrowing(stream, (uint)Field(2) + 4L) : throw Truncated();
        var checksum = new Crc32();
        checksum.Append(header);
        checksum.Append(rest.AsSpan(..^4));
        if (Field(0) < 1 || checksum.GetCurrentHashAsUInt32() != BinaryPrimitives.ReadUInt32LittleEndian(rest.AsSpan(^4)))
        {
            throw PayloadReader.Damaged("its checksum does not match");
        }

        var reader = new PayloadReader(rest.AsMemory(..^4));
        try
        {
            T value = readBody((PayloadKind)Field(1), reader);
            PayloadReader.Require(reader.AtEnd, "its length");
            return value;
        }
        catch (Exception error) when (error is ArgumentException or InsufficientMemoryException)
        {
            // Saved settings pass through the same checks as a caller's.
            throw PayloadReader.Damaged(error.Message.TrimEnd('.'));
        }
    }

    private static InvalidDataException Truncated() => new("The model is truncated: it ends before its data does.");

    // The length is only a claim, so memory is taken as the bytes arrive.
    private static byte[] ReadGrowing(Stream stream, long length)
    {
        byte[] bytes = [];
        while (bytes.Length < length)
        {
            int filled = bytes.Length;
            PayloadReader.Require(filled < Array.MaxLength, "its length");
            Array.Resize(ref bytes, (int)Math.Min(Math.Min(length, Array.MaxLength), Math.Max(1 << 16, 4L * filled)));
            if (
                stream.ReadAtLeast(bytes.AsSpan(filled), bytes.Length - filled, throwOnEndOfStream: false)
                < bytes.Length - filled
            )
            {
                throw Truncated();
            }
        }

        return bytes;
    }
}
