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
        Copy(source, chunk);
    }

    /// <summary>Makes one chunk of the pages of several, which have no dictionaries.</summary>
    public void JoinChunks(IReadOnlyList<(Stream Source, ParquetChunk Chunk)> parts)
    {
        // Parquet.Net gives the range of times in the wrong unit, which would make a filtered read miss rows.
        ThriftStruct meta = parts[0].Chunk.Meta.Without(MetaField.Statistics);
        meta[MetaField.DataStart] = written;
        foreach (short total in (short[])[MetaField.Values, MetaField.PlainBytes, MetaField.StoredBytes])
        {
            meta[total] = parts.Sum(part => part.Chunk.Meta.Get<long>(total));
        }

        AddChunk(meta);
        foreach ((Stream source, ParquetChunk chunk) in parts)
        {
            Copy(source, chunk);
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

    private void Copy(Stream source, ParquetChunk chunk)
    {
        source.Position = chunk.Start;
        Span<byte> buffer = stackalloc byte[1 << 14];
        for (long left = chunk.Length; left > 0; left -= buffer.Length)
        {
            Span<byte> block = buffer[..(int)Math.Min(left, buffer.Length)];
            source.ReadExactly(block);
            Write(block);
        }
    }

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
