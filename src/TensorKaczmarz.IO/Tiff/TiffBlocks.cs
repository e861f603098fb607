namespace TensorKaczmarz.IO;

/// <summary>Where a page's strips or tiles lie. They are seen to be in the file before any memory is taken for them.</summary>
internal sealed class TiffBlocks
{
    private readonly TiffPage page;

    public TiffBlocks(TiffPage page)
    {
        this.page = page;
        TiffDirectory tags = page.Tags;
        IsTiled = tags.Has(TiffTag.TileWidth);
        long width = IsTiled ? tags.Number(TiffTag.TileWidth, 0) : page.Width;
        long height = IsTiled ? tags.Number(TiffTag.TileLength, 0) : RowsPerStrip(page);
        PictureLimits.Require(width, height, page.Samples, pages: 1);
        Width = (int)width;
        Height = (int)height;
        Across = ((page.Width - 1) / Width) + 1;
        PerPlane = Across * (((page.Height - 1) / Height) + 1);
        RowSamples = Width * (page.Samples / page.Planes);
        if ((long)RowSamples * sizeof(double) > Array.MaxLength)
        {
            throw new InvalidDataException($"A row of the TIFF has {RowSamples} values, which is more than can be read.");
        }

        RowBytes = (int)((((long)RowSamples * page.Bits) + 7) / 8);
        Offsets = tags.Numbers(tags.Has(TiffTag.TileOffsets) ? TiffTag.TileOffsets : TiffTag.StripOffsets);
        if (Offsets.Length < Count)
        {
            throw Damaged($"it locates {Offsets.Length} of a page's {Count} strips or tiles");
        }

        Lengths = StoredLengths();
        RequireInFile();
    }

    public bool IsTiled { get; }

    public int Width { get; }

    public int Height { get; }

    public int Across { get; }

    public int PerPlane { get; }

    public int Count => PerPlane * page.Planes;

    public int RowSamples { get; }

    public int RowBytes { get; }

    public long[] Offsets { get; }

    public long[] Lengths { get; }

    /// <summary>The fewest bytes that the page can take up in its file.</summary>
    public double LeastStoredBytes => Enumerable.Range(0, Count).Sum(DecodedLength) / GreatestRatio(page.Compression);

    public static InvalidDataException Damaged(string cause) => new($"The TIFF is truncated or damaged: {cause}.");

    public int Top(int block) => block % PerPlane / Across * Height;

    public int Left(int block) => block % Across * Width;

    /// <summary>Tiles are padded to their full size, and the last strip is not.</summary>
    public int Rows(int block) => IsTiled ? Height : Math.Min(Height, page.Height - Top(block));

    /// <summary>Copies some blocks as they are stored.</summary>
    public void Copy(int first, int count, Stream target)
    {
        for (int block = first; block < first + count; block++)
        {
            var bytes = new byte[Lengths[block]];
            page.File.Position = Offsets[block];
            page.File.ReadExactly(bytes);
            target.Write(bytes);
        }
    }

    private static long RowsPerStrip(TiffPage page)
    {
        long stated = page.Tags.Number(TiffTag.RowsPerStrip, 0);
        return stated > 0 ? Math.Min(stated, page.Height) : page.Height;
    }

    // The most bytes that one stored byte can stand for.
    private static double GreatestRatio(TiffCompression compression) =>
        compression switch
        {
            TiffCompression.None => 1,
            TiffCompression.PackBits => 64,
            TiffCompression.Deflate or TiffCompression.OldDeflate => 1032,
            TiffCompression.Lzw => 4096,
            TiffCompression.Zstandard => 32768,
            _ => double.PositiveInfinity,
        };

    private long DecodedLength(int block) => (long)Rows(block) * RowBytes;

    private long[] StoredLengths()
    {
        TiffTag tag = page.Tags.Has(TiffTag.TileByteCounts) ? TiffTag.TileByteCounts : TiffTag.StripByteCounts;
        long[] stated = page.Tags.Numbers(tag);

        // Writers are known to leave out or misstate the length of a single plain strip.
        if (page.Compression == TiffCompression.None && page.HoldsPlainSamples && (stated is [] || Count == 1))
        {
            return [.. Enumerable.Range(0, Count).Select(DecodedLength)];
        }

        if (stated.Length < Count)
        {
            throw Damaged($"it gives the lengths of {stated.Length} of a page's {Count} strips or tiles");
        }

        return stated[..Count];
    }

    private void RequireInFile()
    {
        long fileLength = page.File.Length;
        double ratio = page.HoldsPlainSamples ? GreatestRatio(page.Compression) : double.PositiveInfinity;
        for (int block = 0; block < Count; block++)
        {
            if (Offsets[block] < 0 || Lengths[block] > fileLength - Offsets[block])
            {
                throw Damaged("some of its pixels lie past its end");
            }

            if (Lengths[block] < 1 || Lengths[block] * ratio < DecodedLength(block))
            {
                throw Damaged($"a strip or tile of {Lengths[block]} bytes cannot hold {DecodedLength(block)}");
            }
        }
    }
}
