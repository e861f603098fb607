using System.IO.Compression;
using ZstdSharp;

namespace TensorKaczmarz.IO;

/// <summary>Takes a run of pixels within one row: all their samples in turn, or those of one plane.</summary>
internal delegate void PixelRunSink(int plane, int row, int left, Span<double> samples);

/// <summary>Decodes the plain samples of a page, a row at a time, so that a strip may be of any size.</summary>
internal sealed class TiffRowReader(TiffPage page, TiffBlocks blocks, PixelRunSink sink)
{
    private readonly byte[] bytes = new byte[blocks.RowBytes];
    private readonly double[] samples = new double[blocks.RowSamples];
    private readonly TiffPredictor predictor = new(page);

    public void Read()
    {
        for (int plane = 0; plane < page.Planes; plane++)
        {
            bool byLibTiff = page.Compression is TiffCompression.Lzw or TiffCompression.PackBits;
            using MemoryStream? expanded = byLibTiff ? new MemoryStream(LibTiff.Expand(page, blocks, plane)) : null;
            for (int block = plane * blocks.PerPlane; block < (plane + 1) * blocks.PerPlane; block++)
            {
                ReadBlock(plane, block, expanded);
            }
        }
    }

    private static void Fill(Stream source, Span<byte> row)
    {
        if (source.ReadAtLeast(row, row.Length, throwOnEndOfStream: false) < row.Length)
        {
            throw new InvalidDataException("A strip or tile ends early.");
        }
    }

    private void ReadBlock(int plane, int block, Stream? expanded)
    {
        FileCancellation.Check();
        if (expanded is not null)
        {
            ReadRows(plane, block, expanded);
            return;
        }

        page.File.Position = blocks.Offsets[block];
        if (page.Compression == TiffCompression.None)
        {
            ReadRows(plane, block, page.File);
            return;
        }

        try
        {
            using Stream inflated = Inflating(block);
            ReadRows(plane, block, inflated);

            // Reading on makes it check its sum.
            inflated.ReadByte();
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ZstdException)
        {
            throw TiffBlocks.Damaged("its compressed pixels do not inflate");
        }
    }

    private Stream Inflating(int block)
    {
        if (page.Compression != TiffCompression.Zstandard)
        {
            return new ZLibStream(page.File, CompressionMode.Decompress, leaveOpen: true);
        }

        // It would take whatever follows the block for another frame.
        var stored = new MemoryStream();
        blocks.Copy(block, count: 1, stored);
        stored.Position = 0;
        return new DecompressionStream(stored, leaveOpen: false);
    }

    private void ReadRows(int plane, int block, Stream source)
    {
        int top = blocks.Top(block);
        int left = blocks.Left(block);
        int inside = Math.Min(blocks.Width, page.Width - left) * (page.Samples / page.Planes);
        for (int row = top; row < top + blocks.Rows(block); row++)
        {
            Fill(source, bytes);
            if (row >= page.Height)
            {
                continue;
            }

            if (page.Bits == 8 * page.Type.Size)
            {
                predictor.Undo(bytes).Decode(bytes, samples);
            }
            else
            {
                Unpack();
            }

            sink(plane, row, left, samples.AsSpan(0, inside));
        }
    }

    // Samples of an odd width are packed with the highest bit first, but those of three bytes follow the file's byte order.
    private void Unpack()
    {
        int bits = page.Bits;
        if (bits == 24 && !page.Tags.BigEndian)
        {
            for (int at = 0; at < bytes.Length; at += 3)
            {
                bytes.AsSpan(at, 3).Reverse();
            }
        }

        long held = 0;
        int heldBits = 0;
        int next = 0;
        for (int i = 0; i < samples.Length; i++)
        {
            for (; heldBits < bits; heldBits += 8)
            {
                held = (held << 8) | bytes[next++];
            }

            long atTop = held << (64 - heldBits);
            samples[i] = page.Type.Kind == 'i' ? atTop >> (64 - bits) : atTop >>> (64 - bits);
            heldBits -= bits;
        }
    }
}
