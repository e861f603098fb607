using System.Buffers.Binary;
using Parquet.Meta;

namespace TensorKaczmarz.IO;

/// <summary>A column at the top of the schema.</summary>
/// <param name="Name">As the file spells it.</param>
/// <param name="Element">Its entry in the schema.</param>
/// <param name="Leaf">The place of its chunk in each row group.</param>
/// <param name="IsNested">Whether it holds lists, maps or structs.</param>
internal sealed record ParquetField(string Name, ThriftStruct Element, int Leaf, bool IsNested);

/// <summary>The pages of one column in one row group.</summary>
internal sealed record ParquetChunk(ThriftStruct Meta, long Start, long Length);

internal sealed record ParquetGroup(long Rows, ParquetChunk[] Chunks);

/// <summary>
/// The schema and the row groups of a file, with each count and place checked against the others and against the file.
/// Parquet.Net's own reader believes them, and on a damaged footer it allocates gigabytes or never returns.
/// </summary>
internal sealed class ParquetFooter
{
    private const int TailLength = 8;

    private ParquetFooter(ThriftStruct root, long dataEnd)
    {
        if (root[FileField.Encryption] is not null)
        {
            throw Encrypted();
        }

        // These two are only passed on, but a fault in them should be found before any work.
        root.Structs(FileField.KeyValues);
        root.Structs(FileField.ColumnOrders);

        Root = root;
        Schema = root.Structs(FileField.Schema);
        Rows = root.Get<long>(FileField.Rows);
        Fields = TopFields(out List<ThriftStruct> leaves);
        IEnumerable<ThriftStruct> filled = root.Structs(FileField.Groups).Where(group => group.Get<long>(GroupField.Rows) != 0);
        Groups = [.. filled.Select(group => GroupOf(group, leaves, dataEnd))];
        if (Groups.Sum(group => (decimal)group.Rows) != Rows)
        {
            throw ParquetFault.Damaged($"its row groups do not add up to its {Rows} rows");
        }

        if (Groups.SelectMany(group => group.Chunks).Sum(chunk => (decimal)chunk.Length) > dataEnd)
        {
            throw ParquetFault.Damaged("its columns overlap");
        }
    }

    public ThriftStruct Root { get; }

    /// <summary>The tree of columns, root first and depth first.</summary>
    public ThriftStruct[] Schema { get; }

    public ParquetField[] Fields { get; }

    /// <summary>The row groups that are not empty.</summary>
    public ParquetGroup[] Groups { get; }

    public long Rows { get; }

    public static ParquetFooter Read(Stream file)
    {
        if (!file.CanSeek)
        {
            throw new InvalidDataException("A Parquet file is read from its end, so it cannot be gzipped. Unpack it first.");
        }

        Span<byte> tail = stackalloc byte[TailLength];
        file.Position = Math.Max(0, file.Length - TailLength);
        file.ReadAtLeast(tail, TailLength, throwOnEndOfStream: false);
        if (tail.EndsWith(ParquetSignature.EncryptedMagic))
        {
            throw Encrypted();
        }

        if (!tail.EndsWith(ParquetSignature.Magic))
        {
            throw new InvalidDataException("The Parquet file is truncated, or is still being written: it has no footer.");
        }

        uint length = BinaryPrimitives.ReadUInt32LittleEndian(tail);
        long start = file.Length - TailLength - length;
        if (start < ParquetSignature.Magic.Length)
        {
            throw ParquetFault.Damaged("its footer is longer than the file");
        }

        if (length > Limits.HeaderBytes)
        {
            throw new InvalidDataException($"The Parquet footer has {length} bytes, and the limit is {Limits.HeaderBytes}.");
        }

        file.Position = start;
        return new ParquetFooter(new ThriftReader(file, length).ReadStruct(), start);
    }

    private static InvalidDataException Encrypted() => new("The Parquet file is encrypted. Save it without encryption.");

    private static ParquetChunk ChunkOf(ThriftStruct chunk, ThriftStruct leaf, long dataEnd)
    {
        if (chunk[ChunkField.OtherFile] is byte[] { Length: > 0 })
        {
            throw new InvalidDataException("This is the index of a Parquet data set, whose rows are in other files. Give those.");
        }

        var meta = chunk.Get<ThriftStruct>(ChunkField.Meta);
        if (meta.Get<int>(MetaField.Type) != leaf.Get<int>(SchemaField.Type))
        {
            throw ParquetFault.Damaged($"column '{leaf.Text(SchemaField.Name)}' has two types");
        }

        if (meta.Get(MetaField.PlainBytes, 0L) < 0)
        {
            throw ParquetFault.Damaged($"column '{leaf.Text(SchemaField.Name)}' has a negative size");
        }

        // Some writers put 0 for a dictionary that is not there.
        long data = meta.Get<long>(MetaField.DataStart);
        long dictionary = meta.Get(MetaField.DictionaryStart, 0L);
        long start = dictionary > 0 && dictionary < data ? dictionary : data;
        long length = meta.Get<long>(MetaField.StoredBytes);
        if (start < ParquetSignature.Magic.Length || length <= 0 || length > dataEnd - start)
        {
            throw ParquetFault.Damaged($"column '{leaf.Text(SchemaField.Name)}' lies outside the file");
        }

        return new ParquetChunk(meta, start, length);
    }

    private ParquetGroup GroupOf(ThriftStruct group, List<ThriftStruct> leaves, long dataEnd)
    {
        long rows = group.Get<long>(GroupField.Rows);
        ThriftStruct[] entries = group.Structs(GroupField.Chunks);
        if (rows < 0 || entries.Length != leaves.Count)
        {
            throw ParquetFault.Damaged("a row group does not fit the schema");
        }

        ParquetChunk[] chunks = [.. entries.Select((entry, leaf) => ChunkOf(entry, leaves[leaf], dataEnd))];
        foreach (ParquetField field in Fields.Where(field => !field.IsNested))
        {
            long values = chunks[field.Leaf].Meta.Get<long>(MetaField.Values);
            if (values != rows)
            {
                throw ParquetFault.Damaged($"column '{field.Name}' has {values} values in a group of {rows} rows");
            }
        }

        return new ParquetGroup(rows, chunks);
    }

    private ParquetField[] TopFields(out List<ThriftStruct> leaves)
    {
        List<ParquetField> fields = [];
        leaves = [];

        // The elements that are still to come of the current top field.
        long awaited = 0;
        foreach (ThriftStruct element in Schema.Skip(1))
        {
            int children = Math.Max(0, element.Get(SchemaField.Children, 0));
            if (awaited == 0)
            {
                bool repeats = element.Get(SchemaField.Repetition, 0) == (int)FieldRepetitionType.REPEATED;
                fields.Add(new ParquetField(element.Text(SchemaField.Name), element, leaves.Count, children > 0 || repeats));
                awaited = 1;
            }

            if (children == 0)
            {
                leaves.Add(element);
            }

            awaited += children - 1;
        }

        if (fields.Count == 0)
        {
            throw new InvalidDataException("The Parquet file has no columns.");
        }

        if (awaited != 0 || fields.Count != Schema[0].Get<int>(SchemaField.Children))
        {
            throw ParquetFault.Damaged("its schema is not whole");
        }

        return [.. fields];
    }
}
