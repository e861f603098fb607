using Microsoft.Data.Analysis;

namespace TensorKaczmarz.Tests.ML;

public sealed class WindowChoiceTests
{
    [Theory]
    [InlineData(4000, 256)]
    [InlineData(2000, 128)]
    [InlineData(400, 64)]
    [InlineData(200, 32)]
    [InlineData(100, 16)]
    [InlineData(20, 64)]
    public void The_window_is_the_longest_that_the_rows_support(int rows, int window) =>
        Assert.Equal(window, WindowChoice.For(Recordings.Fir(rows, 1), ["a", "b"], ["x"]));

    [Fact]
    public void Frequent_gaps_in_a_label_shorten_the_window()
    {
        DataFrame recording = Recordings.Fir(4000, 1);
        for (int row = 0; row < 4000; row += 50)
        {
            recording["x"][row] = double.NaN;
        }

        Assert.Equal(32, WindowChoice.For(recording, ["a", "b"], ["x"]));
    }
}
