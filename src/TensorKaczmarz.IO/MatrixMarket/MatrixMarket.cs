using System.Globalization;
using System.Text;
using TensorKaczmarz.Checks;

namespace TensorKaczmarz.IO;

/// <summary>
/// Matrix Market files: coordinate or array; real, integer or pattern; general, symmetric or skew-symmetric; plain or gzipped.
/// </summary>
public static class MatrixMarket
{
    /// <summary>
    /// Reads a matrix and folds it as the paper's Example 2 does: with N₂ = columns/depth, matrix column c becomes
    /// lateral slice c mod N₂ of frontal slice c div N₂. Entries that repeat a position add up.
    /// </summary>
    /// <exception cref="InvalidDataException">The file is malformed, or its columns do not divide by the depth.</exception>
    public static SparseTensor3 Read(string path, int depth = 1) => InputFile.Read(path, stream => Read(stream, depth));

    /// <inheritdoc cref="Read(string, int)"/>
    public static SparseTensor3 Read(Stream stream, int depth = 1)
    {
        ArgumentNullException.ThrowIfNull(stream);
        Setting.Positive(depth, nameof(depth));
        var lines = new MatrixMarketLines(stream);
        MatrixMarketHeader header = MatrixMarketHeader.Read(lines, depth);
        return new MatrixMarketParser(lines, header, depth).Read();
    }

    /// <summary>
    /// Writes the frontal slices side by side, which <see cref="Read(string, int)"/> folds back.
    /// The file appears whole or not at all.
    /// </summary>
    public static void Write(string path, SparseTensor3 tensor) => OutputFile.Write(path, stream => Write(stream, tensor));

    /// <summary>Writes the frontal slices side by side, as a real general coordinate matrix.</summary>
    public static void Write(Stream stream, SparseTensor3 tensor)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        using var text = new StreamWriter(stream, new UTF8Encoding(false), Buffers.Length, leaveOpen: true);
        long columns = (long)tensor.Columns * tensor.Depth;
        text.Write("%%MatrixMarket matrix coordinate real general\n");
        text.Write($"{tensor.Rows} {columns} {tensor.NonZeros}\n");
        foreach ((int i, int j, int k, double value) in tensor.Entries)
        {
            long column = ((long)k * tensor.Columns) + j;
            text.Write(string.Create(CultureInfo.InvariantCulture, $"{i + 1} {column + 1} {value}\n"));
        }
    }
}
