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
    private readonly bool windowed;
    private readonly int? samples;
    private readonly Solver solver;
    private readonly SolveOptions options;

    private protected RegressionEstimator(
        IHostEnvironment? environment,
        RegressionSettings settings,
        bool windowed,
        int? samples,
        Solver? solver,
        SolveOptions? options
    )
    {
        (Environment, this.settings, this.windowed, this.samples) = (environment, settings, windowed, samples);
        (this.solver, this.options) = (solver ?? Solver.Default, options ?? SolveOptions.Default);
    }

    private protected IHostEnvironment? Environment { get; }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        NumberDataViewType item = Schemas.OutputItemType(
            Schemas.Find(inputSchema, settings.Inputs, "input").Select(column => column.ItemType)
        );
        return Schemas.With(
            inputSchema,
            settings.Outputs.Zip(Schemas.Find(inputSchema, settings.Labels, "label"), (name, label) =>
                (name, Schemas.Like(label, item))
            )
        );
    }

    /// <summary>Reads the data once, and solves.</summary>
    /// <exception cref="NotConvergedException">An iterative solver stopped short of its tolerance.</exception>
    public TTransformer Fit(IDataView input)
    {
        using var log = new FitLog(Environment, GetType().Name);
        List<double[]>? examples = solver is KaczmarzSolver ? [] : null;
        return Solve(Read(input, examples, log), examples, log);
    }

    /// <summary>Solves from statistics alone. An iterative solver then runs on their small equivalent system.</summary>
    /// <exception cref="ArgumentException">They were gathered from other columns or with other settings.</exception>
    public TTransformer Fit(RegressionStatistics statistics)
    {
        ArgumentNullException.ThrowIfNull(statistics);
        using var log = new FitLog(Environment, GetType().Name);
        return statistics.IsFor(settings, windowed, samples)
            ? Solve(statistics, null, log)
            : throw new ArgumentException(
                $"The statistics of {statistics} were gathered by an estimator with other settings.",
                nameof(statistics)
            );
    }

    /// <summary>Reads one shard of the data into statistics, in memory that does not grow with its rows.</summary>
    public RegressionStatistics Gather(IDataView input)
    {
        using var log = new FitLog(Environment, GetType().Name);
        return Read(input, null, log);
    }

    private protected abstract TTransformer Create(RegressionModel model);

    private static (Tensor3 A, Tensor3 B) Stack(List<double[]> examples, SufficientStatistics sums)
    {
        Tensor3 a = new(examples.Count, sums.Inputs, sums.Depth),
            b = new(examples.Count, sums.Outputs, sums.Depth);
        int split = sums.Inputs * sums.Depth;
        for (int i = 0; i < examples.Count; i++)
        {
            examples[i].AsSpan(..split).CopyTo(a.Values.AsSpan(i * split));
            examples[i].AsSpan(split..).CopyTo(b.Values.AsSpan(i * sums.Outputs * sums.Depth));
        }

        examples.Clear();
        StatisticsAccumulator.Subtract(a, sums.Means.Take(sums.Inputs).ToArray());
        StatisticsAccumulator.Subtract(b, sums.Means.Skip(sums.Inputs).ToArray());
        return (a, b);
    }

    private RegressionStatistics Read(IDataView input, List<double[]>? examples, FitLog log)
    {
        using Workers.LimitScope threads = Workers.Limit(options.MaxThreads);
        return new ExampleReader(settings, windowed, samples).Read(input, examples, log, options.CancellationToken);
    }

    private TTransformer Solve(RegressionStatistics statistics, List<double[]>? examples, FitLog log)
    {
        using Workers.LimitScope threads = Workers.Limit(options.MaxThreads);
        SufficientStatistics sums = statistics.Sums;
        double ridge = RegressionRidge.Choose(
            sums,
            settings.Ridge,
            windowed ? (double)sums.Depth / WindowCutter.Hop(sums.Depth) : 1
        );
        (Tensor3 a, Tensor3 b) = examples is null ? sums.System : Stack(examples, sums);
        SolveResult result = solver.Solve(
            a,
            b,
            options with
            {
                Ridge = ridge,
                Bounds = settings.Bounds,
                Noise = null,
                OnProgress = (iteration, error) => log.Progress($"Iteration {iteration:N0}, relative error {error:0.0e0}."),
            }
        );
        log.Info($"{result}");
        TTransformer transformer = Create(new RegressionModel(settings, statistics, result));
        NotConvergedException.ThrowIfShort(result, options, transformer);
        return transformer;
    }
}
