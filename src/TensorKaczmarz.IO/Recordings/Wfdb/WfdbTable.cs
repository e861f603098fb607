using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>A WFDB record, as PhysioNet publishes them, opened by its header.</summary>
internal sealed class WfdbTable : RecordingTable
{
    private const int HeadLength = 4096;

    private readonly WfdbRecord record;
    private readonly SampleCounts unverified;

    private WfdbTable(WfdbRecord record, string[]? columnNames)
        : base(record.Path, SignalsOf(record), columnNames)
    {
        this.record = record;
        unverified = new SampleCounts(record.Header.Signals.Count);
    }

    private protected override IEnumerable<string> OtherPaths => record.Files.Select(file => file.Path);

    private protected override TableFormat Format => TableFormat.Wfdb;

    private protected override DateTime? Start => record.Header.Start;

    /// <summary>Whether a file is named as a header, or starts as one does and names a signal file that lies beside it.</summary>
    public static bool Claims(string path)
    {
        if (FileName.EndsIn(path, ".hea"))
        {
            return true;
        }

        string[] lines = Encoding.UTF8.GetString(InputFile.Head(path, HeadLength)).Split('\n', StringSplitOptions.TrimEntries);
        IEnumerable<string> filled = lines.Where(line => line is not ([] or ['#', ..]));
        WfdbFields[] first = [.. filled.Take(2).Select(line => new WfdbFields(line, mostFields: 3))];
        return first is [WfdbFields recordLine, WfdbFields signalLine]
            && int.TryParse(recordLine[1], out _)
            && FileName.EndsIn(signalLine[0], ".dat")
            && FileFence.FileExists(Path.Join(Path.GetDirectoryName(path), signalLine[0]));
    }

    /// <summary>A signal file says nothing of its own layout, and as a table of text it would give a baffling error.</summary>
    public static void RequireNotSignalFile(string path)
    {
        string header = Path.ChangeExtension(path, ".hea");
        if (!FileName.EndsIn(path, ".dat") || !FileFence.FileExists(header))
        {
            return;
        }

        // Text has no such bytes, even in UTF-16.
        if (InputFile.Head(path, HeadLength).AsSpan().ContainsAnyInRange((byte)1, (byte)8))
        {
            throw new InvalidDataException($"{path} holds the samples of a WFDB record. Give its header, {header}.");
        }
    }

    public static WfdbTable Read(string path, string[]? columnNames) =>
        InputFile.Naming(path, () => new WfdbTable(new WfdbRecord(path), columnNames));

    private protected override IEnumerable<string> NotesOnFile()
    {
        List<string> notes = [.. record.Notes];
        IEnumerable<long> skews =
            record.Header.Signals.Select(one => Math.Min(one.Skew, record.FrameCount) * one.SamplesPerFrame);
        if (Phrases.Samples(ColumnNames.Zip(skews)) is string skewed)
        {
            notes.Add($"The header's skews put {skewed} before the start, and leave as many missing at the end.");
        }

        if (unverified.Describe(ColumnNames) is string samples)
        {
            notes.Add($"Could not verify {samples}, whose checksum is given as 0 and is not.");
        }

        return notes;
    }

    private protected override long RowCountOf(int signal) => record.FrameCount * record.Header.Signals[signal].SamplesPerFrame;

    private protected override RowSource OpenRows(SignalChoice choice) =>
        new WfdbRows(record, choice, InvalidSamples, unverified);

    private static Signal[] SignalsOf(WfdbRecord record) =>
        [.. record.Header.Signals.Select(signal => new Signal(signal.Description, signal.Unit, record.RateOf(signal)))];
}
