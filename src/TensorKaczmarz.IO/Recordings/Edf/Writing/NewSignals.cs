namespace TensorKaczmarz.IO;

/// <summary>Columns of a spool as signals: their header fields, their share of each record, and what they lose.</summary>
internal sealed class NewSignals : IDisposable
{
    private readonly EdfKind kind;
    private readonly int[] cells;
    private readonly int samplesPerRecord;
    private readonly Quantizer[] quantizers;
    private readonly IEnumerator<double[]> rows;
    private readonly byte[] bytes;

    /// <param name="spool">The values.</param>
    /// <param name="cells">The columns of the spool to write.</param>
    /// <param name="kind">EDF or BDF.</param>
    /// <param name="samplesPerRecord">The rows in a record.</param>
    /// <param name="oldScales">A scale for each column, which it keeps if that holds its values.</param>
    public NewSignals(ValueSpool spool, int[] cells, EdfKind kind, int samplesPerRecord, EdfScale[]? oldScales = null)
    {
        this.kind = kind;
        this.cells = cells;
        this.samplesPerRecord = samplesPerRecord;
        quantizers = [.. cells.Select((cell, i) => new Quantizer(spool.Ranges[cell], kind, oldScales?[i]))];
        rows = spool.Rows().GetEnumerator();
        bytes = new byte[checked(cells.Length * samplesPerRecord * kind.Width)];
    }

    public IEnumerable<EdfScale> Scales => quantizers.Select(quantizer => quantizer.Scale);

    public EdfSignal[] Describe(string[] labels, IReadOnlyList<string> units) =>
        [.. quantizers.Select((quantizer, i) => new EdfSignal(labels[i], units[i], quantizer.Scale, samplesPerRecord))];

    /// <summary>The samples of the next record, signal after signal. Past the last row they are missing.</summary>
    public ReadOnlySpan<byte> NextRecord()
    {
        for (int sample = 0; sample < samplesPerRecord; sample++)
        {
            double[]? row = rows.MoveNext() ? rows.Current : null;
            for (int i = 0; i < cells.Length; i++)
            {
                kind.Write(bytes, (i * samplesPerRecord) + sample, quantizers[i].Digital(row?[cells[i]] ?? double.NaN));
            }
        }

        return bytes;
    }

    /// <summary>The losses, once every record has been written.</summary>
    public IEnumerable<string> Notes(string[] labels)
    {
        if (Phrases.Samples(labels.Zip(quantizers.Select(one => one.Range.Missing))) is string missing)
        {
            yield return $"{kind.Name} has no missing value, so {missing} without one became the lowest digital value. "
                + "That reads back here as missing, but other programs show the signal's minimum.";
        }

        if (Phrases.Samples(labels.Zip(quantizers.Select(one => one.Range.TooLarge))) is string clipped)
        {
            yield return $"Clipped {clipped} of infinite or enormous size to the range of the others.";
        }

        string[] coarse =
        [
            .. from one in quantizers.Zip(labels)
            where one.First.IsCoarse
            select FormattableString.Invariant($"{one.Second} by up to {one.First.LargestError:G3}"),
        ];
        if (coarse.Length > 0)
        {
            yield return $"Rounding to {8 * kind.Width} bits moved the values of {Phrases.List(coarse)}.";
        }
    }

    public void Dispose() => rows.Dispose();
}
