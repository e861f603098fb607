namespace TensorKaczmarz.IO;

/// <summary>Writes rows of any origin as plain EDF or BDF, with a signal for each column of numbers.</summary>
internal sealed class EdfExport
{
    private readonly RowSource rows;
    private readonly EdfKind kind;
    private readonly List<string> notes = [];

    // The places in the rows of the columns of numbers, which are the columns of the spool.
    private readonly int[] numeric;

    // The column of the spool that the rate comes from, or −1 if the rows have their own.
    private readonly int timeCell = -1;

    private EdfExport(RowSource rows, EdfKind kind)
    {
        this.rows = rows;
        this.kind = kind;
        numeric = [.. Enumerable.Range(0, rows.Columns.Count).Where(i => rows.Columns[i].HoldsNumbers)];
        if (rows.Rate is null)
        {
            timeCell = Array.FindIndex(numeric, i => TimeColumn.IsNamedSo(rows.Columns[i]));
        }

        if (rows.Rate is null && timeCell < 0)
        {
            throw new ArgumentException($"{kind.Name} needs a rate, and no column holds seconds. {TimeColumn.AskForRate}");
        }
    }

    /// <summary>Writes the rows, and returns the notes on what the format could not keep.</summary>
    public static IReadOnlyList<string> Write(RowSource rows, EdfKind kind, OutputFile output) =>
        new EdfExport(rows, kind).Write(output);

    private List<string> Write(OutputFile output)
    {
        int[] cells = [.. Enumerable.Range(0, numeric.Length).Where(cell => cell != timeCell)];
        using var spool = new ValueSpool(output, numeric.Length);
        Fill(spool);
        if (cells.Length == 0 || spool.RowCount == 0)
        {
            throw new ArgumentException($"{kind.Name} needs at least one row and one column of numbers.");
        }

        NoteColumnsLeftOut();
        RecordShape shape = ChooseShape(rows.Rate ?? RateFromTimes(spool), spool.RowCount, cells.Length);
        using var signals = new NewSignals(spool, cells, kind, shape.Samples);
        var text = new EdfText();
        TableColumn[] columns = [.. cells.Select(cell => rows.Columns[numeric[cell]])];
        string[] labels = text.NewLabels([.. columns.Select(column => column.Name)], taken: []);
        EdfSignal[] described = signals.Describe(labels, [.. columns.Select(column => column.Unit)]);
        var header = new EdfHeader(kind, described, shape.RecordCount(spool.RowCount), EdfNumber.Nearest(shape.Seconds))
        {
            Start = StartThatFits(),
            Reserved = kind == EdfKind.Bdf ? "24BIT" : "",
        };

        byte[] headerBytes = EdfHeaderWriter.Bytes(header, text);
        output.Write(stream =>
        {
            stream.Write(headerBytes);
            for (long record = 0; record < header.RecordCount; record++)
            {
                stream.Write(signals.NextRecord());
            }
        });
        return [.. notes, .. text.Notes, .. signals.Notes(labels)];
    }

    private void Fill(ValueSpool spool)
    {
        var row = new double[numeric.Length];
        while (rows.MoveNext())
        {
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = rows.Number(numeric[i]);
            }

            spool.Add(row);
        }
    }

    private void NoteColumnsLeftOut()
    {
        string[] names = [.. rows.Columns.Where(column => !column.HoldsNumbers).Select(column => $"'{column.Name}'")];
        if (names.Length > 0)
        {
            string columns = Phrases.Count(names.Length, "column");
            notes.Add($"Left out {columns}, since {kind.Name} holds only numbers: {Phrases.List(names)}.");
        }
    }

    private double RateFromTimes(ValueSpool spool)
    {
        string name = rows.Columns[numeric[timeCell]].Name;
        double rate = TimeColumn.RateOf(spool, timeCell, name);
        string start = Phrases.Number(spool.Ranges[timeCell].Least);
        notes.Add($"Took '{name}' for seconds from {start} on, and wrote a rate of {Phrases.Number(rate)} Hz in its place.");
        return rate;
    }

    private RecordShape ChooseShape(double rate, long rowCount, int signalCount)
    {
        RecordShape shape = RecordShape.Choose(rate, rowCount, signalCount * kind.Width);
        if (shape.RateError(rate) > 0)
        {
            notes.Add(FormattableString.Invariant($"{kind.Name} cannot state {rate} Hz, so the rate became {shape.Rate} Hz."));
        }

        long padding = shape.Padding(rowCount);
        if (padding > 0)
        {
            notes.Add(
                $"Padded the last record with {Phrases.Count(padding, "row")} of missing values, "
                    + "which other programs show as each signal's minimum."
            );
        }

        return shape;
    }

    private DateTime? StartThatFits()
    {
        if (rows.Start is not { Year: < EdfHeader.FirstYear or >= EdfHeader.FirstYear + 100 } start)
        {
            return rows.Start;
        }

        notes.Add($"Left out the date, since {kind.Name} cannot state the year {start.Year}.");
        return EdfHeaderWriter.UnknownStart + start.TimeOfDay;
    }
}
