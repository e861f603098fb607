namespace TensorKaczmarz.IO;

/// <summary>An EDF or BDF file whose header has been checked against its length.</summary>
internal sealed class EdfFile
{
    private const int LongestRecord = 1 << 30;
    private const double ShortestDuration = 1e-9;
    private const double LongestDuration = 1e9;

    private readonly List<string> notes = [];

    public EdfFile(string path)
    {
        Path = path;
        using Stream stream = InputFile.Open(path);
        EdfHeader stated = EdfHeader.Read(stream);
        Sampled = [.. Enumerable.Range(0, stated.Signals.Length).Where(i => HoldsSamples(stated.Signals[i]))];
        RequireSamples(stated);

        long dataLength = Contents.SkipToEnd(stream);
        CheckStatedLength(stated, dataLength);
        Header = stated with { RecordCount = CountRecords(stated, dataLength) };
        NoteSignals("have no samples, and were left out", signal => signal.SamplesPerRecord == 0);
        NoteSignals(
            "have a blank or empty range, so their digital values stand as they are",
            signal => HoldsSamples(signal) && !signal.Scale.IsCalibrated
        );
    }

    public string Path { get; }

    /// <summary>With the true number of records.</summary>
    public EdfHeader Header { get; }

    /// <summary>The places in the header of the signals that are columns.</summary>
    public int[] Sampled { get; }

    public IReadOnlyList<string> Notes => notes;

    /// <summary>Each data record in turn, in one buffer.</summary>
    public IEnumerable<byte[]> Records()
    {
        using Stream stream = InputFile.Open(Path);
        Contents.Skip(stream, Header.Length);
        var record = new byte[Header.RecordLength];
        for (long i = 0; i < Header.RecordCount; i++)
        {
            FileCancellation.Check();
            Contents.Fill(stream, record);
            yield return record;
        }
    }

    private static bool HoldsSamples(EdfSignal signal) => !signal.IsAnnotations && signal.SamplesPerRecord > 0;

    private void RequireSamples(EdfHeader header)
    {
        if (Sampled.Length == 0)
        {
            throw new InvalidDataException("The file holds no signals, other than any annotations.");
        }

        if (header.Seconds is not (>= ShortestDuration and <= LongestDuration))
        {
            throw new InvalidDataException($"The header is damaged: it gives the seconds in a record as '{header.Duration}'.");
        }

        if (header.RecordLength > LongestRecord)
        {
            throw new InvalidDataException($"The header promises records of {header.RecordLength} bytes; the limit is 1 GiB.");
        }
    }

    private void CheckStatedLength(EdfHeader header, long dataLength)
    {
        if (header.StatedLength == header.Length)
        {
            return;
        }

        string fault = $"The header does not give its length as the {header.Length} bytes that its signals need";
        if (dataLength % header.RecordLength != 0)
        {
            throw new InvalidDataException($"{fault}, so the start of the samples is unknown.");
        }

        notes.Add($"{fault}. Whole records follow those bytes, and were read.");
    }

    private long CountRecords(EdfHeader header, long dataLength)
    {
        long present = dataLength / header.RecordLength;
        if (present < header.RecordCount)
        {
            throw new InvalidDataException(
                $"The file is truncated: it holds {present} whole records of the {header.RecordCount} that its header promises."
            );
        }

        if (present == 0)
        {
            throw new InvalidDataException("The file is empty or truncated: no whole record follows its header.");
        }

        long count = header.RecordCount;
        if (count <= 0)
        {
            notes.Add($"The header counts {count} records, as in a recording that was never closed. The file holds {present}.");
            count = present;
        }

        long spare = dataLength - (count * header.RecordLength);
        if (spare > 0)
        {
            notes.Add($"Left out {Phrases.Count(spare, "byte")} after record {count}, the last that is counted and whole.");
        }

        return count;
    }

    private void NoteSignals(string flaw, Func<EdfSignal, bool> hasFlaw)
    {
        string[] labels =
        [
            .. from one in Header.Signals.Index()
            where hasFlaw(one.Item)
            select one.Item.Label == "" ? $"number {one.Index + 1} in the header" : $"'{one.Item.Label}'",
        ];
        if (labels.Length > 0)
        {
            notes.Add($"These signals {flaw}: {Phrases.List(labels)}.");
        }
    }
}
