using System.IO.Compression;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Cli;

/// <summary>A filter of any kind, with the columns that it reads and writes.</summary>
internal sealed record SavedFilter(
    TensorTransformer Model,
    IReadOnlyList<string> Inputs,
    IReadOnlyList<string> Outputs,
    string? Group
);

/// <summary>Loads the filter that <c>tkz apply</c> runs: an ML.NET model or a bare payload, plain or gzipped.</summary>
internal static class ModelFile
{
    private const int SignatureLength = 8;

    private static ReadOnlySpan<byte> GzipSignature => [0x1F, 0x8B];

    public static SavedFilter Load(string path)
    {
        try
        {
            return AsFilter(ReadTransformer(path));
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"{path}: {error.Message}", error);
        }
    }

    public static SavedFilter AsFilter(TensorTransformer transformer) =>
        transformer switch
        {
            LaggedFilterTransformer lagged when HasOneChannelPerColumn(lagged) =>
                new SavedFilter(lagged, lagged.InputColumnNames, lagged.OutputColumnNames, lagged.GroupColumnName),
            NoiseCancellerTransformer canceller when HasOneChannelPerColumn(canceller) =>
                new SavedFilter(canceller, canceller.InputColumnNames, canceller.OutputColumnNames, canceller.GroupColumnName),
            RegressionTransformer windowed when HasOneChannelPerColumn(windowed) =>
                new SavedFilter(windowed, windowed.InputColumnNames, windowed.OutputColumnNames, Group: null),
            _ => throw new InvalidDataException(
                "The model is not a multichannel filter over scalar columns, which is what tkz fit writes."
            ),
        };

    private static bool HasOneChannelPerColumn(LaggedFilterTransformer filter) =>
        filter.Coefficients.Rows == filter.InputColumnNames.Count
        && filter.Coefficients.Columns == filter.OutputColumnNames.Count;

    private static bool HasOneChannelPerColumn(NoiseCancellerTransformer model)
    {
        NoiseCanceller canceller = model.StartLive();
        return canceller.References + canceller.Primaries == model.InputColumnNames.Count;
    }

    // Only a filter has means, and it has one for each channel.
    private static bool HasOneChannelPerColumn(RegressionTransformer filter) =>
        filter.Statistics.Means.Count == filter.InputColumnNames.Count + filter.OutputColumnNames.Count;

    private static TensorTransformer ReadTransformer(string path)
    {
        ReadOnlySpan<byte> signature = SignatureOfContents(path);
        using Stream contents = OpenContents(path);
        if (signature.StartsWith("TKZ"u8))
        {
            return TensorTransformer.Load(contents);
        }

        if (signature.StartsWith("PK"u8))
        {
            return ModelArchive.ReadTransformer(contents);
        }

        throw new InvalidDataException("This is not a model file. tkz fit writes one.");
    }

    private static byte[] SignatureOfContents(string path)
    {
        using Stream contents = OpenContents(path);
        try
        {
            return ReadSignature(contents);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("The gzip data is damaged.", error);
        }
    }

    private static byte[] ReadSignature(Stream stream)
    {
        var signature = new byte[SignatureLength];
        stream.ReadAtLeast(signature, SignatureLength, throwOnEndOfStream: false);
        return signature;
    }

    private static Stream OpenContents(string path)
    {
        FileStream file = OpenFile(path);
        bool isGzip = ReadSignature(file).AsSpan().StartsWith(GzipSignature);
        file.Position = 0;
        return isGzip ? new GZipStream(file, CompressionMode.Decompress) : file;
    }

    private static FileStream OpenFile(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (!File.Exists(path))
        {
            string message = Directory.Exists(path) ? $"{path} is a folder, not a file." : $"{path}: there is no such file.";
            throw new FileNotFoundException(message, path);
        }

        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        if (!file.CanSeek)
        {
            file.Dispose();
            throw new IOException($"{path} is a pipe, and the input is read more than once. Save it to a file first.");
        }

        return file;
    }
}
