using Microsoft.ML;

namespace TensorKaczmarz.ML;

/// <summary>The inputs and labels of some data views, one after the other, through one cursor on each.</summary>
internal sealed class TrainingRows : IDisposable
{
    private readonly IReadOnlyList<IDataView> views;
    private readonly string[] inputs;
    private readonly string[] labels;
    private readonly string? group;
    private readonly FitLog log;

    // The place of each view's first row among all the rows.
    private readonly List<long> starts = [];

    private DataViewRowCursor? cursor;
    private Func<bool> moveNext = () => false;
    private RowReader? reader;
    private GroupWatch? groups;
    private long rows;

    // The first row of each view is read early, since it settles the widths of the columns.
    private bool isRowWaiting;

    /// <exception cref="ArgumentException">A column is missing, or the first view has no rows.</exception>
    public TrainingRows(IReadOnlyList<IDataView> views, string[] inputs, string[] labels, string? group, FitLog log)
    {
        this.views = views;
        this.inputs = inputs;
        this.labels = labels;
        this.group = group;
        this.log = log;
        try
        {
            Columns = OpenNext();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public FilterColumns Columns { get; }

    /// <summary>Which view a row is in, and its place there.</summary>
    public (int View, long Row) Locate(long row)
    {
        int view = starts.FindLastIndex(start => start <= row);
        return (view, row - starts[view]);
    }

    public bool Next(Span<double> row, out bool startsRecording)
    {
        startsRecording = false;
        if (!isRowWaiting && !TryRead())
        {
            return false;
        }

        isRowWaiting = false;
        startsRecording = groups!.StartsRecording();
        reader!.Values.CopyTo(row);
        rows++;
        return true;
    }

    public void Dispose() => cursor?.Dispose();

    private bool TryRead()
    {
        if (moveNext())
        {
            reader!.Read();
            return true;
        }

        if (starts.Count == views.Count)
        {
            moveNext = () => false;
            return false;
        }

        FilterColumns next = OpenNext();
        if (!next.Matches(Columns))
        {
            throw new ArgumentException($"Recording {starts.Count} goes from {next}, but the first from {Columns}.");
        }

        return true;
    }

    private FilterColumns OpenNext()
    {
        IDataView view = views[starts.Count];
        starts.Add(rows);
        DataViewSchema.Column[] values =
        [
            .. Schemas.Find(view.Schema, inputs, "input", allowIntegers: true),
            .. Schemas.Find(view.Schema, labels, "label", allowIntegers: true),
        ];
        DataViewSchema.Column? marker = GroupWatch.Find(view.Schema, group);
        if (group is not null && marker is null)
        {
            throw GroupWatch.Missing(group, view.Schema.Where(column => !column.IsHidden).Select(column => column.Name));
        }

        cursor?.Dispose();
        cursor = RowReader.OpenCursor(view, marker is null ? values : [.. values, marker.Value]);
        moveNext = ChannelColumns.Reporting(cursor, expectedRows: null, log, onProgress: null);
        reader = new RowReader(cursor, values, allowMissing: true, source: view) { InfinityIsMissing = true };
        groups = new GroupWatch(cursor, marker);
        isRowWaiting = moveNext();
        reader.Read();

        ColumnLayout[] layout = [.. values.Zip(reader.Widths, ColumnLayout.Of)];
        return new FilterColumns(layout[..inputs.Length], layout[inputs.Length..], group);
    }
}
