using Microsoft.ML;
using TensorKaczmarz.ML;

namespace TensorKaczmarz.Jobs;

/// <summary>The side of an estimator that stays with the caller: it adds up the shards' statistics, and solves.</summary>
internal abstract class Merger(Recipe recipe)
{
    /// <summary>The side that goes to where the shards are.</summary>
    public Recipe Recipe => recipe;

    /// <exception cref="NotSupportedException">The estimator has no statistics to merge.</exception>
    public static Merger For(IEstimator<ITransformer> estimator) =>
        estimator switch
        {
            LaggedFilterEstimator lagged => For(lagged),
            MultichannelFilterEstimator windowed => For(windowed, RecipeOf(windowed)),
            TensorRegressionEstimator regression => For(regression, RecipeOf(regression)),
            DenoiseEstimator denoiser => For(denoiser),
            _ => throw new NotSupportedException(
                $"{estimator.GetType().Name} cannot be fitted in shards. "
                    + "LaggedFilter, MultichannelFilter, TensorRegression and Denoise can."
            ),
        };

    public abstract void Add(Stream statistics);

    public abstract TensorTransformer Fit();

    private static Of<LaggedStatistics> For(LaggedFilterEstimator estimator)
    {
        LaggedFilterOptions options = estimator.Options;
        bool isRobust = options.Robust || options.Solver is RobustSolver;
        string? group = options.GroupColumnName;
        var recipe = new LaggedRecipe(estimator.Inputs, estimator.Labels, options.Past, options.Future, group, isRobust);
        return new Of<LaggedStatistics>(recipe, LaggedStatistics.Load, (total, next) => total.Merge(next), estimator.Fit);
    }

    private static Of<DenoiseStatistics> For(DenoiseEstimator estimator)
    {
        var recipe = new DenoiserRecipe(estimator.Inputs, estimator.Options.Hum, estimator.Options.Rate);
        return new Of<DenoiseStatistics>(recipe, DenoiseStatistics.Load, (total, next) => total.Merge(next), estimator.Fit);
    }

    private static Of<RegressionStatistics> For<TModel>(RegressionEstimator<TModel> estimator, Recipe recipe)
        where TModel : RegressionTransformer
    {
        if (estimator.NeedsExamples)
        {
            throw new NotSupportedException(
                "This solver needs the examples themselves, and a fit in shards has only their sums."
            );
        }

        return new Of<RegressionStatistics>(recipe, RegressionStatistics.Load, (total, next) => total.Merge(next), estimator.Fit);
    }

    private static WindowedRecipe RecipeOf(MultichannelFilterEstimator estimator)
    {
        RegressionSettings settings = estimator.Settings;
        return new WindowedRecipe(settings.Inputs, settings.Labels, estimator.Samples.GetValueOrDefault(), settings.SkipMissing);
    }

    private static RegressionRecipe RecipeOf(TensorRegressionEstimator estimator)
    {
        RegressionSettings settings = estimator.Settings;
        return new RegressionRecipe(
            settings.Inputs[0], settings.Labels[0], estimator.Samples, estimator.HasIntercept, settings.SkipMissing
        );
    }

    private sealed class Of<TStatistics>(
        Recipe recipe,
        Func<Stream, TStatistics> load,
        Func<TStatistics, TStatistics, TStatistics> merge,
        Func<TStatistics, TensorTransformer> fit
    ) : Merger(recipe)
        where TStatistics : class
    {
        private TStatistics? total;

        public override void Add(Stream statistics)
        {
            TStatistics next = load(statistics);
            total = total is null ? next : merge(total, next);
        }

        public override TensorTransformer Fit()
        {
            TStatistics all = total ?? throw new InvalidOperationException("No shard has been added.");
            return fit(all);
        }
    }
}
