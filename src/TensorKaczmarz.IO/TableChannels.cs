using Microsoft.ML;

namespace TensorKaczmarz.IO;

/// <summary>
/// The channels of a table or a recording on disk, which can be written again with new values in them.
/// The file is open only while it is being read, so there is nothing to dispose.
/// </summary>
public sealed class TableChannels
{
    private readonly ChannelSet[] sets;
    private readonly double? givenRate;
    private readonly double? rateOfTimes;
    private readonly List<string> guesses = [];

    private TableChannels(ChannelSet[] sets, bool areNamed, double? givenRate)
    {
        // The rows of an output with one rate are those of the first set, so that must have channels if any has.
        this.sets = [.. sets.OrderBy(set => set.Places.Length == 0)];
        this.givenRate = givenRate;
        Names = [.. this.sets.SelectMany(set => set.Names)];
        if (!areNamed)
        {
            guesses.Add(DescribeChoice());
        }

        if (givenRate is null && sets[0].Table.Rate is null)
        {
            (rateOfTimes, string? note) = sets[0].FindRate();
            guesses.AddRange(note is null ? [] : [note]);
        }
    }

    /// <summary>The channels, as the file spells them. Those of one rate stand together.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <inheritdoc cref="TableFile.Paths"/>
    public IReadOnlyList<string> Paths => sets[0].Table.Paths;

    /// <summary>Told now and then what share of the file, from 0 to 1, a cursor on the channels has read.</summary>
    public Action<double>? OnProgress { get; set; }

    /// <summary>Sentences for the user on the columns that were taken and left, the rate, and the rows read so far.</summary>
    public IReadOnlyList<string> Notes => [.. sets.SelectMany(set => set.Table.Notes).Distinct(), .. guesses];

    private bool FillsGaps { get; init; }

    /// <summary>Finds the channels of a table in any format, which takes a pass over its rows.</summary>
    /// <param name="path">As for <see cref="TableFile.Open(string, CsvOptions?)"/>.</param>
    /// <param name="columnNames">
    /// The channels, which may differ in rate. Null takes every column of numbers that is not a time, an index or a marker.
    /// </param>
    /// <param name="rate">Rows a second. Null takes it from the file, or from a column of evenly spaced times.</param>
    /// <param name="options">Settles what a CSV file leaves ambiguous.</param>
    /// <exception cref="InvalidDataException">The file holds no table or no numbers, or a column is not there.</exception>
    /// <exception cref="ArgumentException">The file has another rate of its own.</exception>
    public static TableChannels Open(
        string path,
        IEnumerable<string>? columnNames = null,
        double? rate = null,
        CsvOptions? options = null
    ) => OpenFor(path, columnNames, rate, options, gaps: null);

    /// <summary>
    /// As <see cref="Open"/>, for filling gaps. A constant, empty or rising column with gaps is a channel too, unless it is
    /// named as a time or an index. An EDF or BDF signal keeps its range when it is written again, so that its known samples
    /// stay exact, and new values beyond it are clipped.
    /// </summary>
    /// <param name="path">As for <see cref="TableFile.Open(string, CsvOptions?)"/>.</param>
    /// <param name="missing">A value that is read as NaN. It is compared in the precision that each column is stored in.</param>
    /// <param name="columnNames">The channels, or null to tell them from the values.</param>
    /// <param name="rate">Rows a second, or null to take it from the file.</param>
    /// <param name="options">Settles what a CSV file leaves ambiguous.</param>
    /// <exception cref="InvalidDataException">The file holds no table or no numbers, or a column is not there.</exception>
    /// <exception cref="ArgumentException">The file has another rate of its own.</exception>
    public static TableChannels OpenWithGaps(
        string path,
        double? missing = null,
        IEnumerable<string>? columnNames = null,
        double? rate = null,
        CsvOptions? options = null
    ) => OpenFor(path, columnNames, rate, options, new GapMarker(missing));

    /// <summary>Writes the same table with new values in its channels. Its other columns stay as they are.</summary>
    /// <param name="output">
    /// Where to write: in the format that its name asks for, or else in the table's own.
    /// The caller commits it, and it may replace this table's own file if that keeps its format.
    /// </param>
    /// <param name="transform">
    /// Takes the channels of one rate as doubles, and that rate if it is known. It returns a view with as many rows, and
    /// doubles under the same names. It is called for each rate that the output holds.
    /// </param>
    /// <returns>The rows of the first rate, and the notes on what the output could not keep.</returns>
    /// <exception cref="ArgumentException">
    /// A returned view lacks a channel or has other rows, or the output would replace one of the <see cref="Paths"/> with
    /// another format.
    /// </exception>
    public WrittenTable Rewrite(OutputFile output, Func<IDataView, double?, IDataView> transform)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(transform);
        if (ArrayFormats.IsNamed(output.Path))
        {
            throw new ArgumentException($"{output.Path}: a table is written as .csv, .tsv, .txt, .parquet, .edf or .bdf.");
        }

        TableFile table = sets[0].Table;
        TableFormat format = table.CheckedFormatOf(output);
        ChannelSet[] written = table.KeepsEveryRateIn(format) ? sets : sets[..1];
        IDataView[] sources = [.. written.Select(set => NewValuesOf(set, transform))];

        List<(TableFile Table, ReplacedColumns Columns)> replaced = [];
        try
        {
            foreach ((ChannelSet set, IDataView source) in written.Zip(sources))
            {
                DataViewSchema.Column[] columns = [.. set.Names.Select(name => TableFile.FindDoubles(source, name))];
                var values = new AddedColumns(source, columns, units: null);
                replaced.Add((set.Table, new ReplacedColumns(set.Places, values) { AreMostlyOld = FillsGaps }));
            }

            IReadOnlyList<string> notes = table.WriteReplaced(output, [.. replaced], RateToWrite(format));
            AddedColumns first = replaced[0].Columns.Values;
            return new WrittenTable(first.Rows, first.EmptyRows, notes);
        }
        finally
        {
            replaced.ForEach(one => one.Columns.Values.Dispose());
        }
    }

    private static TableChannels OpenFor(
        string path,
        IEnumerable<string>? columnNames,
        double? rate,
        CsvOptions? options,
        GapMarker? gaps
    )
    {
        TableFile.RequireRate(rate);
        string[]? named = columnNames?.ToArray();
        if (named is [])
        {
            throw new ArgumentException("Name at least one column.", nameof(columnNames));
        }

        TableFile whole = TableFile.Open(path, [], options);
        string[][] byRate = InputFile.Naming(path, () => whole.SplitByRate(named));
        TableFile[] tables = [.. byRate.Select(names => names is [] ? whole : TableFile.Open(path, names, options))];
        if (rate is not null && tables[0].Rate is double own && tables.All(table => table.Rate != rate))
        {
            throw new ArgumentException(FormattableString.Invariant($"{path} has a rate of its own, {own} Hz."));
        }

        bool needsRate = rate is null && tables[0].Rate is null;
        ChannelSet SetOf(TableFile table, int i) => new(table, named is null ? null : byRate[i], needsRate, gaps);
        ChannelSet[] sets = [.. tables.Select(SetOf)];
        if (named is null && !sets[0].Columns.Any(column => column.HoldsNumbers))
        {
            throw new InvalidDataException($"{path}: No column holds only numbers: {Phrases.List(sets[0].Others)}.");
        }

        return new TableChannels(sets, areNamed: named is not null, rate) { FillsGaps = gaps is not null };
    }

    private IDataView NewValuesOf(ChannelSet set, Func<IDataView, double?, IDataView> transform)
    {
        IDataView channels = set.View(share => OnProgress?.Invoke(share));
        return set.Places.Length == 0 ? channels : transform(channels, set.Table.Rate ?? givenRate ?? rateOfTimes);
    }

    // Given no rate, the writer of EDF puts one in the place of a column of seconds.
    private double? RateToWrite(TableFormat format)
    {
        if (format is not (TableFormat.Edf or TableFormat.Bdf))
        {
            return null;
        }

        bool hasSeconds = sets[0].Columns.Any(column => column.HoldsNumbers && TimeColumn.IsNamedSo(column));
        return hasSeconds ? givenRate : givenRate ?? rateOfTimes;
    }

    private string DescribeChoice()
    {
        string[] others = [.. sets.SelectMany(set => set.Others)];
        string taken = Names.Count == 0
            ? "Found no channel, so nothing is changed"
            : $"Took {Phrases.Count(Names.Count, "channel")}: {Phrases.List(Names.Select(name => $"'{name}'"))}";

        // Whatever is left is named, however much it is, since nothing else would show that it kept its old values.
        string left = others.Length == 0 ? "" : $" Left as they are: {string.Join(", ", others)}.";
        return $"{taken}.{left} To choose, give --columns (the argument columnNames).";
    }
}
