namespace TensorKaczmarz.IO;

/// <summary>Puts a file together from column chunks that are already encoded, and gives it a footer.</summary>
internal sealed class ParquetAssembler : IDisposable
{
    private readonly BinaryWriter writer;
    private readonly List<ThriftStruct> groups = [];
    private readonly List<ThriftStruct> chunks = [];
    private long written;
    private long groupBytes;
    private long rows;

    public ParquetAssembler(Stream stream)
    {
        writer = new BinaryWriter(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        Write(ParquetSignature.Magic);
    }

    public void WritePage(ThriftStruct header, ReadOnlySpan<byte> bytes)
    {
        WriteStruct(header);
        Write(bytes);
    }

    /// <summary>Adds a chunk whose pages have been written to the current row group.</summary>
    public void AddChunk(ThriftStruct meta)
    {
        chunks.Add(new ThriftStruct { [ChunkField.Offset] = 0L, [ChunkField.Meta] = meta });
        groupBytes += meta.Get(MetaField.PlainBytes, 0L);
    }

    /// <summary>Copies a chunk byte for byte. Its search indexes lie elsewhere in its file, and stay behind.</summary>
    public void CopyChunk(Stream source, ParquetChunk chunk)
    {
        ThriftStruct meta = chunk.Meta.Without(MetaField.IndexStart, MetaField.BloomStart, MetaField.BloomBytes);
        long dictionaryBytes = meta.Get<long>(MetaField.DataStart) - chunk.Start;
        meta[MetaField.DataStart] = written + dictionaryBytes;
        meta[MetaField.DictionaryStart] = dictionaryBytes > 0 ? written : null;
        AddChunk(meta);

        source.Position = chunk.Start;
        var reader = new ThriftReader(source, chunk.Length);
        for (long left = chunk.Length; left > 0; left -= Buffers.Length)
        {
            Write(reader.ReadBytes((ulong)Math.Min(left, Buffers.Length)));
        }
    }

    public void EndGroup(long groupRows)
    {
        groups.Add(
            new ThriftStruct
            {
                [GroupField.Chunks] = ThriftList.Of(chunks),
                [GroupField.Bytes] = groupBytes,
                [GroupField.Rows] = groupRows,
            }
        );
        chunks.Clear();
        groupBytes = 0;
        rows += groupRows;
    }

    /// <summary>Writes a footer with this schema, the row groups so far, and whatever else <paramref name="like"/> has.</summary>
    public void Finish(ThriftStruct like, IEnumerable<ThriftStruct> schema)
    {
        ThriftStruct root = like.Without();
        root[FileField.Schema] = ThriftList.Of(schema);
        root[FileField.Rows] = rows;
        root[FileField.Groups] = ThriftList.Of(groups);
        writer.Write(WriteStruct(root));
        writer.Write(ParquetSignature.Magic);
    }

    public void Dispose() => writer.Dispose();

    // The output may be a pipe, which has no position, so the bytes are counted here.
    private int WriteStruct(ThriftStruct fields)
    {
        using var bytes = new MemoryStream();
        using var encoder = new BinaryWriter(bytes);
        ThriftWriter.Write(encoder, fields);
        Write(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
        return (int)bytes.Length;
    }

    private void Write(ReadOnlySpan<byte> bytes)
    {
        writer.Write(bytes);
        written += bytes.Length;
    }
}
