using Microsoft.Data.Analysis;

namespace TensorKaczmarz.Tests.IO;

public sealed class FileCancellationTests : FileTests
{
    private static readonly CancellationToken Cancelled = new(canceled: true);

    [Theory]
    [InlineData("t.csv")]
    [InlineData("t.parquet")]
    [InlineData("t.edf")]
    public void A_pass_over_a_table_stops(string name)
    {
        var frame = new DataFrame(new DoubleDataFrameColumn("a", Enumerable.Range(0, 100).Select(row => Math.Sin(row))));
        TableFile.Write(At(name), frame, rate: 10);
        TableFile table = TableFile.Open(At(name));
        using IDisposable watching = FileCancellation.Watch(Cancelled);
        Assert.Throws<OperationCanceledException>(table.ToDataFrame);
    }

    [Theory]
    [InlineData("a.npy")]
    [InlineData("a.npy.gz")]
    public void Reading_an_array_stops(string name)
    {
        Npy.Write(At(name), Tensor3.Random(3, 4, 2, seed: 1));
        using IDisposable watching = FileCancellation.Watch(Cancelled);
        Assert.Throws<OperationCanceledException>(() => ArrayFile.Read(At(name)));
    }
}
