using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>
/// Learns the exact least-squares filter from recordings with one row per time step.
/// <c>ml.Transforms.LaggedFilter</c> creates it.
/// </summary>
public sealed class LaggedFilterEstimator : IEstimator<LaggedFilterTransformer>
{
    // Two for each fold.
    private const int FewestRows = 2 * RecordingSums.FoldCount;

    private readonly IHostEnvironment? environment;
    private readonly string[] outputs;
    private readonly string[] inputs;
    private readonly string[] labels;
    private readonly LaggedFilterOptions options;

    internal LaggedFilterEstimator(
        IHostEnvironment? environment,
        string[] outputColumnNames,
        string[] inputColumnNames,
        string[] labelColumnNames,
        LaggedFilterOptions options
    )
    {
        this.environment = environment;
        this.options = options;
        outputs = ColumnNames.Checked(outputColumnNames, nameof(outputColumnNames));
        inputs = ColumnNames.Checked(inputColumnNames, nameof(inputColumnNames));
        labels = ColumnNames.Checked(labelColumnNames, nameof(labelColumnNames));
        ColumnNames.RequireOneEach(outputs, labels, "label");
    }

    internal string[] Inputs => inputs;

    internal string[] Labels => labels;

    internal LaggedFilterOptions Options => options;

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        SchemaShape.Column[] inputColumns = Schemas.Find(inputSchema, inputs, "input", allowIntegers: true);
        SchemaShape.Column[] labelColumns = Schemas.Find(inputSchema, labels, "label", allowIntegers: true);
        if (options.GroupColumnName is string group && inputSchema.All(column => column.Name != group))
        {
            throw GroupWatch.Missing(group, inputSchema.Select(column => column.Name));
        }

        NumberDataViewType item = Schemas.OutputItemType(inputColumns.Select(column => Schemas.Holding(column.ItemType)));
        return SchemaShapes.With(inputSchema, outputs.Zip(labelColumns.Select(label => SchemaShapes.Like(label, item))));
    }

    /// <summary>Reads the data once, and solves.</summary>
    /// <exception cref="NotConvergedException">An iterative solver stopped short of its tolerance.</exception>
    public LaggedFilterTransformer Fit(IDataView input) => Fit(Gather(input));

    /// <summary>Chooses the lengths and the ridges, and solves, from statistics alone.</summary>
    /// <exception cref="ArgumentException">They were gathered with other settings, or from too few rows.</exception>
    /// <exception cref="NotConvergedException">An iterative solver stopped short of its tolerance.</exception>
    public LaggedFilterTransformer Fit(LaggedStatistics statistics)
    {
        ArgumentNullException.ThrowIfNull(statistics);
        RequireOwn(statistics);
        RequireRows(statistics);

        using var log = new FitLog(environment, nameof(LaggedFilterEstimator));
        using Workers.LimitScope threads = Workers.Limit(options.SolveOptions.MaxThreads);
        using Cancellation.Scope watching = Cancellation.Watch(options.SolveOptions.CancellationToken);
        FittedFilter fitted = FilterFit.Solve(statistics.Sums, options.ToSettings());
        var transformer = new LaggedFilterTransformer(LaggedModel.Of(outputs, statistics, fitted));
        foreach (TargetFit target in transformer.Targets)
        {
            log.Info($"{target}");
        }

        foreach (string warning in transformer.Warnings)
        {
            log.Warning($"{warning}");
        }

        NotConvergedException.ThrowIfShort(fitted.Result, options.SolveOptions, transformer);
        return transformer;
    }

    /// <summary>Reads one or more whole recordings into statistics, in memory that has a bound however long they are.</summary>
    public LaggedStatistics Gather(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return Gather([input], (_, row) => $"{row + 1}");
    }

    /// <summary>Reads several data views in turn. No recording goes on from one to the next.</summary>
    /// <param name="recordings">Each with the name by which warnings speak of it.</param>
    public LaggedStatistics Gather(IEnumerable<(string Name, IDataView Data)> recordings)
    {
        ArgumentNullException.ThrowIfNull(recordings);
        (string Name, IDataView Data)[] named = [.. recordings];
        if (named is [] || named.Any(each => each.Data is null))
        {
            throw new ArgumentException("At least one recording is needed, and none may be null.", nameof(recordings));
        }

        return Gather([.. named.Select(each => each.Data)], (view, row) => $"{row + 1} of {named[view].Name}");
    }

    /// <summary>How far a gathering of this recording would reach, on a side whose length is not given.</summary>
    internal int ReachOf(IDataView input)
    {
        using var log = new FitLog(environment, nameof(LaggedFilterEstimator));
        using Cancellation.Scope watching = Cancellation.Watch(options.SolveOptions.CancellationToken);
        using var rows = new TrainingRows([input], inputs, labels, options.GroupColumnName, log);
        int inputChannels = rows.Columns.Inputs.Sum(column => column.Width);
        int labelChannels = rows.Columns.Labels.Sum(column => column.Width);
        return Gatherer.ReachOf(rows.Next, inputChannels, labelChannels, options.ToSettings());
    }

    /// <summary>Gathers one of several recordings as far as the others, however short it is.</summary>
    internal LaggedStatistics GatherShard(string name, IDataView input, int? reach) =>
        Gather([input], (_, row) => $"{row + 1} of {name}", reach);

    private static void RequireRows(LaggedStatistics statistics)
    {
        if (statistics.RowsUsed >= FewestRows)
        {
            return;
        }

        GatherReport report = statistics.Report;
        string gaps = report.Incomplete > 0 ? $" Missing values spoil {report.Incomplete}." : "";
        throw new ArgumentException(
            $"Too few rows: a fit takes {FewestRows} that have their targets and {statistics.Sums.Shape.Taps} rows of inputs "
                + $"round them, and the data has {statistics.RowsUsed} of those in {report.Rows}.{gaps}"
        );
    }

    private LaggedStatistics Gather(IDataView[] views, Func<int, long, string> nameOfRow, int? reach = null)
    {
        using var log = new FitLog(environment, nameof(LaggedFilterEstimator));
        using Workers.LimitScope threads = Workers.Limit(options.SolveOptions.MaxThreads);
        using Cancellation.Scope watching = Cancellation.Watch(options.SolveOptions.CancellationToken);
        using var rows = new TrainingRows(views, inputs, labels, options.GroupColumnName, log);
        FilterColumns columns = rows.Columns;
        int inputChannels = columns.Inputs.Sum(column => column.Width);
        int labelChannels = columns.Labels.Sum(column => column.Width);
        FilterSettings settings = options.ToSettings() with { Reach = reach };
        (RecordingSums sums, GatherTally tally) = Gatherer.Gather(rows.Next, inputChannels, labelChannels, settings);

        if (tally.EmptyColumns is [int empty, ..])
        {
            string[] channels = [.. columns.InputChannels, .. columns.LabelChannels];
            throw new ArgumentException($"Column '{channels[empty]}' has no values, so there is no row to learn from.");
        }

        string NameOf(long row)
        {
            (int view, long place) = rows.Locate(row);
            return nameOfRow(view, place);
        }

        log.Info($"Read {tally.Rows:N0} rows, of which {sums.Examples:N0} are used.");
        return new LaggedStatistics(columns, sums, GatherReport.Of(tally, options.Robust, NameOf));
    }

    private void RequireOwn(LaggedStatistics statistics)
    {
        FilterColumns columns = statistics.Columns;
        LagShape shape = statistics.Sums.Shape;
        bool inputsFit = columns.Inputs.Select(column => column.Name).SequenceEqual(inputs);
        bool labelsFit = columns.Labels.Select(column => column.Name).SequenceEqual(labels);
        bool lengthsFit = (options.Past ?? 0) <= shape.Past && (options.Future ?? 0) <= shape.Future;
        if (!inputsFit || !labelsFit || !lengthsFit || columns.Group != options.GroupColumnName)
        {
            throw new ArgumentException(
                $"The statistics of {statistics} were gathered by an estimator with other settings.",
                nameof(statistics)
            );
        }
    }
}
