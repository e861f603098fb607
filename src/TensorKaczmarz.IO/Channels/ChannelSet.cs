using Microsoft.ML;

namespace TensorKaczmarz.IO;

/// <summary>The channels of one rate in a table, and the columns that stand beside them.</summary>
internal sealed class ChannelSet
{
    private readonly TableColumn[] columns;
    private readonly ColumnSurvey[] surveys;
    private readonly ColumnRole[] roles;
    private readonly GapMarker? gaps;

    /// <summary>Reads the rows once, unless the channels are named and the rate is known.</summary>
    /// <param name="table">Opened on columns of one rate.</param>
    /// <param name="named">The channels; null to tell them from the values.</param>
    /// <param name="needsRate">Whether a column of times is to be looked for.</param>
    /// <param name="gaps">Not null if the gaps are to be filled.</param>
    public ChannelSet(TableFile table, string[]? named, bool needsRate, GapMarker? gaps)
    {
        Table = table;
        this.gaps = gaps;
        using RowSource rows = OpenRows();
        columns = [.. rows.Columns];
        surveys = [.. columns.Select(_ => new ColumnSurvey())];
        bool[] isText = named is null || needsRate ? Survey(rows) : new bool[columns.Length];
        roles = [.. columns.Select((_, place) => isText[place] ? ColumnRole.Text : RoleOf(place))];
        Places = named is null ? PlacesOf(ColumnRole.Channel) : [.. named.Select(table.PlaceOf).Distinct()];
        Names = [.. Places.Select(place => columns[place].Name)];
    }

    public TableFile Table { get; }

    /// <summary>Where the channels lie among the table's columns.</summary>
    public int[] Places { get; }

    public string[] Names { get; }

    public IReadOnlyList<TableColumn> Columns => columns;

    /// <summary>The columns that are not channels, each with the reason.</summary>
    public IEnumerable<string> Others =>
        from place in Enumerable.Range(0, columns.Length).Except(Places)
        select $"'{columns[place].Name}' ({InWords(roles[place])}{UnfilledIn(place)})";

    public IDataView View(Action<double> reportProgress) =>
        new RowView(Names, Places, OpenRows, reportProgress, rowCount: null);

    /// <summary>The rate of the first column of evenly spaced times, and a note on it or on times that are not.</summary>
    public (double? Rate, string? Note) FindRate()
    {
        int[] times = [.. PlacesOf(ColumnRole.Time).Except(Places)];
        foreach (int place in times.Where(place => surveys[place] is { IsEvenlySpaced: true, MeanStep: > 0 }))
        {
            TableColumn column = columns[place];
            (string unit, double seconds) = TimeCells.UnitOf(column, surveys[place].First);
            double rate = TimeCells.RateOf(surveys[place], seconds);
            if (double.IsNormal(rate))
            {
                string took = FormattableString.Invariant($"Took '{column.Name}' for {unit}, so the rate is {rate:G9} Hz.");
                return (rate, $"{took} If that is wrong, give --rate (the argument rate).");
            }
        }

        if (times is [int uneven, ..])
        {
            return (null, $"The times in '{columns[uneven].Name}' do not rise evenly, but the rows are taken as if they did.");
        }

        return (null, null);
    }

    private static string InWords(ColumnRole role) =>
        role == ColumnRole.Text ? "not numbers" : role.ToString().ToLowerInvariant();

    private string UnfilledIn(int place) =>
        gaps is not null && columns[place].HoldsNumbers && surveys[place].Gaps > 0
            ? $", with {Phrases.Count(surveys[place].Gaps, "gap")}"
            : "";

    private RowSource OpenRows() => gaps is null ? Table.OpenAllColumns() : gaps.Mark(Table.OpenAllColumns());

    private int[] PlacesOf(ColumnRole role) => [.. Enumerable.Range(0, roles.Length).Where(place => roles[place] == role)];

    private ColumnRole RoleOf(int place)
    {
        if (columns[place].HoldsNumbers)
        {
            // A recording has its rate in the header, so its first signal is no likelier a time than the others are.
            ColumnRole role = ColumnRoles.Of(columns[place].Name, surveys[place], isFirst: place == 0 && Table.Rate is null);
            bool isIdle = role is ColumnRole.Constant or ColumnRole.Empty;

            // A meter's reading rises as an index does, but an index has no gaps.
            bool onlyRises = role is ColumnRole.Index or ColumnRole.Time && !ColumnRoles.IsNamedAsCount(columns[place].Name);
            return (isIdle || onlyRises) && gaps is not null && surveys[place].Gaps > 0 ? ColumnRole.Channel : role;
        }

        return surveys[place].Count > 0 ? ColumnRole.Time : ColumnRole.Empty;
    }

    // Returns whether each column holds something other than numbers or times.
    private bool[] Survey(RowSource rows)
    {
        bool[] holdsNumbers = [.. columns.Select(column => column.HoldsNumbers)];
        var isText = new bool[columns.Length];
        while (rows.MoveNext())
        {
            for (int place = 0; place < columns.Length; place++)
            {
                if (holdsNumbers[place])
                {
                    surveys[place].Add(rows.Number(place));
                }
                else if (!isText[place] && TimeCells.Seconds(rows.Value(place)) is double seconds)
                {
                    surveys[place].Add(seconds);
                }
                else
                {
                    isText[place] = true;
                }
            }
        }

        return isText;
    }
}
