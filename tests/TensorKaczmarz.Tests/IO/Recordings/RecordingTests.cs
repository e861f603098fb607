using System.IO.Compression;
using Microsoft.Data.Analysis;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.IO;

/// <summary>What the tests of recordings share.</summary>
public abstract class RecordingTests : FileTests
{
    protected static void HasValues(TableFile table, string column, params double[] expected) =>
        Assert.Equal(
            expected,
            table.View.GetColumn<double>(column),
            (one, other) => one.Equals(other) || Math.Abs(one - other) < 1e-9
        );

    protected static void HasNote(IEnumerable<string> notes, params string[] parts) =>
        Assert.Contains(notes, note => parts.All(note.Contains));

    protected static byte[] Gzipped(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    protected WrittenTable WriteWith(TableFile table, string outputName, string column, params double[] values)
    {
        using var output = new OutputFile(At(outputName));
        WrittenTable written = table.WriteWithColumns(output, new DataFrame(new DoubleDataFrameColumn(column, values)), [column]);
        output.Commit();
        return written;
    }
}
