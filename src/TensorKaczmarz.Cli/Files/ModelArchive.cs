using System.IO.Compression;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Cli;

/// <summary>
/// Opens the one transformer in an ML.NET model file. It reads our payload straight from the archive: <c>Model.Load</c> would
/// unpack every entry to disk and load whichever assemblies the file names, and it hides the cause of a failure.
/// </summary>
internal static class ModelArchive
{
    // ML.NET's own header is 256 bytes. It holds the loader's name, and the place of the payload.
    private const int HeaderLength = 256;
    private const int PayloadOffsetAt = 16;

    public static TensorTransformer ReadTransformer(Stream stream)
    {
        using ZipArchive archive = Open(stream);
        List<TensorTransformer> ours = [];
        bool hasOthers = false;
        foreach (ZipArchiveEntry entry in archive.Entries.Where(entry => entry.Name == "Model.key"))
        {
            using Stream contents = entry.Open();
            var header = new byte[HeaderLength];
            contents.ReadAtLeast(header, HeaderLength, throwOnEndOfStream: false);
            if (PrecedesOurPayload(header))
            {
                ours.Add(TensorTransformer.Load(contents));
            }
            else if (!IsChain(header))
            {
                hasOthers = true;
            }
        }

        if (ours.Count == 0)
        {
            throw new InvalidDataException("This is not a model from tkz fit: it holds no TensorKaczmarz transformer.");
        }

        if (ours.Count > 1 || hasOthers)
        {
            throw new InvalidDataException("The model is a chain of several transformers. Run it from code, with ml.Model.Load.");
        }

        return ours[0];
    }

    private static bool PrecedesOurPayload(ReadOnlySpan<byte> header)
    {
        long payloadOffset = BitConverter.ToInt64(header[PayloadOffsetAt..]);
        return header.IndexOf("TKZMODEL"u8) >= 0 && payloadOffset == HeaderLength;
    }

    // A chain only wraps other entries, and transforms nothing itself.
    private static bool IsChain(ReadOnlySpan<byte> header) => header.IndexOf("TransformerChain"u8) >= 0;

    private static ZipArchive Open(Stream stream)
    {
        try
        {
            return new ZipArchive(stream, ZipArchiveMode.Read);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("The model file is truncated or damaged: its zip directory cannot be read.", error);
        }
    }
}
