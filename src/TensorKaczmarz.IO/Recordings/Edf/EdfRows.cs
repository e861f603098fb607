namespace TensorKaczmarz.IO;

/// <summary>Signals of an EDF or BDF file in physical units. A block is one data record, or one gap.</summary>
internal sealed class EdfRows : SignalRows
{
    private readonly string path;
    private readonly EdfKind kind;
    private readonly int samplesPerRecord;
    private readonly Lane[] lanes;
    private readonly Dictionary<long, long> rowsAfterGaps;
    private readonly SampleCounts invalid;
    private readonly SampleCounts outOfRange;
    private readonly IEnumerator<byte[]> records;
    private long recordsRead;

    // Null in a gap.
    private byte[]? record;

    public EdfRows(EdfFile file, EdfTimeline timeline, SignalChoice choice, SampleCounts invalid, SampleCounts outOfRange)
        : base(choice)
    {
        this.invalid = invalid;
        this.outOfRange = outOfRange;
        path = file.Path;
        kind = file.Header.Kind;
        EdfSignal[] signals = file.Header.Signals;
        Range[] places = file.Header.Places();
        samplesPerRecord = signals[file.Sampled[choice.Signals[0]]].SamplesPerRecord;
        lanes = [.. choice.Signals.Select(i => new Lane(i, signals[file.Sampled[i]].Scale, places[file.Sampled[i]]))];
        rowsAfterGaps = timeline.RowsAfterGaps(samplesPerRecord);
        records = file.Records().GetEnumerator();
    }

    public override double Number(int column)
    {
        if (record is null)
        {
            return double.NaN;
        }

        Lane lane = lanes[column];
        int digital = kind.Read(record.AsSpan(lane.Place), (int)Row);
        return lane.Scale.MarksInvalid(digital, kind) ? double.NaN : lane.Scale.Physical(digital);
    }

    public override void Dispose() => records.Dispose();

    protected override long ReadBlock(long firstRow)
    {
        long gapRows = rowsAfterGaps.GetValueOrDefault(recordsRead) - firstRow;
        if (gapRows > 0)
        {
            record = null;
            return gapRows;
        }

        InputFile.Naming(path, records.MoveNext);
        record = records.Current;
        recordsRead++;
        foreach (Lane lane in lanes)
        {
            CountFlaws(lane);
        }

        return samplesPerRecord;
    }

    private void CountFlaws(Lane lane)
    {
        EdfScale scale = lane.Scale;
        if (scale.LeastDigital <= kind.Lowest && scale.MostDigital >= kind.Highest)
        {
            return;
        }

        ReadOnlySpan<byte> samples = record.AsSpan(lane.Place);
        for (int i = 0; i < samplesPerRecord; i++)
        {
            int digital = kind.Read(samples, i);
            if (scale.MarksInvalid(digital, kind))
            {
                lane.Invalid++;
            }
            else if (digital < scale.LeastDigital || digital > scale.MostDigital)
            {
                lane.OutOfRange++;
            }
        }

        invalid.Reach(lane.Signal, lane.Invalid);
        outOfRange.Reach(lane.Signal, lane.OutOfRange);
    }

    private sealed record Lane(int Signal, EdfScale Scale, Range Place)
    {
        public long Invalid { get; set; }

        public long OutOfRange { get; set; }
    }
}
