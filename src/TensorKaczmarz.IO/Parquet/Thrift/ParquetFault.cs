namespace TensorKaczmarz.IO;

internal static class ParquetFault
{
    public static InvalidDataException Damaged(string cause, Exception? inner = null) =>
        new($"The Parquet file is damaged: {cause}.", inner);

    /// <summary>Whether an error from a decoder is about its input. The libraries throw whatever bad bytes lead to.</summary>
    public static bool IsFromBadBytes(Exception error) => error is not (OutOfMemoryException or ThreadInterruptedException);
}
