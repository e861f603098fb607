using System.IO.Compression;

namespace TensorKaczmarz.IO;

/// <summary>Fills the stored bytes of one row of one plane.</summary>
internal delegate void StoredRowSource(int plane, int row, Span<byte> bytes);

/// <summary>Cuts a page into strips for writing, plain or deflated. Every reader takes both.</summary>
internal static class TiffStrips
{
    private const int StripBytes = 1 << 18;

    /// <param name="tags">They describe the samples, and say nothing yet of their storage.</param>
    /// <param name="deflate">Whether to compress. Only compressed strips are held in memory until they are written.</param>
    /// <param name="source">It is asked for each row once.</param>
    public static TiffOutputPage Of(TiffDirectory tags, bool deflate, StoredRowSource source)
    {
        var page = new TiffPage(tags, Stream.Null);
        int rowBytes = page.Width * (page.Samples / page.Planes) * page.Type.Size;
        int rowsPerStrip = Math.Clamp(StripBytes / rowBytes, 1, page.Height);
        Strip[] strips =
        [
            .. from plane in Enumerable.Range(0, page.Planes)
            from rows in Enumerable.Range(0, page.Height).Chunk(rowsPerStrip)
            select new Strip(plane, rows[0], rows.Length, rowBytes, source),
        ];
        TiffDirectory stored = tags.With(TiffTag.RowsPerStrip, TiffType.Long, rowsPerStrip)
            .With(TiffTag.Compression, TiffType.Short, (long)(deflate ? TiffCompression.Deflate : TiffCompression.None));
        if (!deflate)
        {
            long[] lengths = [.. strips.Select(strip => (long)strip.Rows * rowBytes)];
            return new TiffOutputPage(stored, lengths, stream => Array.ForEach(strips, strip => stream.Write(strip.Bytes())));
        }

        byte[][] deflated = [.. strips.Select(strip => Deflate(strip.Bytes()))];
        long[] deflatedLengths = [.. deflated.Select(bytes => bytes.LongLength)];
        return new TiffOutputPage(stored, deflatedLengths, stream => Array.ForEach(deflated, bytes => stream.Write(bytes)));
    }

    private static byte[] Deflate(byte[] bytes)
    {
        using var result = new MemoryStream();
        using (var zlib = new ZLibStream(result, CompressionLevel.Optimal, leaveOpen: true))
        {
            zlib.Write(bytes);
        }

        return result.ToArray();
    }

    private sealed record Strip(int Plane, int Top, int Rows, int RowBytes, StoredRowSource Source)
    {
        public byte[] Bytes()
        {
            var bytes = new byte[Rows * RowBytes];
            for (int row = 0; row < Rows; row++)
            {
                Source(Plane, Top + row, bytes.AsSpan(row * RowBytes, RowBytes));
            }

            return bytes;
        }
    }
}
