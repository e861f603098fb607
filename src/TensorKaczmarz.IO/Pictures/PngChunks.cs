using System.Buffers.Binary;
using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>The metadata chunks of a PNG. libvips writes back only some, so the others are copied as they were.</summary>
internal sealed class PngChunks
{
    private const int SignatureLength = 8;

    // A chunk is its length and its type, then its data, then a checksum.
    private const int HeadLength = 8;
    private const int ChecksumLength = 4;
    private const int HeaderChunkEnd = SignatureLength + HeadLength + 13 + ChecksumLength;

    private const string XmpKeyword = "XML:com.adobe.xmp";

    // These become pixels, or are fields that libvips gives to every format.
    private static readonly string[] Decoded = ["IHDR", "PLTE", "IDAT", "IEND", "tRNS", "iCCP", "eXIf", "pHYs", XmpKeyword];

    // The standard forbids copying chunks that depend on the pixels, but restoring changes no colour's meaning.
    private static readonly string[] OfColorSpace = ["gAMA", "cHRM", "sRGB", "cICP", "mDCV", "cLLI"];

    private readonly List<Chunk> chunks;

    private PngChunks(List<Chunk> chunks) => this.chunks = chunks;

    /// <summary>Reads as far as the chunks are whole. The decoder finds any damage.</summary>
    public static PngChunks Read(Stream file)
    {
        List<Chunk> chunks = [];
        var head = new byte[HeadLength];
        long start = SignatureLength;
        while (start + HeadLength <= file.Length)
        {
            file.Position = start;
            file.ReadExactly(head);
            string type = Encoding.Latin1.GetString(head.AsSpan(4));
            long length = HeadLength + (long)BinaryPrimitives.ReadUInt32BigEndian(head) + ChecksumLength;
            if (type == "acTL")
            {
                throw new InvalidDataException(
                    "This PNG is animated, and only its first frame would be kept. Save the frames as a TIFF."
                );
            }

            if (type == "IEND" || length > Math.Min(file.Length - start, Array.MaxLength))
            {
                break;
            }

            if (!Decoded.Contains(type))
            {
                var whole = new byte[length];
                file.Position = start;
                file.ReadExactly(whole);
                chunks.Add(new Chunk(type, whole));
            }

            start += length;
        }

        return new PngChunks([.. chunks.Where(chunk => !Decoded.Contains(chunk.Name))]);
    }

    /// <summary>Writes an encoded PNG, with the chunks that it lacks after its header.</summary>
    public void WriteInto(byte[] png, Stream output)
    {
        HashSet<string> written = [.. Read(new MemoryStream(png)).chunks.Select(chunk => chunk.Name)];
        output.Write(png.AsSpan(..HeaderChunkEnd));
        foreach (Chunk chunk in chunks.Where(chunk => chunk.CanBeCopied && !written.Contains(chunk.Name)))
        {
            output.Write(chunk.Bytes);
        }

        output.Write(png.AsSpan(HeaderChunkEnd..));
    }

    /// <summary>The chunks that a file of this format loses. A picture without a colour space is sRGB anyway.</summary>
    public IEnumerable<string> DroppedAs(PictureFormat format) =>
        chunks
            .Where(chunk => format == PictureFormat.Png ? !chunk.CanBeCopied : chunk.Type != "sRGB")
            .Select(chunk => chunk.Type);

    private sealed record Chunk(string Type, byte[] Bytes)
    {
        // A small last letter marks a chunk as safe to copy.
        public bool CanBeCopied => char.IsAsciiLetterLower(Type[3]) || OfColorSpace.Contains(Type);

        /// <summary>A text's keyword, or else the type.</summary>
        public string Name
        {
            get
            {
                ReadOnlySpan<byte> data = Bytes.AsSpan(HeadLength);
                bool isText = Type is "tEXt" or "zTXt" or "iTXt" && data.Contains((byte)0);
                return isText ? Encoding.Latin1.GetString(data[..data.IndexOf((byte)0)]) : Type;
            }
        }
    }
}
