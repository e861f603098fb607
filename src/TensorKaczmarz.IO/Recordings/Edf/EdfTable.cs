namespace TensorKaczmarz.IO;

/// <summary>A recording in EDF, EDF+, BDF or BDF+.</summary>
internal sealed class EdfTable : RecordingTable
{
    private readonly EdfFile file;
    private readonly EdfTimeline timeline;
    private readonly SampleCounts outOfRange;

    private EdfTable(EdfFile file, string[]? columnNames)
        : base(file.Path, SignalsOf(file), columnNames)
    {
        this.file = file;
        timeline = new EdfTimeline(file);
        outOfRange = new SampleCounts(file.Sampled.Length);
    }

    private protected override TableFormat Format => file.Header.Kind == EdfKind.Bdf ? TableFormat.Bdf : TableFormat.Edf;

    private protected override DateTime? Start => file.Header.Start;

    private protected override long AnnotationCount => timeline.AnnotationCount;

    /// <summary>Whether a file is one, or is named as one and is no text, and so should be refused as one.</summary>
    public static bool Claims(string path)
    {
        byte[] head = InputFile.Head(path, EdfHeader.BlockLength);
        bool isNamed = FileName.EndsIn(path, ".edf") || FileName.EndsIn(path, ".bdf");
        bool isText = head.AsSpan().ContainsAny("\r\n"u8) && !head.Contains((byte)0);
        return EdfHeader.Begins(head) || (isNamed && !isText);
    }

    public static EdfTable Read(string path, string[]? columnNames) =>
        InputFile.Naming(path, () => new EdfTable(new EdfFile(path), columnNames));

    private protected override IEnumerable<string> NotesOnFile()
    {
        string[] notes = [.. file.Notes, .. timeline.Notes];
        if (outOfRange.Describe(ColumnNames) is string samples)
        {
            return [.. notes, $"Scaled like the others {samples} outside the digital range that the header gives."];
        }

        return notes;
    }

    private protected override long RowCountOf(int signal) => timeline.RowCount(SamplesPerRecord(signal));

    private protected override RowSource OpenRows(SignalChoice choice) =>
        new EdfRows(file, timeline, choice, InvalidSamples, outOfRange);

    private protected override TableFormat FormatForOtherName(string outputPath)
    {
        bool endsAsInput = Path.HasExtension(FilePath) && FileName.EndsIn(outputPath, Path.GetExtension(FilePath));
        return endsAsInput || FileName.EndsIn(outputPath, ".rec") ? Format : base.FormatForOtherName(outputPath);
    }

    // Every sample of EDF fits in BDF as it is.
    private protected override bool CopiesItselfInto(TableFormat format) => format == Format || format == TableFormat.Bdf;

    private protected override IReadOnlyList<string> WriteOwnFormat(OutputFile output, AddedColumns added)
    {
        RequireRowsHaveRate();
        if (timeline.HasGaps)
        {
            throw new ArgumentException(
                $"{FilePath} is discontinuous, and {file.Header.Kind.Name} is written only without gaps. Write .csv or .parquet."
            );
        }

        return EdfCopy.Write(file, KindOf(output), added, SamplesPerRecord(Leader), output);
    }

    private protected override IReadOnlyList<string> ReplaceInOwnFormat(
        OutputFile output,
        (TableFile Table, ReplacedColumns Columns)[] replaced
    )
    {
        using var writer = new EdfReplacing(file, timeline, KindOf(output), output);
        foreach ((TableFile table, ReplacedColumns columns) in replaced.Where(one => one.Columns.Places.Length > 0))
        {
            int[] signals = ((EdfTable)table).SignalsInRows;
            writer.Add([.. columns.Places.Select(place => file.Sampled[signals[place]])], columns);
        }

        return writer.Write();
    }

    private static Signal[] SignalsOf(EdfFile file) =>
        [
            .. from i in file.Sampled
            let signal = file.Header.Signals[i]
            select new Signal(signal.Label, signal.Scale.IsCalibrated ? signal.Unit : "", file.Header.RateOf(signal)),
        ];

    private EdfKind KindOf(OutputFile output) =>
        TableFormats.NamedBy(output.Path) == TableFormat.Bdf ? EdfKind.Bdf : file.Header.Kind;

    private int SamplesPerRecord(int signal) => file.Header.Signals[file.Sampled[signal]].SamplesPerRecord;
}
