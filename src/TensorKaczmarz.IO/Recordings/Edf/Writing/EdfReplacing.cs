namespace TensorKaczmarz.IO;

/// <summary>Writes a file again with new values in some signals. All else keeps its samples, its fields and its bytes.</summary>
internal sealed class EdfReplacing(EdfFile file, EdfTimeline timeline, EdfKind kind, OutputFile output) : IDisposable
{
    private readonly List<ValueSpool> spools = [];
    private readonly List<(int[] Signals, NewSignals Values)> sets = [];
    private readonly List<EdfPatch> patches = [];
    private readonly EdfText text = new();
    private EdfHeader? mended;

    private EdfHeader Own => mended ??= EdfMending.Mend(file.Header, kind, text);

    /// <summary>Reads the new values of some signals of one rate, which are given by their places in the header.</summary>
    public void Add(int[] signals, ReplacedColumns columns)
    {
        int samplesPerRecord = file.Header.Signals[signals[0]].SamplesPerRecord;
        IEnumerable<double[]> rows = StoredRows(columns.Values, samplesPerRecord);
        if (columns.AreMostlyOld && kind == file.Header.Kind)
        {
            patches.Add(new EdfPatch(file.Header, signals, rows));
            return;
        }

        var spool = new ValueSpool(output, signals.Length);
        spools.Add(spool);
        foreach (double[] row in rows)
        {
            spool.Add(row);
        }

        // A wider kind is asked for because of its finer steps.
        EdfScale[]? scales = kind == file.Header.Kind ? [.. signals.Select(signal => Own.Signals[signal].Scale)] : null;
        sets.Add((signals, new NewSignals(spool, [.. Enumerable.Range(0, signals.Length)], kind, samplesPerRecord, scales)));
    }

    /// <summary>Writes the file, and returns the notes.</summary>
    public IReadOnlyList<string> Write()
    {
        EdfSignal[] all = [.. Own.Signals];
        foreach ((int[] signals, NewSignals values) in sets)
        {
            foreach ((int signal, EdfScale scale) in signals.Zip(values.Scales))
            {
                all[signal] = all[signal] with { Scale = scale };
            }
        }

        EdfHeader header = Own with
        {
            Signals = [.. all.Where(signal => signal.SamplesPerRecord > 0)],
            Reserved = timeline.HasGaps ? $"{kind.Name}+D" : Own.Reserved,
        };
        byte[] headerBytes = EdfHeaderWriter.Bytes(header, text);
        output.Write(stream =>
        {
            stream.Write(headerBytes);
            WriteRecords(stream);
        });

        IEnumerable<string> losses = sets.SelectMany(set => set.Values.Notes([.. set.Signals.Select(i => all[i].Label)]));
        return [.. text.Notes, .. NotesOnRanges(all), .. losses, .. patches.SelectMany(patch => patch.Finish())];
    }

    public void Dispose()
    {
        sets.ForEach(set => set.Values.Dispose());
        patches.ForEach(patch => patch.Dispose());
        spools.ForEach(spool => spool.Dispose());
    }

    // The rows that stand for a gap between records have no place in the file.
    private IEnumerable<double[]> StoredRows(AddedColumns values, int samplesPerRecord)
    {
        var row = new double[values.Names.Length];
        Dictionary<long, long> rowsAfterGaps = timeline.RowsAfterGaps(samplesPerRecord);
        for (long record = 0; record < file.Header.RecordCount; record++)
        {
            while (values.Rows < rowsAfterGaps.GetValueOrDefault(record))
            {
                values.MoveInStep(tableHasRow: true);
                values.ReadRow();
            }

            for (int sample = 0; sample < samplesPerRecord; sample++)
            {
                values.MoveInStep(tableHasRow: true);
                values.ReadRow().CopyTo(row);
                yield return row;
            }
        }

        values.MoveInStep(tableHasRow: false);
    }

    private void WriteRecords(Stream stream)
    {
        Range[] places = Own.Places();
        foreach (byte[] record in kind == file.Header.Kind ? file.Records() : EdfCopy.Widened(file, Own))
        {
            foreach ((int[] signals, NewSignals values) in sets)
            {
                ReadOnlySpan<byte> samples = values.NextRecord();
                int length = samples.Length / signals.Length;
                for (int i = 0; i < signals.Length; i++)
                {
                    samples.Slice(i * length, length).CopyTo(record.AsSpan(places[signals[i]]));
                }
            }

            patches.ForEach(patch => patch.Apply(record, places));
            stream.Write(record);
        }
    }

    private IEnumerable<string> NotesOnRanges(EdfSignal[] all)
    {
        string[] changed = [.. all.Where((one, i) => one.Scale != Own.Signals[i].Scale).Select(one => $"'{one.Label}'")];
        if (changed.Length > 0 && kind == file.Header.Kind)
        {
            yield return $"Gave a new range to {Phrases.List(changed)}, since the old one cannot hold the new values.";
        }
    }
}
