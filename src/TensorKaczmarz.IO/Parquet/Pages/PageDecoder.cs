using Parquet;
using Parquet.Meta;
using PhysicalType = Parquet.Meta.Type;

namespace TensorKaczmarz.IO;

/// <summary>
/// Has Parquet.Net decode one checked page, by handing it a file in memory that holds nothing else. The library then meets no
/// metadata but ours, and a row group of any size takes the memory of one page.
/// </summary>
/// <param name="type">How the values are stored.</param>
/// <param name="length">The bytes of each, if the type is FIXED_LEN_BYTE_ARRAY.</param>
internal sealed class PageDecoder(PhysicalType type, int length = 0)
{
    private const string ColumnName = "values";

    private static readonly EncodedValues FalseAndTrue = new(Encoding.PLAIN, new byte[] { 0b10 }, 2);

    /// <summary>Reads runs of single bits, which are spelled like references to a dictionary of two.</summary>
    public static bool[] Flags(ReadOnlyMemory<byte> runs, int count)
    {
        if (runs.IsEmpty && count > 0)
        {
            throw ParquetFault.Damaged("a page has no runs");
        }

        const byte BitWidth = 1;
        byte[] references = [BitWidth, .. runs.Span];
        var values = new EncodedValues(Encoding.RLE_DICTIONARY, references, count);
        return new PageDecoder(PhysicalType.BOOLEAN).Decode<bool>(values, FalseAndTrue);
    }

    /// <typeparam name="T">bool, int, long, float, double, or a memory of bytes, as the stored type is.</typeparam>
    public T[] Decode<T>(EncodedValues values, EncodedValues? dictionary)
        where T : struct
    {
        if (values.Count == 0)
        {
            return [];
        }

        if (values.Encoding == Encoding.RLE && typeof(T) == typeof(bool))
        {
            ReadOnlyMemory<byte> bytes = values.Bytes;
            return (T[])(object)Flags(ChunkPages.TakeCounted(ref bytes), values.Count);
        }

        bool refers = values.Encoding is Encoding.PLAIN_DICTIONARY or Encoding.RLE_DICTIONARY;
        if (refers && dictionary is null)
        {
            throw ParquetFault.Damaged("a page refers to a dictionary that is not there");
        }

        RequireSound(refers ? dictionary! : values);
        try
        {
            // A stream in memory never waits, so this is done before it returns.
            return ReadAsync<T>(FileOf(values, refers ? dictionary : null), values.Count).GetAwaiter().GetResult();
        }
        catch (Exception error) when (ParquetFault.IsFromBadBytes(error))
        {
            throw ParquetFault.Damaged($"a page does not hold the {values.Count} values that it states", error);
        }
    }

    private static async Task<T[]> ReadAsync<T>(Stream file, int count)
        where T : struct
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(file).ConfigureAwait(false);
        using ParquetRowGroupReader group = reader.OpenRowGroupReader(0);
        var values = new T[count];
        await group.ReadRawAsync<T>(reader.Schema.DataFields[0], values, null, null).ConfigureAwait(false);
        return values;
    }

    private static void WritePage(ParquetAssembler file, PageType kind, EncodedValues values)
    {
        var details = new ThriftStruct { [PageV1Field.Values] = values.Count, [PageV1Field.Encoding] = (int)values.Encoding };
        var header = new ThriftStruct
        {
            [PageField.Type] = (int)kind,
            [PageField.PlainBytes] = values.Bytes.Length,
            [PageField.StoredBytes] = values.Bytes.Length,
            [kind == PageType.DICTIONARY_PAGE ? PageField.Dictionary : PageField.Data] = details,
        };
        file.WritePage(header, values.Bytes.Span);
    }

    private void RequireSound(EncodedValues values)
    {
        switch (values.Encoding, type)
        {
            case (Encoding.PLAIN, _):
            case (Encoding.BYTE_STREAM_SPLIT, PhysicalType.INT32 or PhysicalType.INT64):
            case (Encoding.BYTE_STREAM_SPLIT, PhysicalType.FLOAT or PhysicalType.DOUBLE):
                RequireRoom(values);
                break;
            case (Encoding.DELTA_BINARY_PACKED, PhysicalType.INT32 or PhysicalType.INT64):
            case (Encoding.DELTA_LENGTH_BYTE_ARRAY, PhysicalType.BYTE_ARRAY):
                DeltaRuns.Length(values.Bytes, values.Count);
                break;
            case (Encoding.DELTA_BYTE_ARRAY, PhysicalType.BYTE_ARRAY or PhysicalType.FIXED_LEN_BYTE_ARRAY):
                RequireModestPrefixes(values);
                break;
            default:
                throw new InvalidDataException($"The encoding {values.Encoding} is not supported for {type}.");
        }
    }

    // The library fills what a short dictionary lacks with stale memory.
    private void RequireRoom(EncodedValues values)
    {
        long bits = type switch
        {
            PhysicalType.BOOLEAN => 1,
            PhysicalType.INT64 or PhysicalType.DOUBLE => 64,
            PhysicalType.FIXED_LEN_BYTE_ARRAY => 8L * length,
            _ => 32,
        };
        if (values.Count > 8L * values.Bytes.Length / bits)
        {
            throw ParquetFault.Damaged($"a page of {values.Bytes.Length} bytes promises {values.Count} values");
        }
    }

    // Each value starts with some of the one before, so a small page could spell a great deal.
    private static void RequireModestPrefixes(EncodedValues values)
    {
        EncodedValues lengths = values with { Encoding = Encoding.DELTA_BINARY_PACKED };
        int[] prefixes = new PageDecoder(PhysicalType.INT32).Decode<int>(lengths, null);
        DeltaRuns.Length(values.Bytes[DeltaRuns.Length(values.Bytes, values.Count)..], values.Count);
        if (prefixes.Sum(prefix => (long)(uint)prefix) > Limits.PageBytes)
        {
            throw new InvalidDataException($"A Parquet page spells more text than the limit of {Limits.PageBytes} bytes.");
        }
    }

    private MemoryStream FileOf(EncodedValues values, EncodedValues? dictionary)
    {
        var stream = new MemoryStream(values.Bytes.Length + (dictionary?.Bytes.Length ?? 0) + 256);
        using var file = new ParquetAssembler(stream);
        var meta = new ThriftStruct
        {
            [MetaField.Type] = (int)type,
            [MetaField.Path] = new ThriftList(ThriftCode.Binary, [System.Text.Encoding.UTF8.GetBytes(ColumnName)]),
            [MetaField.Values] = (long)values.Count,
            [MetaField.DataStart] = stream.Position,
        };
        if (dictionary is not null)
        {
            WritePage(file, PageType.DICTIONARY_PAGE, dictionary);
        }

        WritePage(file, PageType.DATA_PAGE, values);

        // If the page falls short the library reads on, and it refuses a page of this kind.
        file.WritePage(new ThriftStruct { [PageField.Type] = (int)PageType.INDEX_PAGE }, []);

        var column = new ThriftStruct
        {
            [SchemaField.Type] = (int)type,
            [SchemaField.Length] = length,
            [SchemaField.Repetition] = (int)FieldRepetitionType.REQUIRED,
            [SchemaField.Name] = ColumnName,
        };
        file.AddChunk(meta);
        file.EndGroup(values.Count);
        file.Finish(new ThriftStruct(), [new ThriftStruct { [SchemaField.Name] = "page", [SchemaField.Children] = 1 }, column]);
        return stream;
    }
}
