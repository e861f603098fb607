namespace TensorKaczmarz.IO;

// The numbers of the fields that are used here, under the name of each struct in parquet.thrift.

/// <summary>FileMetaData.</summary>
internal static class FileField
{
    public const short Version = 1;
    public const short Schema = 2;
    public const short Rows = 3;
    public const short Groups = 4;
    public const short KeyValues = 5;
    public const short CreatedBy = 6;
    public const short ColumnOrders = 7;
    public const short Encryption = 8;
}

/// <summary>KeyValue.</summary>
internal static class PairField
{
    public const short Key = 1;
    public const short Value = 2;
}

/// <summary>SchemaElement.</summary>
internal static class SchemaField
{
    public const short Type = 1;
    public const short Length = 2;
    public const short Repetition = 3;
    public const short Name = 4;
    public const short Children = 5;
    public const short Converted = 6;
    public const short Scale = 7;
    public const short Precision = 8;
    public const short Id = 9;
    public const short Logical = 10;
}

/// <summary>LogicalType, a union.</summary>
internal static class LogicalField
{
    public const short String = 1;
    public const short Enum = 4;
    public const short Decimal = 5;
    public const short Date = 6;
    public const short Time = 7;
    public const short Timestamp = 8;
    public const short Integer = 10;
    public const short Json = 12;
    public const short Uuid = 14;
    public const short Float16 = 15;
}

/// <summary>RowGroup.</summary>
internal static class GroupField
{
    public const short Chunks = 1;
    public const short Bytes = 2;
    public const short Rows = 3;
}

/// <summary>ColumnChunk.</summary>
internal static class ChunkField
{
    public const short OtherFile = 1;
    public const short Offset = 2;
    public const short Meta = 3;
}

/// <summary>ColumnMetaData.</summary>
internal static class MetaField
{
    public const short Type = 1;
    public const short Encodings = 2;
    public const short Path = 3;
    public const short Codec = 4;
    public const short Values = 5;
    public const short PlainBytes = 6;
    public const short StoredBytes = 7;
    public const short DataStart = 9;
    public const short IndexStart = 10;
    public const short DictionaryStart = 11;
    public const short Statistics = 12;
    public const short BloomStart = 14;
    public const short BloomBytes = 15;
}

/// <summary>PageHeader.</summary>
internal static class PageField
{
    public const short Type = 1;
    public const short PlainBytes = 2;
    public const short StoredBytes = 3;
    public const short Checksum = 4;
    public const short Data = 5;
    public const short Dictionary = 7;
    public const short DataV2 = 8;
}

/// <summary>DataPageHeader, and the first two of DictionaryPageHeader.</summary>
internal static class PageV1Field
{
    public const short Values = 1;
    public const short Encoding = 2;
    public const short DefinitionEncoding = 3;
    public const short RepetitionEncoding = 4;
}

/// <summary>DataPageHeaderV2.</summary>
internal static class PageV2Field
{
    public const short Values = 1;
    public const short Encoding = 4;
    public const short DefinitionBytes = 5;
    public const short RepetitionBytes = 6;
    public const short IsCompressed = 7;
}
