namespace TensorKaczmarz.IO;

/// <summary>A page that is ready to be written.</summary>
/// <param name="Tags">All but the offsets and the byte counts of its blocks.</param>
/// <param name="BlockLengths">The bytes of each strip or tile.</param>
/// <param name="WriteBlocks">Writes them, one after the other.</param>
internal sealed record TiffOutputPage(TiffDirectory Tags, long[] BlockLengths, Action<Stream> WriteBlocks);

/// <summary>
/// Lays out a TIFF as its header, all its pixels, and then its directories. ImageJ takes a stack's planes to follow one another
/// without a gap, and a stream that cannot seek can be written in this order too.
/// </summary>
internal sealed class TiffWriter : IDisposable
{
    private const int Version = 42;
    private const int BigVersion = 43;

    private readonly MemoryStream tail = new();
    private readonly Dictionary<byte[], long> placed = new(ReferenceEqualityComparer.Instance);
    private readonly TiffDirectory order;
    private readonly bool big;
    private readonly long tailStart;
    private readonly long firstDirectory;

    private TiffWriter(IReadOnlyList<TiffOutputPage> pages, bool big)
    {
        this.big = big;
        order = pages[0].Tags;
        tailStart = HeaderLength + pages.Sum(page => page.BlockLengths.Sum());

        long nextBlock = HeaderLength;
        long link = -1;
        foreach (TiffOutputPage page in pages)
        {
            FileCancellation.Check();
            long offset = Append(WithBlocks(page, ref nextBlock));
            if (link < 0)
            {
                firstDirectory = offset;
            }
            else
            {
                order.Encode(OffsetType, offset).CopyTo(tail.GetBuffer(), link);
            }

            link = tail.Length - OffsetSize;
        }
    }

    private int OffsetSize => big ? sizeof(long) : sizeof(uint);

    private int HeaderLength => 2 * OffsetSize;

    private TiffType OffsetType => big ? TiffType.Long8 : TiffType.Long;

    /// <param name="stream">It need not seek.</param>
    /// <param name="pages">They share one byte order.</param>
    /// <param name="big">Asks for a BigTIFF, which a file past 4 GiB is anyway.</param>
    public static void Write(Stream stream, IReadOnlyList<TiffOutputPage> pages, bool big)
    {
        using var writer = new TiffWriter(pages, big);
        if (!big && writer.tailStart + writer.tail.Length > uint.MaxValue)
        {
            Write(stream, pages, big: true);
            return;
        }

        writer.WriteHeader(stream);
        foreach (TiffOutputPage page in pages)
        {
            FileCancellation.Check();
            page.WriteBlocks(stream);
        }

        writer.tail.WriteTo(stream);
    }

    public void Dispose() => tail.Dispose();

    private void WriteHeader(Stream stream)
    {
        stream.Write(order.BigEndian ? "MM"u8 : "II"u8);
        stream.Write(big ? order.Encode(TiffType.Short, BigVersion, OffsetSize, 0) : order.Encode(TiffType.Short, Version));
        stream.Write(order.Encode(OffsetType, firstDirectory));
    }

    private TiffDirectory WithBlocks(TiffOutputPage page, ref long nextBlock)
    {
        var offsets = new long[page.BlockLengths.Length];
        for (int block = 0; block < offsets.Length; block++)
        {
            offsets[block] = nextBlock;
            nextBlock += page.BlockLengths[block];
        }

        bool tiled = page.Tags.Has(TiffTag.TileWidth);
        return page
            .Tags.With(tiled ? TiffTag.TileOffsets : TiffTag.StripOffsets, OffsetType, offsets)
            .With(tiled ? TiffTag.TileByteCounts : TiffTag.StripByteCounts, OffsetType, page.BlockLengths);
    }

    /// <summary>Appends a directory's long values and children, and then its table, whose offset is returned.</summary>
    private long Append(TiffDirectory directory)
    {
        using var table = new MemoryStream();
        table.Write(order.Encode(big ? TiffType.Long8 : TiffType.Short, directory.Entries.Count));
        foreach (TiffEntry entry in directory.Entries.OrderBy(entry => entry.Tag).Select(WithChildAppended))
        {
            byte[] value = entry.Bytes.Length <= OffsetSize ? entry.Bytes : order.Encode(OffsetType, Place(entry.Bytes));
            table.Write(order.Encode(TiffType.Short, (long)entry.Tag, (long)entry.Type));
            table.Write(order.Encode(OffsetType, entry.Count));
            table.Write(value);
            table.Write(new byte[OffsetSize - value.Length]);
        }

        table.Write(new byte[OffsetSize]);
        return Place(table.ToArray());
    }

    private TiffEntry WithChildAppended(TiffEntry entry) =>
        entry.Child is null ? entry : new TiffEntry(entry.Tag, OffsetType, order.Encode(OffsetType, Append(entry.Child)));

    // Values start at even offsets. One that several pages share is written once.
    private long Place(byte[] bytes)
    {
        if (placed.TryGetValue(bytes, out long offset))
        {
            return offset;
        }

        if ((tailStart + tail.Length) % 2 == 1)
        {
            tail.WriteByte(0);
        }

        placed[bytes] = tailStart + tail.Length;
        tail.Write(bytes);
        return placed[bytes];
    }
}
