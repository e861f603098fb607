namespace TensorKaczmarz.Regression;

/// <summary>Each channel's mean over a recording's first rows, less a centre. It is 0 until a value is known.</summary>
/// <param name="centres">The channels' usual levels.</param>
/// <param name="deviations">How far each usually strays from its mean.</param>
internal sealed class RunningBaseline(double[] centres, double[] deviations)
{
    // One wild value would shift every output of the recording, so a value this far from the mean is passed over.
    private const double MostDeviations = 20;

    private readonly int[] counts = new int[centres.Length];
    private readonly int[] passedOver = new int[centres.Length];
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
                Add(channel, row[channel] - centres[channel]);
            }
        }
    }

    /// <summary>Takes no more rows.</summary>
    public void Settle() => rows = RowFilter.BaselineRows;

    public void Clear()
    {
        rows = 0;
        Array.Clear(counts);
        Array.Clear(passedOver);
        Array.Clear(Offsets);
    }

    private void Add(int channel, double value)
    {
        bool isWild = deviations[channel] > 0 && Math.Abs(value - Offsets[channel]) > MostDeviations * deviations[channel];
        if (!isWild)
        {
            counts[channel]++;
            Offsets[channel] += (value - Offsets[channel]) / counts[channel];
            return;
        }

        // Once most values look wild, it was the first ones that were.
        passedOver[channel]++;
        if (passedOver[channel] > counts[channel])
        {
            passedOver[channel] = 0;
            counts[channel] = 1;
            Offsets[channel] = value;
        }
    }
}
