namespace TensorKaczmarz.IO;

/// <summary>Writes a file again with more signals. Its own keep their digital samples, and its annotations their bytes.</summary>
internal static class EdfCopy
{
    /// <summary>Writes the file as this kind, which is its own or a wider one, and returns the notes.</summary>
    public static IReadOnlyList<string> Write(
        EdfFile file,
        EdfKind kind,
        AddedColumns added,
        int samplesPerRecord,
        OutputFile output
    )
    {
        using var spool = new ValueSpool(output, added.Names.Length);
        Fill(spool, added, file.Header.RecordCount * samplesPerRecord);

        using var signals = new NewSignals(spool, [.. Enumerable.Range(0, added.Names.Length)], kind, samplesPerRecord);
        var text = new EdfText();
        EdfHeader own = EdfMending.Mend(file.Header, kind, text);
        string[] labels = text.NewLabels(added.Names, own.Signals.Select(signal => signal.Label));

        // Some readers look for the annotations only at the end, so the new signals go ahead of those.
        int split = file.Sampled[^1] + 1;
        EdfSignal[] all = [.. own.Signals[..split], .. signals.Describe(labels, added.Units), .. own.Signals[split..]];
        byte[] header = EdfHeaderWriter.Bytes(own with { Signals = [.. all.Where(signal => signal.SamplesPerRecord > 0)] }, text);
        int splitByte = own.Places()[split - 1].End.Value;
        output.Write(stream =>
        {
            stream.Write(header);
            foreach (byte[] record in kind == file.Header.Kind ? file.Records() : Widened(file, own))
            {
                stream.Write(record.AsSpan(..splitByte));
                stream.Write(signals.NextRecord());
                stream.Write(record.AsSpan(splitByte..));
            }
        });
        return [.. text.Notes, .. signals.Notes(labels)];
    }

    private static void Fill(ValueSpool spool, AddedColumns added, long rowCount)
    {
        for (long row = 0; row < rowCount; row++)
        {
            added.MoveInStep(tableHasRow: true);
            spool.Add(added.ReadRow());
        }

        added.MoveInStep(tableHasRow: false);
    }

    /// <summary>The records of an EDF file as those of a BDF file with the same signals.</summary>
    public static IEnumerable<byte[]> Widened(EdfFile file, EdfHeader wide)
    {
        Range[] from = file.Header.Places();
        Range[] to = wide.Places();
        var widened = new byte[wide.RecordLength];
        foreach (byte[] record in file.Records())
        {
            for (int i = 0; i < from.Length; i++)
            {
                Widen(file.Header.Signals[i], record.AsSpan(from[i]), widened.AsSpan(to[i]));
            }

            yield return widened;
        }
    }

    private static void Widen(EdfSignal signal, ReadOnlySpan<byte> from, Span<byte> to)
    {
        if (signal.IsAnnotations)
        {
            from.CopyTo(to);
            return;
        }

        for (int i = 0; i < signal.SamplesPerRecord; i++)
        {
            int digital = EdfKind.Edf.Read(from, i);
            EdfKind.Bdf.Write(to, i, signal.Scale.MarksInvalid(digital, EdfKind.Edf) ? EdfKind.Bdf.Lowest : digital);
        }
    }
}
