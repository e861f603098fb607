using Microsoft.ML;

namespace TensorKaczmarz.ML;

/// <summary>The lagged filter on <c>ml.Transforms</c>.</summary>
public static class LaggedCatalog
{
    /// <summary>
    /// Learns the exact least-squares filter from some columns of a recording to others, over earlier and later rows.
    /// </summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnNames">The columns to write, one for each label.</param>
    /// <param name="inputColumnNames">Columns of numbers with one row per time step. A vector holds several channels.</param>
    /// <param name="labelColumnNames">The columns to predict. <c>Transform</c> does not need them.</param>
    /// <param name="options">The lengths, a group column, robustness and the solver.</param>
    public static LaggedFilterEstimator LaggedFilter(
        this TransformsCatalog catalog,
        string[] outputColumnNames,
        string[] inputColumnNames,
        string[] labelColumnNames,
        LaggedFilterOptions? options = null
    ) => new(MLNetInternals.EnvironmentOf(catalog), outputColumnNames, inputColumnNames, labelColumnNames, options ?? new());
}
