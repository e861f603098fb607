namespace TensorKaczmarz.Regression;

/// <summary>Each channel's mean over a recording's first rows, less a centre. It is 0 until a value is known.</summary>
internal sealed class RunningBaseline(double[] centres)
{
    private readonly int[] counts = new int[centres.Length];
    private int rows;

    public double[] Offsets { get; } = new double[centres.Length];

    public bool IsSettled => rows == RowFilter.BaselineRows;

    public void Add(ReadOnlySpan<double> row)
    {
        if (IsSettled)
        {
            return;
        }

        rows++;
        for (int channel = 0; channel < counts.Length; channel++)
        {
            if (double.IsFinite(row[channel]))
            {
                counts[channel]++;
                Offsets[channel] += (row[channel] - centres[channel] - Offsets[channel]) / counts[channel];
            }
        }
    }

    /// <summary>Takes no more rows.</summary>
    public void Settle() => rows = RowFilter.BaselineRows;

    public void Clear()
    {
        rows = 0;
        Array.Clear(counts);
        Array.Clear(Offsets);
    }
}
