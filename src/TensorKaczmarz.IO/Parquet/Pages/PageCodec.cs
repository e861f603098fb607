using System.IO.Compression;
using K4os.Compression.LZ4;
using Parquet.Meta;
using Snappier;

namespace TensorKaczmarz.IO;

/// <summary>Decompresses a page to exactly the size that its header states, in no more memory than its bytes can fill.</summary>
internal static class PageCodec
{
    // Neither Snappy nor LZ4 can expand further.
    private const int GreatestBlockRatio = 255;

    public static byte[] Unpack(CompressionCodec codec, byte[] stored, int size)
    {
        if (codec == CompressionCodec.LZO || !Enum.IsDefined(codec))
        {
            throw new InvalidDataException($"The compression {codec} is not supported. Use Snappy, Zstandard or gzip.");
        }

        if (size is < 0 or > Limits.PageBytes)
        {
            throw new InvalidDataException($"A Parquet page promises {size} bytes, and the limit is {Limits.PageBytes}.");
        }

        byte[]? plain;
        try
        {
            plain = size == 0 ? [] : TryUnpack(codec, stored, size);
        }
        catch (Exception error) when (ParquetFault.IsFromBadBytes(error))
        {
            throw ParquetFault.Damaged($"a page does not decompress as {codec}", error);
        }

        if (plain?.Length != size)
        {
            throw ParquetFault.Damaged("a page does not have the size that it states");
        }

        return plain;
    }

    private static byte[]? TryUnpack(CompressionCodec codec, byte[] stored, int size) =>
        codec switch
        {
            CompressionCodec.UNCOMPRESSED => stored,
            CompressionCodec.GZIP => Drain(new GZipStream(new MemoryStream(stored), CompressionMode.Decompress), size),
            CompressionCodec.BROTLI => Drain(new BrotliStream(new MemoryStream(stored), CompressionMode.Decompress), size),
            CompressionCodec.ZSTD => Drain(new ZstdSharp.DecompressionStream(new MemoryStream(stored)), size),
            _ => UnpackBlock(codec, stored, size),
        };

    private static byte[]? UnpackBlock(CompressionCodec codec, byte[] stored, int size)
    {
        bool isSnappy = codec == CompressionCodec.SNAPPY;
        if (size > (long)GreatestBlockRatio * stored.Length || (isSnappy && Snappy.GetUncompressedLength(stored) != size))
        {
            return null;
        }

        var plain = new byte[size];
        int found = isSnappy ? Snappy.Decompress(stored, plain) : LZ4Codec.Decode(stored, plain);
        return found == size ? plain : null;
    }

    private static byte[]? Drain(Stream source, int size)
    {
        using (source)
        {
            byte[] plain = [];
            while (plain.Length < size)
            {
                int filled = plain.Length;
                Array.Resize(ref plain, (int)Math.Min(size, Math.Max(4L * filled, 4 * Buffers.Length)));
                source.ReadExactly(plain.AsSpan(filled));
            }

            return source.ReadByte() < 0 ? plain : null;
        }
    }
}
