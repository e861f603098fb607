namespace TensorKaczmarz.ML;

/// <summary>Runs a <see cref="NoiseCanceller"/> over each recording of a cursor in turn.</summary>
internal sealed class CleanedRows : IStreamedValues
{
    private readonly LookAhead rows;
    private readonly RowReader reader;
    private readonly GroupWatch groups;
    private readonly NoiseCanceller canceller;

    // Where each output column starts within a row, and where the last one ends.
    private readonly int[] starts;

    // The rows that the last input row made ready, how many they are, and which is at the present position.
    private readonly double[] ready;
    private int readyRows;
    private int current;
    private bool hasEnded;

    public CleanedRows(CancellerModel model, LookAhead rows, RowReader reader, GroupWatch groups)
    {
        this.rows = rows;
        this.reader = reader;
        this.groups = groups;
        canceller = new NoiseCanceller(model.Setup);
        ready = new double[(canceller.Delay + 1) * canceller.Primaries];
        starts = model.Columns.LabelStarts;
    }

    public bool MoveNext()
    {
        current++;
        while (current >= readyRows && !hasEnded)
        {
            readyRows = ReadRow();
            current = 0;
        }

        return current < readyRows;
    }

    public ReadOnlySpan<double> Compute(int output) =>
        ready.AsSpan(current * canceller.Primaries)[starts[output]..starts[output + 1]];

    // Returns how many rows that makes ready.
    private int ReadRow()
    {
        hasEnded = !rows.ReadNext();
        if (hasEnded)
        {
            return canceller.Flush(ready);
        }

        reader.Read();
        int flushed = groups.StartsRecording() ? canceller.Flush(ready) : 0;
        return flushed + canceller.Push(reader.Values, ready.AsSpan(flushed * canceller.Primaries));
    }
}
