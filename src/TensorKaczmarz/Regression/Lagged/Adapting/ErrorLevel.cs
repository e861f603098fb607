namespace TensorKaczmarz.Regression;

/// <summary>The size of one output's errors over the last few rows, and as it usually is.</summary>
internal struct ErrorLevel
{
    private const double RecentRows = 8;

    // An error counts towards the usual size as at most this many times that, so that a jump stands out until it is mended.
    private const double LargestRatio = 4;

    private long rows;

    public double Recent { get; private set; }

    public double Usual { get; private set; }

    /// <param name="error">The newest.</param>
    /// <param name="memory">The rows over which the usual size is taken.</param>
    public void Add(double error, double memory)
    {
        rows++;
        double size = Math.Abs(error);
        double limited = Usual > 0 ? Math.Min(size, LargestRatio * Usual) : size;
        Recent += (size - Recent) / RecentRows;
        Usual += (limited - Usual) / Math.Min(rows, memory);
    }
}
