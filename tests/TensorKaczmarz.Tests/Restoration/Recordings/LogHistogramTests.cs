using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.Restoration;

public sealed class LogHistogramTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(30)]
    [InlineData(1000)]
    public void Parts_merge_in_any_order_into_the_histogram_of_all_values(double octaves)
    {
        double[] logarithms = [.. Enumerable.Range(0, 5000).Select(at => octaves * ((at / 5000.0) - 0.7))];
        var whole = LogHistogram.Of(logarithms, times: 2);
        LogHistogram[] parts = [.. logarithms.Chunk(700).Select(part => LogHistogram.Of(part, times: 2))];
        Assert.All([parts, [.. Enumerable.Reverse(parts)]], (LogHistogram[] order) =>
        {
            LogHistogram merged = order.Aggregate((sum, next) => sum.Merge(next));
            Assert.Equal(whole.Halvings, merged.Halvings);
            Assert.Equal(whole.Bins, merged.Bins);
        });

        Assert.Equal(10_000, whole.Count);
        Assert.InRange(whole.Bins.Length, 64, LogHistogram.MostBins);
        Assert.Equal(logarithms[1000], whole.Quantile(0.2), octaves / 2000);
    }
}
