using System.Runtime.InteropServices;

namespace TensorKaczmarz.ML;

/// <summary>Runs a <see cref="LiveFilter"/> over each recording of a cursor in turn.</summary>
internal sealed class FilteredRows : IStreamedValues
{
    private readonly LookAhead rows;
    private readonly RowReader reader;
    private readonly GroupWatch groups;
    private readonly LiveFilter filter;
    private readonly bool needsBaseline;

    // The output row at the present position, and where each of its columns starts and the last one ends.
    private readonly double[] current;
    private readonly int[] starts;

    // The recording's first rows, which were read early for its baseline, and how many of their values have been filtered.
    private readonly List<double> early = [];
    private int earlyUsed;

    // Whether the reader holds the first row of the next recording, and whether the source has ended.
    private bool isNextWaiting;
    private bool hasEnded;

    public FilteredRows(LaggedModel model, LookAhead rows, RowReader reader, GroupWatch groups)
    {
        this.rows = rows;
        this.reader = reader;
        this.groups = groups;
        filter = new LiveFilter(model.Filter);
        needsBaseline = model.Filter.NeedsBaseline;
        current = new double[filter.Outputs];
        starts = model.Columns.LabelStarts;
    }

    public bool MoveNext()
    {
        do
        {
            for (ReadOnlySpan<double> row = NextOfRecording(); !row.IsEmpty; row = NextOfRecording())
            {
                if (filter.TryStep(row, current))
                {
                    return true;
                }
            }

            if (filter.TryDrain(current))
            {
                return true;
            }
        } while (TryStartRecording());

        return false;
    }

    public ReadOnlySpan<double> Compute(int output) => current.AsSpan(starts[output]..starts[output + 1]);

    // Empty at its end.
    private ReadOnlySpan<double> NextOfRecording()
    {
        if (earlyUsed < early.Count)
        {
            earlyUsed += filter.Inputs;
            return CollectionsMarshal.AsSpan(early).Slice(earlyUsed - filter.Inputs, filter.Inputs);
        }

        return TryReadWithinRecording() ? reader.Values : [];
    }

    private bool TryReadWithinRecording()
    {
        if (isNextWaiting || hasEnded)
        {
            return false;
        }

        hasEnded = !rows.ReadNext();
        if (hasEnded)
        {
            return false;
        }

        reader.Read();
        isNextWaiting = groups.StartsRecording();
        return !isNextWaiting;
    }

    private bool TryStartRecording()
    {
        if (!isNextWaiting)
        {
            return false;
        }

        isNextWaiting = false;
        early.Clear();
        earlyUsed = 0;
        early.AddRange(reader.Values);
        if (needsBaseline)
        {
            MeasureBaseline();
        }

        return true;
    }

    private void MeasureBaseline()
    {
        filter.Baseline.Add(reader.Values);
        while (!filter.Baseline.IsSettled && TryReadWithinRecording())
        {
            filter.Baseline.Add(reader.Values);
            early.AddRange(reader.Values);
        }

        filter.Baseline.Settle();
    }
}
