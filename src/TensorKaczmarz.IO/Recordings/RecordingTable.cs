using Microsoft.ML;

namespace TensorKaczmarz.IO;

/// <summary>A recording as a table: a column for each signal, in physical units. Only signals of one rate make rows.</summary>
internal abstract class RecordingTable : TableFile
{
    private readonly Signal[] signals;
    private readonly string[] names;
    private readonly string[] viewNames;
    private readonly int[] opened;
    private readonly Lazy<IDataView> view;
    private IReadOnlyList<string> leftOutOfFrame = [];

    private protected RecordingTable(string path, Signal[] signals, string[]? columnNames)
    {
        FilePath = path;
        this.signals = signals;
        names = ColumnNaming.Unique([.. signals.Select(signal => signal.Label)]);
        viewNames = columnNames ?? names;
        opened = [.. viewNames.Select(name => ColumnNaming.IndexOf(names, name))];
        RequireOneRate(opened);
        view = new Lazy<IDataView>(CreateView);
        InvalidSamples = new SampleCounts(signals.Length);
        Units = AllSignals.Where(i => signals[i].Unit != "").ToDictionary(i => names[i], i => signals[i].Unit).AsReadOnly();
    }

    public override IReadOnlyList<string> ColumnNames => Array.AsReadOnly(names);

    public override IDataView View => view.Value;

    public override double? Rate => opened.Length > 0 || HaveOneRate(AllSignals) ? signals[Leader].Rate : null;

    public override IReadOnlyDictionary<string, string> Units { get; }

    public override IReadOnlyList<string> Notes =>
        [
            .. NotesOnNames().Concat(NotesOnFile()).Concat(NotesOnInvalid()).Select(note => $"{FilePath}: {note}"),
            .. leftOutOfFrame,
        ];

    /// <summary>Whether the last of the opened signals marks the groups. It is set before the view is used.</summary>
    internal bool EndsWithGroup { get; set; }

    private protected string FilePath { get; }

    private protected SampleCounts InvalidSamples { get; }

    /// <summary>A signal that has the rate of the rows.</summary>
    private protected int Leader => opened.FirstOrDefault();

    private protected abstract DateTime? Start { get; }

    private protected virtual long AnnotationCount => 0;

    private int[] AllSignals => [.. Enumerable.Range(0, signals.Length)];

    /// <summary>The signals that the rows hold.</summary>
    private protected int[] SignalsInRows => [.. AllSignals.Where(i => signals[i].Rate == signals[Leader].Rate)];

    internal override string[][] SplitByRate(string[]? columnNames)
    {
        int[] chosen = columnNames is null ? AllSignals : [.. columnNames.Select(name => ColumnNaming.IndexOf(names, name))];
        return
        [
            .. from i in chosen
            group names[i] by signals[i].Rate into alike
            orderby alike.Key * alike.Count() descending
            select alike.ToArray(),
        ];
    }

    internal override int PlaceOf(string name) => Array.IndexOf(SignalsInRows, ColumnNaming.IndexOf(names, name));

    /// <summary>What had to be guessed or passed over in the file.</summary>
    private protected abstract IEnumerable<string> NotesOnFile();

    private protected abstract long RowCountOf(int signal);

    private protected abstract RowSource OpenRows(SignalChoice choice);

    private protected override RowSource OpenRows()
    {
        RequireRowsHaveRate();
        int[] alike = SignalsInRows;
        return OpenRows(Choose(alike) with { Notes = [.. NotesOnLeftOut([.. AllSignals.Except(alike)])] });
    }

    // A name without an ending is most likely a device, such as standard output.
    private protected override TableFormat FormatForOtherName(string outputPath)
    {
        if (Path.HasExtension(outputPath))
        {
            throw new ArgumentException($"{outputPath}: a recording is written as .csv, .tsv, .txt, .edf, .bdf or .parquet.");
        }

        return TableFormat.Csv;
    }

    private protected override void NoteLeftOutOfFrame(IReadOnlyList<string> notes) => leftOutOfFrame = notes;

    /// <summary>Without a column to go by, the rows have a rate only if all the signals share it.</summary>
    private protected void RequireRowsHaveRate()
    {
        if (Rate is null)
        {
            throw new InvalidDataException($"{FilePath}: {MixedRates(AllSignals)}");
        }
    }

    private RowView CreateView()
    {
        int[] cells = [.. Enumerable.Range(0, opened.Length)];
        SignalChoice choice = Choose(opened.Length > 0 ? opened : [Leader]);
        return new RowView(viewNames, cells, () => OpenRows(choice), ReportProgress, choice.RowCount)
        {
            EndsWithGroup = EndsWithGroup,
        };
    }

    private SignalChoice Choose(int[] chosen)
    {
        TableColumn[] columns = [.. chosen.Select(i => new TableColumn(names[i], typeof(double), signals[i].Unit))];
        long rowCount = Rate is null ? 0 : RowCountOf(Leader);
        return new SignalChoice(chosen, columns, signals[Leader].Rate, rowCount, Start);
    }

    private bool HaveOneRate(int[] chosen) => chosen.All(i => signals[i].Rate == signals[chosen[0]].Rate);

    private void RequireOneRate(int[] chosen)
    {
        if (!HaveOneRate(chosen))
        {
            throw new InvalidDataException(MixedRates(chosen));
        }
    }

    private string MixedRates(int[] chosen) =>
        $"Signals of different rates do not make one table: {ByRate(chosen)}. Name columns of one rate.";

    private string ByRate(int[] chosen) =>
        string.Join(
            "; ",
            chosen
                .GroupBy(i => signals[i].Rate, i => $"'{names[i]}'")
                .Select(group => $"{Phrases.List(group)} at {Phrases.Number(group.Key)} Hz")
        );

    private IEnumerable<string> NotesOnNames()
    {
        int[] renamed = [.. AllSignals.Where(i => names[i] != signals[i].Label)];
        if (renamed.Length > 0)
        {
            string newNames = Phrases.List(renamed.Select(i => $"signal {i + 1} is '{names[i]}'"));
            yield return $"Some labels are blank or repeated, so {newNames}.";
        }
    }

    private IEnumerable<string> NotesOnInvalid()
    {
        if (InvalidSamples.Describe(names) is string samples)
        {
            yield return $"Read as missing {samples} that the file marks as invalid.";
        }
    }

    private IEnumerable<string> NotesOnLeftOut(int[] others)
    {
        if (others.Length > 0)
        {
            string rate = Phrases.Number(signals[Leader].Rate);
            yield return $"Left out {Phrases.Count(others.Length, "signal")} of {FilePath} not at {rate} Hz: {ByRate(others)}.";
        }

        if (AnnotationCount > 0)
        {
            yield return $"Left out {Phrases.Count(AnnotationCount, "annotation")} of {FilePath}.";
        }
    }
}
