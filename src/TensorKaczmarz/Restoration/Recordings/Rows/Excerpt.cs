using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Rows of channels at the start of an array, with the channels running fastest.</summary>
internal readonly record struct Excerpt(double[] Values, int Rows, int Channels)
{
    public Excerpt(int rows, int channels)
        : this(new double[rows * channels], rows, channels) { }

    public Span<double> All => Values.AsSpan(0, Rows * Channels);

    /// <summary>The same values, with a column for each time step.</summary>
    public MatrixView Matrix => new(Values, 0, Channels, Rows, 1, Channels);

    public ref double this[int row, int channel] => ref Values[(row * Channels) + channel];

    public Span<double> Row(int row) => Values.AsSpan(row * Channels, Channels);

    public Excerpt Copy() => Slice(0, Rows);

    /// <summary>A copy of the rows from one up to another.</summary>
    public Excerpt Slice(int start, int end)
    {
        var copy = new Excerpt(end - start, Channels);
        Values.AsSpan(start * Channels, copy.All.Length).CopyTo(copy.All);
        return copy;
    }

    /// <summary>A copy of one channel, from a row on.</summary>
    public double[] Channel(int channel, int firstRow = 0)
    {
        var series = new double[Rows - firstRow];
        for (int row = 0; row < series.Length; row++)
        {
            series[row] = this[firstRow + row, channel];
        }

        return series;
    }

    public void SetChannel(int channel, ReadOnlySpan<double> series)
    {
        for (int row = 0; row < series.Length; row++)
        {
            this[row, channel] = series[row];
        }
    }
}
