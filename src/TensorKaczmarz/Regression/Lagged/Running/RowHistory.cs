namespace TensorKaczmarz.Regression;

/// <summary>The latest rows of a recording, in one run of memory with the newest first.</summary>
internal sealed class RowHistory(int channels, int rows)
{
    // Twice the room lets the rows be moved back only once in so many steps.
    private readonly double[] values = new double[2 * rows * channels];
    private int start;

    public Span<double> Window => values.AsSpan(start, rows * channels);

    /// <summary>Some rows, of which the first is so many steps old.</summary>
    public Span<double> Rows(int age, int count = 1) => Window.Slice(age * channels, count * channels);

    /// <summary>Drops the oldest row, and returns the room for a new one.</summary>
    public Span<double> Advance()
    {
        if (start == 0)
        {
            start = rows * channels;
            values.AsSpan(0, start).CopyTo(values.AsSpan(start));
        }

        start -= channels;
        return Rows(0);
    }

    /// <summary>Makes every row the same as the newest.</summary>
    public void RepeatNewest()
    {
        for (int age = 1; age < rows; age++)
        {
            Rows(0).CopyTo(Rows(age));
        }
    }
}
