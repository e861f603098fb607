using System.Buffers.Binary;
using System.IO.Hashing;
using Parquet.Meta;

namespace TensorKaczmarz.IO;

/// <summary>Values as a page stores them, decompressed.</summary>
internal sealed record EncodedValues(Encoding Encoding, ReadOnlyMemory<byte> Bytes, int Count);

/// <summary>The values of some rows.</summary>
/// <param name="Presence">Runs of bits that say which rows have a value, if the column may have nulls.</param>
/// <param name="Values">Those that are not null. Their count is still that of all the rows.</param>
internal sealed record DataPage(ReadOnlyMemory<byte>? Presence, EncodedValues Values);

/// <summary>Reads the pages of a column chunk one by one, and checks what each promises.</summary>
internal sealed class ChunkPages(Stream file, ParquetChunk chunk, bool isOptional)
{
    // A run of equal values takes next to no room, so a page's bytes set no bound. The file has a bit for each row somewhere.
    private const int ValuesAlwaysAllowed = 1 << 20;

    private readonly CompressionCodec codec = (CompressionCodec)chunk.Meta.Get<int>(MetaField.Codec);
    private readonly long end = chunk.Start + chunk.Length;
    private long position = chunk.Start;
    private long valuesLeft = chunk.Meta.Get<long>(MetaField.Values);

    /// <summary>The values that the pages so far may refer to by number.</summary>
    public EncodedValues? Dictionary { get; private set; }

    public DataPage Next()
    {
        while (true)
        {
            byte[] stored = ReadPage(out ThriftStruct header);
            int size = header.Get<int>(PageField.PlainBytes);
            switch ((PageType)header.Get<int>(PageField.Type))
            {
                case PageType.DICTIONARY_PAGE:
                    Dictionary = DictionaryOf(header.Get<ThriftStruct>(PageField.Dictionary), stored, size);
                    break;
                case PageType.DATA_PAGE:
                    return FirstVersion(header.Get<ThriftStruct>(PageField.Data), stored, size);
                case PageType.DATA_PAGE_V2:
                    return SecondVersion(header.Get<ThriftStruct>(PageField.DataV2), stored, size);
                default:
                    throw ParquetFault.Damaged("a page is of an unknown kind");
            }
        }
    }

    public void ReadToEnd()
    {
        while (valuesLeft > 0)
        {
            Next();
        }
    }

    /// <summary>Splits bytes into those that a leading count of four bytes covers, and the rest.</summary>
    public static ReadOnlyMemory<byte> TakeCounted(ref ReadOnlyMemory<byte> bytes)
    {
        if (!BinaryPrimitives.TryReadUInt32LittleEndian(bytes.Span, out uint length) || length > bytes.Length - sizeof(int))
        {
            throw ParquetFault.Damaged("a page's runs are longer than the page");
        }

        ReadOnlyMemory<byte> counted = bytes.Slice(sizeof(int), (int)length);
        bytes = bytes[(sizeof(int) + counted.Length)..];
        return counted;
    }

    private byte[] ReadPage(out ThriftStruct header)
    {
        file.Position = position;
        header = new ThriftReader(file, Math.Min(end - position, Limits.HeaderBytes)).ReadStruct();
        byte[] stored = new ThriftReader(file, end - file.Position).ReadBytes((uint)header.Get<int>(PageField.StoredBytes));
        position = file.Position;
        if (header[PageField.Checksum] is int checksum && (uint)checksum != Crc32.HashToUInt32(stored))
        {
            throw ParquetFault.Damaged("a page does not match its checksum");
        }

        return stored;
    }

    private EncodedValues DictionaryOf(ThriftStruct header, byte[] stored, int size)
    {
        int count = header.Get<int>(PageV1Field.Values);
        if (count < 0 || count > Math.Max(size, 2))
        {
            throw ParquetFault.Damaged($"a dictionary of {size} bytes promises {count} values");
        }

        return new EncodedValues(Encoding.PLAIN, PageCodec.Unpack(codec, stored, size), count);
    }

    private DataPage FirstVersion(ThriftStruct header, byte[] stored, int size)
    {
        int count = TakeValues(header.Get<int>(PageV1Field.Values));
        if (isOptional && header.Get<int>(PageV1Field.DefinitionEncoding) != (int)Encoding.RLE)
        {
            throw new InvalidDataException("The nulls are in an obsolete encoding. Save the file with a newer program.");
        }

        ReadOnlyMemory<byte> bytes = PageCodec.Unpack(codec, stored, size);
        ReadOnlyMemory<byte>? presence = isOptional ? TakeCounted(ref bytes) : default(ReadOnlyMemory<byte>?);
        return new DataPage(presence, new EncodedValues((Encoding)header.Get<int>(PageV1Field.Encoding), bytes, count));
    }

    // Here the levels come first, and only the values after them are compressed.
    private DataPage SecondVersion(ThriftStruct header, byte[] stored, int size)
    {
        int count = TakeValues(header.Get<int>(PageV2Field.Values));
        int repetitions = header.Get<int>(PageV2Field.RepetitionBytes);
        int definitions = header.Get<int>(PageV2Field.DefinitionBytes);
        if (repetitions < 0 || definitions < 0 || definitions > stored.Length - repetitions)
        {
            throw ParquetFault.Damaged("a page's levels are longer than the page");
        }

        int levels = repetitions + definitions;
        CompressionCodec used = header.Get(PageV2Field.IsCompressed, true) ? codec : CompressionCodec.UNCOMPRESSED;
        byte[] bytes = PageCodec.Unpack(used, stored[levels..], size - levels);
        ReadOnlyMemory<byte>? presence = isOptional ? stored.AsMemory(repetitions..levels) : default(ReadOnlyMemory<byte>?);
        return new DataPage(presence, new EncodedValues((Encoding)header.Get<int>(PageV2Field.Encoding), bytes, count));
    }

    private int TakeValues(int count)
    {
        if (count < 0 || count > valuesLeft)
        {
            throw ParquetFault.Damaged("a column's pages hold more values than its row group");
        }

        long most = Math.Clamp(8 * file.Length, ValuesAlwaysAllowed, Limits.PageBytes / sizeof(double));
        if (count > most)
        {
            throw new InvalidDataException($"A Parquet page promises {count} values, and the limit for this file is {most}.");
        }

        valuesLeft -= count;
        return count;
    }
}
