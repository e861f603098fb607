using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>What the two regression estimators share: fitting in one go, or by way of statistics that can be merged.</summary>
/// <typeparam name="TTransformer">What fitting gives.</typeparam>
public abstract class RegressionEstimator<TTransformer> : IEstimator<TTransformer>
    where TTransformer : RegressionTransformer
{
    private readonly RegressionSettings settings;
    private readonly Centering centering;
    private readonly int? samples;
    private readonly Solver solver;
    private readonly SolveOptions options;

    private protected RegressionEstimator(
        IHostEnvironment? environment,
        RegressionSettings settings,
        Centering centering,
        int? samples,
        Solver? solver,
        SolveOptions? options
    )
    {
        Environment = environment;
        this.settings = settings;
        this.centering = centering;
        this.samples = samples;
        this.solver = solver ?? Solver.Default;
        this.options = options ?? SolveOptions.Default;
    }

    internal RegressionSettings Settings => settings;

    internal bool HasIntercept => centering == Centering.Values;

    internal int? Samples => samples;

    internal bool NeedsExamples => solver.NeedsSlices;

    private protected IHostEnvironment? Environment { get; }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        SchemaShape.Column[] inputs = Schemas.Find(inputSchema, settings.Inputs, "input");
        SchemaShape.Column[] labels = Schemas.Find(inputSchema, settings.Labels, "label");
        NumberDataViewType item = Schemas.OutputItemType(inputs.Select(column => column.ItemType));
        IEnumerable<DataViewType> types = labels.Select(label => SchemaShapes.Like(label, item));
        return SchemaShapes.With(inputSchema, settings.Outputs.Zip(types));
    }

    /// <summary>Reads the data once, and solves.</summary>
    /// <exception cref="NotConvergedException">An iterative solver stopped short of its tolerance.</exception>
    public TTransformer Fit(IDataView input)
    {
        using var log = new FitLog(Environment, GetType().Name);

        // A Kaczmarz method picks among the examples, so it needs them all. Any other solver needs only their statistics.
        List<double[]>? examples = solver is KaczmarzSolver || solver.NeedsSlices ? [] : null;
        RegressionStatistics statistics = Read(input, examples, log);
        return Solve(statistics, examples, log);
    }

    /// <summary>Solves from statistics alone. An iterative solver then runs on their small equivalent system.</summary>
    /// <exception cref="ArgumentException">They were gathered from other columns or with other settings.</exception>
    public TTransformer Fit(RegressionStatistics statistics)
    {
        ArgumentNullException.ThrowIfNull(statistics);
        using var log = new FitLog(Environment, GetType().Name);
        if (!statistics.IsFor(settings, centering, samples))
        {
            throw new ArgumentException(
                $"The statistics of {statistics} were gathered by an estimator with other settings.",
                nameof(statistics)
            );
        }

        if (solver.NeedsSlices)
        {
            throw new NotSupportedException($"The {solver.Name} solver needs the examples themselves. Fit it on the data.");
        }

        return Solve(statistics, examples: null, log);
    }

    /// <summary>Reads one shard of the data into statistics, in memory that does not grow with its rows.</summary>
    public RegressionStatistics Gather(IDataView input)
    {
        using var log = new FitLog(Environment, GetType().Name);
        return Read(input, examples: null, log);
    }

    private protected abstract TTransformer Create(RegressionModel model);

    private static double? NoiseOf(Ridge? ridge) => ridge is { Rule: RidgeRule.Discrepancy } rule ? rule.Value : null;

    private Ridge ChooseRidge(RegressionStatistics statistics)
    {
        // Such a solver takes the noise as it is, and refuses any ridge that was asked for.
        if (solver.SeeksStructure)
        {
            return NoiseOf(settings.Ridge) is null ? settings.Ridge ?? Ridge.None : Ridge.None;
        }

        // How many examples each sample stands in.
        SufficientStatistics sums = statistics.Sums;
        double overlap = statistics.Windowed ? (double)sums.Depth / WindowCutter.Hop(sums.Depth) : 1;
        return RegressionRidge.Choose(sums, settings.Ridge, overlap);
    }

    private IEnumerable<string> DescribeGuess(RegressionStatistics statistics)
    {
        if (samples is not null || !statistics.Inputs[0].IsVector)
        {
            return [];
        }

        string shape = $"{statistics.Sums.Inputs}×{statistics.Sums.Depth}";
        string name = statistics.Inputs[0].Name;
        return [$"Column '{name}' was taken as {shape} (channels, samples). If that is wrong, give samples."];
    }

    private RegressionStatistics Read(IDataView input, List<double[]>? examples, FitLog log)
    {
        using Workers.LimitScope threads = Workers.Limit(options.MaxThreads);
        using Cancellation.Scope watching = Cancellation.Watch(options.CancellationToken);
        return new ExampleReader(settings, centering, samples).Read(input, examples, log);
    }

    private TTransformer Solve(RegressionStatistics statistics, List<double[]>? examples, FitLog log)
    {
        using Workers.LimitScope threads = Workers.Limit(options.MaxThreads);
        using Cancellation.Scope watching = Cancellation.Watch(options.CancellationToken);
        SolveResult? search = null;
        if (solver is RobustSolver && examples is not null)
        {
            (statistics, search) = RobustExamples.LeaveOutWrong(examples, statistics, options);
            Cancellation.Check();
        }

        SufficientStatistics sums = statistics.Sums;
        Ridge ridge = ChooseRidge(statistics);
        SolveOptions settled = options with
        {
            Ridge = ridge,
            Bounds = settings.Bounds,
            Noise = solver.SeeksStructure ? NoiseOf(settings.Ridge) : null,
            OnProgress = (iteration, error) => log.Progress($"Iteration {iteration:N0}, relative error {error:0.0e0}."),
        };

        (Tensor3 a, Tensor3 b) = examples is null ? sums.System : ExampleStack.Centered(examples, sums);
        SolveResult result = (solver is RobustSolver robust ? robust.Final : solver).Solve(a, b, settled);
        if (search is not null)
        {
            result = RobustExamples.Report(result, search);
        }

        log.Info($"{result}");

        // The result's notes are saved with the model, so these go among them.
        result = result with { Notes = [.. DescribeGuess(statistics), .. result.Notes] };
        if (result.StopReason != StopReason.Cancelled && InterceptNeed.IsClear(sums, ridge))
        {
            log.Warning($"{RegressionModel.InterceptAdvice}");
            result = result with { Notes = [.. result.Notes, RegressionModel.InterceptAdvice] };
        }

        TTransformer transformer = Create(new RegressionModel(settings, statistics, result));
        NotConvergedException.ThrowIfShort(result, options, transformer);
        return transformer;
    }
}
