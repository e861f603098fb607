namespace TensorKaczmarz.IO;

/// <summary>When each record of a file starts. EDF+ stamps them, and EDF+D may leave gaps between them.</summary>
internal sealed class EdfTimeline
{
    // Gaps become rows that no bytes stand behind, so they are bounded by the rows that have some.
    private const int GapRowsAlwaysAllowed = 1 << 20;
    private const int GapRowsPerRecordedRow = 20;

    private readonly EdfHeader header;
    private readonly double fastestRate;
    private readonly List<Stretch> stretches = [new(0, 0)];
    private readonly List<string> notes = [];
    private double firstOnset;

    public EdfTimeline(EdfFile file)
    {
        header = file.Header;
        fastestRate = file.Sampled.Max(i => header.RateOf(header.Signals[i]));
        Range[] places = [.. header.Places().Where((_, i) => header.Signals[i].IsAnnotations)];
        if (places.Length == 0 && header.IsDiscontinuous)
        {
            throw new InvalidDataException("The recording is discontinuous, but no annotations say when its records start.");
        }

        if (places.Length > 0)
        {
            ReadStamps(file, places);
        }

        if (HasGaps)
        {
            NoteGaps();
        }
    }

    public long AnnotationCount { get; private set; }

    public bool HasGaps => stretches.Count > 1;

    public IReadOnlyList<string> Notes => notes;

    /// <summary>For a signal with this many samples in a record, the row of each record that follows a gap.</summary>
    public Dictionary<long, long> RowsAfterGaps(int samplesPerRecord)
    {
        Dictionary<long, long> rows = [];
        long row = 0;
        for (int i = 1; i < stretches.Count; i++)
        {
            long withoutGap = row + ((stretches[i].Record - stretches[i - 1].Record) * samplesPerRecord);
            row = Math.Max(withoutGap, (long)Math.Round(stretches[i].Onset / header.Seconds * samplesPerRecord));
            rows[stretches[i].Record] = row;
        }

        return rows;
    }

    public long RowCount(int samplesPerRecord)
    {
        long last = stretches[^1].Record;
        return RowsAfterGaps(samplesPerRecord).GetValueOrDefault(last) + ((header.RecordCount - last) * samplesPerRecord);
    }

    private void ReadStamps(EdfFile file, Range[] places)
    {
        long index = 0;
        long misplaced = 0;
        foreach (byte[] record in file.Records())
        {
            foreach (Range place in places)
            {
                AnnotationCount += EdfAnnotations.Count(record.AsSpan(place));
            }

            double stamp = EdfAnnotations.Onset(record.AsSpan(places[0]));
            firstOnset = index == 0 ? stamp : firstOnset;
            double onset = stamp - firstOnset;
            bool isWithinHalfASample = Math.Abs(onset - OnsetWithoutGap(index)) * fastestRate <= 0.5;
            if (!isWithinHalfASample && header.IsDiscontinuous)
            {
                StartStretch(index, onset);
            }
            else if (!isWithinHalfASample)
            {
                misplaced++;
            }

            index++;
        }

        if (misplaced > 0)
        {
            notes.Add($"Read as continuous, as the header says, though {misplaced} of {index} time stamps disagree.");
        }
    }

    private double OnsetWithoutGap(long record) => stretches[^1].Onset + ((record - stretches[^1].Record) * header.Seconds);

    private void StartStretch(long record, double onset)
    {
        if (double.IsNaN(onset))
        {
            throw new InvalidDataException($"The recording is discontinuous, but record {record + 1} has no time stamp.");
        }

        if (onset < OnsetWithoutGap(record))
        {
            throw new InvalidDataException(
                $"The recording is discontinuous, and record {record + 1} starts at {Phrases.Number(onset)} s, "
                    + "before the one ahead of it has ended."
            );
        }

        stretches.Add(new Stretch(record, onset));
    }

    private void NoteGaps()
    {
        double recorded = header.RecordCount * header.Seconds;
        double missing = OnsetWithoutGap(header.RecordCount) - recorded;
        string gaps =
            $"The recording is discontinuous, with {Phrases.Count(stretches.Count - 1, "gap")} of {Phrases.Number(missing)} s "
            + $"in all, the first at {Phrases.Number(stretches[1].Record * header.Seconds)} s";
        if (missing * fastestRate > GapRowsAlwaysAllowed && missing > GapRowsPerRecordedRow * recorded)
        {
            throw new InvalidDataException($"{gaps}. That is too long to fill with missing values. Split the file at its gaps.");
        }

        notes.Add($"{gaps}. Gaps were read as rows of missing values, to the nearest row.");
    }

    /// <summary>Records that follow one another: the first of them, and its seconds since the first of the file.</summary>
    private sealed record Stretch(long Record, double Onset);
}
