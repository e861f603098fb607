using System.IO.Compression;
using TensorKaczmarz.IO;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Cli;

/// <summary>
/// Opens the one transformer in an ML.NET model file. It reads our payload straight from the archive: <c>Model.Load</c> would
/// unpack every entry to disk and load whichever assemblies the file names, and it hides the cause of a failure.
/// </summary>
internal static class ModelFile
{
    // ML.NET's own header is 256 bytes. It holds the loader's name, and the place of the payload.
    private const int HeaderLength = 256,
        PayloadOffsetAt = 16;

    public static RegressionTransformer Load(string path) => InputFile.Read(path, stream =>
        {
            byte[] head = InputFile.Head(path, 8);
            TensorTransformer transformer =
                head.AsSpan().StartsWith("TKZ"u8) ? TensorTransformer.Load(stream)
                : head.AsSpan().StartsWith("PK"u8) ? FromArchive(stream)
                : throw new InvalidDataException("This is not a model file. tkz fit writes one.");
            return
                transformer is RegressionTransformer filter
                && filter.Statistics.Means.Count == filter.InputColumnNames.Count + filter.OutputColumnNames.Count
                ? filter
                : throw new InvalidDataException(
                    "The model is not a multichannel filter over scalar columns, which is what tkz fit writes."
                );
        });

    private static TensorTransformer FromArchive(Stream stream)
    {
        using ZipArchive archive = OpenArchive(stream);
        List<TensorTransformer> found = [];
        bool others = false;
        foreach (ZipArchiveEntry entry in archive.Entries.Where(entry => entry.Name == "Model.key"))
        {
            using Stream contents = entry.Open();
            var header = new byte[HeaderLength];
            contents.ReadAtLeast(header, HeaderLength, throwOnEndOfStream: false);
            if (header.AsSpan().IndexOf("TKZMODEL"u8) >= 0 && BitConverter.ToInt64(header, PayloadOffsetAt) == HeaderLength)
            {
                found.Add(TensorTransformer.Load(contents));
            }
            else
            {
                others |= header.AsSpan().IndexOf("TransformerChain"u8) < 0;
            }
        }

        return found is [var only] && !others
            ? only
            : throw new InvalidDataException(
                found.Count == 0
                    ? "This is not a model from tkz fit: it holds no TensorKaczmarz transformer."
                    : "The model is a chain of several transformers. Run it from code, with ml.Model.Load."
            );
    }

    private static ZipArchive OpenArchive(Stream stream)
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
