namespace TensorKaczmarz.IO;

/// <summary>Changes single samples of some signals of one rate, on their old scales, so that the others stay exact.</summary>
/// <param name="header">The file's.</param>
/// <param name="signals">Their places in it.</param>
/// <param name="values">A row for each sample that is stored.</param>
internal sealed class EdfPatch(EdfHeader header, int[] signals, IEnumerable<double[]> values) : IDisposable
{
    private readonly IEnumerator<double[]> rows = values.GetEnumerator();
    private readonly long[] clipped = new long[signals.Length];
    private readonly long[] unmarked = new long[signals.Length];

    /// <param name="record">The next one.</param>
    /// <param name="places">Where each signal of the file lies in it.</param>
    public void Apply(byte[] record, Range[] places)
    {
        for (int sample = 0; sample < header.Signals[signals[0]].SamplesPerRecord && rows.MoveNext(); sample++)
        {
            for (int i = 0; i < signals.Length; i++)
            {
                Span<byte> samples = record.AsSpan(places[signals[i]]);
                header.Kind.Write(samples, sample, Digital(i, rows.Current[i], header.Kind.Read(samples, sample)));
            }
        }
    }

    /// <summary>Reads the values to their end, and returns the notes.</summary>
    public IEnumerable<string> Finish()
    {
        _ = rows.MoveNext();
        string[] labels = [.. signals.Select(signal => header.Signals[signal].Label)];
        if (Phrases.Samples(labels.Zip(clipped)) is string beyond)
        {
            yield return $"Clipped {beyond} to the signal's range, which was kept so that the known samples stay exact.";
        }

        if (Phrases.Samples(labels.Zip(unmarked)) is string left)
        {
            yield return $"The signal's range has no mark for a gap, so {left} without a value kept the old one.";
        }
    }

    public void Dispose() => rows.Dispose();

    private int Digital(int i, double value, int old)
    {
        EdfKind kind = header.Kind;
        EdfScale scale = header.Signals[signals[i]].Scale;
        if (double.IsNaN(value))
        {
            bool canMark = scale.MarksInvalid(kind.Lowest, kind);
            unmarked[i] += canMark ? 0 : 1;
            return canMark ? kind.Lowest : old;
        }

        // Some files hold samples beyond the range that they state.
        double digital = Math.Round(scale.Digital(value));
        if (digital == old && !scale.MarksInvalid(old, kind))
        {
            return old;
        }

        double held = Math.Clamp(Math.Clamp(digital, scale.LeastDigital, scale.MostDigital), kind.Lowest, kind.Highest);
        clipped[i] += held == digital ? 0 : 1;
        return (int)held;
    }
}
