namespace TensorKaczmarz.IO;

/// <summary>A header with its signal files, whose lengths have been checked against it.</summary>
internal sealed class WfdbRecord
{
    private readonly List<string> notes = [];

    public WfdbRecord(string path)
    {
        Path = path;
        using Stream stream = InputFile.Open(path);
        Header = new WfdbHeader(stream);
        Files = [.. Header.Signals.GroupBy(signal => signal.FileName).Select(group => new WfdbSignalFile(path, [.. group]))];
        FrameCount = Header.FrameCount ?? Files.Min(file => file.FrameCount);
        foreach (WfdbSignalFile file in Files)
        {
            CheckLength(file);
        }

        NoteGuesses();
    }

    public string Path { get; }

    public WfdbHeader Header { get; }

    public WfdbSignalFile[] Files { get; }

    public long FrameCount { get; }

    public IReadOnlyList<string> Notes => notes;

    public double RateOf(WfdbSignal signal) => (Header.FrameRate ?? WfdbHeader.DefaultRate) * signal.SamplesPerFrame;

    private void CheckLength(WfdbSignalFile file)
    {
        if (file.FrameCount == 0)
        {
            throw new InvalidDataException($"{file.Name} is empty or truncated: it holds no sample of some of its signals.");
        }

        if (file.FrameCount < FrameCount)
        {
            throw new InvalidDataException(
                $"{file.Name} is truncated: it holds {file.FrameCount} frames of the {FrameCount} that the header promises."
            );
        }

        long spare = file.BytesAfter(FrameCount);
        if (spare > 0)
        {
            notes.Add($"Left out {Phrases.Count(spare, "byte")} of {file.Name} after frame {FrameCount}, the record's last.");
        }
    }

    private void NoteGuesses()
    {
        if (Header.FrameRate is null)
        {
            notes.Add($"The header gives no rate, so WFDB's default of {WfdbHeader.DefaultRate} Hz was taken.");
        }

        if (Header.FrameCount is null)
        {
            notes.Add($"The header gives no length, so {FrameCount} frames were read, and no checksum applies.");
        }

        int uncalibrated = Header.Signals.Count(signal => !signal.IsCalibrated);
        if (uncalibrated > 0)
        {
            string signals = Phrases.Count(uncalibrated, "signal");
            notes.Add($"The header gives no gain for {signals}, so WFDB's default of {WfdbSignal.DefaultGain} was taken.");
        }

        if (Header.SpareLines > 0)
        {
            notes.Add($"Left out {Phrases.Count(Header.SpareLines, "line")} after the last signal that the header counts.");
        }
    }
}
