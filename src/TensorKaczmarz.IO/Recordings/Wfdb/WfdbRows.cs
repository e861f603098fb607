namespace TensorKaczmarz.IO;

/// <summary>Signals of a WFDB record in physical units. A block is one frame.</summary>
internal sealed class WfdbRows : SignalRows
{
    private readonly WfdbRecord record;
    private readonly SampleCounts invalid;
    private readonly SampleCounts unverified;
    private readonly Lane[] lanes;
    private readonly Reader[] readers;
    private readonly int samplesPerFrame;
    private long framesRead;

    public WfdbRows(WfdbRecord record, SignalChoice choice, SampleCounts invalid, SampleCounts unverified)
        : base(choice)
    {
        this.record = record;
        this.invalid = invalid;
        this.unverified = unverified;
        Dictionary<(string File, long Skew), Reader> shared = [];
        lanes = [.. choice.Signals.Select((index, i) => LaneOf(index, choice.Columns[i].Name, shared))];
        readers = [.. shared.Values];
        samplesPerFrame = lanes[0].Signal.SamplesPerFrame;
    }

    public override double Number(int column)
    {
        Lane lane = lanes[column];
        ReadOnlySpan<int> frame = lane.Frames.Current;
        if (frame.IsEmpty)
        {
            return double.NaN;
        }

        int digital = frame[lane.First + (int)Row];
        return digital == lane.Signal.Format.Invalid ? double.NaN : (digital - lane.Signal.Baseline) / lane.Signal.Gain;
    }

    public override void Dispose()
    {
        foreach (Reader reader in readers)
        {
            reader.Frames.Dispose();
        }
    }

    protected override long ReadBlock(long firstRow)
    {
        foreach (Reader reader in readers)
        {
            Advance(reader, framesRead == 0 ? reader.Skew + 1 : 1);
        }

        framesRead++;
        foreach (Lane lane in lanes)
        {
            CountInvalid(lane);
        }

        if (framesRead == record.Header.FrameCount)
        {
            Array.ForEach(lanes, Verify);
        }

        return samplesPerFrame;
    }

    private static void Advance(Reader reader, long frames)
    {
        try
        {
            reader.Frames.Advance(frames);
        }
        catch (InvalidDataException error)
        {
            throw InputFile.Named(reader.Path, error);
        }
    }

    // Signals that share a file and a skew share a reader.
    private Lane LaneOf(int index, string name, Dictionary<(string File, long Skew), Reader> shared)
    {
        WfdbSignal signal = record.Header.Signals[index];
        WfdbSignalFile file = record.Files.First(one => one.Name == signal.FileName);
        if (!shared.TryGetValue((file.Name, signal.Skew), out Reader? reader))
        {
            reader = new Reader(new WfdbFrames(file, record.FrameCount), signal.Skew, file.Path);
            shared[(file.Name, signal.Skew)] = reader;
        }

        int first = file.Signals.TakeWhile(other => other != signal).Sum(other => other.SamplesPerFrame);
        return new Lane(index, name, signal, reader.Frames, first);
    }

    private void CountInvalid(Lane lane)
    {
        ReadOnlySpan<int> frame = lane.Frames.Current;
        int count = frame.IsEmpty ? 0 : frame.Slice(lane.First, samplesPerFrame).Count(lane.Signal.Format.Invalid);
        if (count > 0)
        {
            lane.Invalid += count;
            invalid.Reach(lane.Index, lane.Invalid);
        }
    }

    private void Verify(Lane lane)
    {
        short found = lane.Frames.Checksum(lane.First, samplesPerFrame);
        if (lane.Signal.Checksum is not short stated || stated == found)
        {
            return;
        }

        // Writers that compute no checksum leave a zero.
        if (stated == 0)
        {
            unverified.Reach(lane.Index, record.FrameCount * samplesPerFrame);
            return;
        }

        throw new InvalidDataException(
            FormattableString.Invariant($"{record.Path}: The checksum of '{lane.Name}' is {found} and not {stated}, ")
                + $"so {lane.Signal.FileName} or the header is damaged. To read it all the same, change that checksum to 0."
        );
    }

    private sealed record Reader(WfdbFrames Frames, long Skew, string Path);

    /// <summary>One column: its signal, and the place in a frame of its first sample.</summary>
    private sealed record Lane(int Index, string Name, WfdbSignal Signal, WfdbFrames Frames, int First)
    {
        public long Invalid { get; set; }
    }
}
