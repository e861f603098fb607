using Microsoft.ML;

namespace TensorKaczmarz.ML;

/// <summary>This library's estimators on <c>ml.Transforms</c>.</summary>
public static partial class TensorCatalog
{
    /// <summary>
    /// Learns X in A∗X ≈ B from one example a row: each input [channels, samples] is a horizontal slice of A,
    /// and each label [outputs, samples] one of B. The fitted transformer writes input∗X.
    /// </summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnName">The column to write.</param>
    /// <param name="inputColumnName">A float or double column, with the samples running fastest.</param>
    /// <param name="labelColumnName">What to predict. <c>Transform</c> does not need it.</param>
    /// <param name="samples">
    /// The samples in each channel. Null takes the last dimension of an input or label type that has several; failing that it is 1,
    /// which is ordinary linear regression. A DataFrame's vector columns have no dimensions, so give it for those.
    /// </param>
    /// <param name="solver">Null streams the data and solves directly. An iterative solver holds the examples in memory.</param>
    /// <param name="ridge">Null adds one only if the plain fit would be wild, as with few examples or twin channels.</param>
    /// <param name="options">The tolerance, the budget, cancellation and the like.</param>
    /// <param name="skipMissing">Whether rows with NaN are left out of the fit and predicted as NaN, rather than refused.</param>
    public static TensorRegressionEstimator TensorRegression(
        this TransformsCatalog catalog,
        string outputColumnName,
        string inputColumnName = "Features",
        string labelColumnName = "Label",
        int? samples = null,
        Solver? solver = null,
        Ridge? ridge = null,
        SolveOptions? options = null,
        bool skipMissing = false) => new(
            MLNetInternals.EnvironmentOf(catalog),
            new RegressionSettings([outputColumnName], [inputColumnName], [labelColumnName], ridge ?? RidgeOf(options), skipMissing),
            samples,
            solver,
            options);

    /// <summary>
    /// Learns a multichannel filter from a recording with one row per time step. It cuts overlapping windows, removes each channel's
    /// offset and runs the tensor regression. The fitted transformer overlap-adds back to one output row per input row.
    /// </summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnNames">The columns to write, one for each label column.</param>
    /// <param name="inputColumnNames">Float or double columns. A scalar column is one channel, and a vector column several.</param>
    /// <param name="labelColumnNames">What to predict. <c>Transform</c> does not need them.</param>
    /// <param name="window">The rows in a window. Make it at least eight times as long as the filter's memory.</param>
    /// <param name="solver">Null streams the data and solves directly. An iterative solver holds the windows in memory.</param>
    /// <param name="ridge">Null adds one only if the plain fit would be wild, as with few windows or twin channels.</param>
    /// <param name="options">The tolerance, the budget, cancellation and the like.</param>
    /// <param name="skipMissing">Whether windows with NaN are left out of the fit, and rows with NaN predicted as NaN, rather than refused.</param>
    public static MultichannelFilterEstimator MultichannelFilter(
        this TransformsCatalog catalog,
        string[] outputColumnNames,
        string[] inputColumnNames,
        string[] labelColumnNames,
        int window = 64,
        Solver? solver = null,
        Ridge? ridge = null,
        SolveOptions? options = null,
        bool skipMissing = false) => new(
            MLNetInternals.EnvironmentOf(catalog),
            new RegressionSettings(outputColumnNames, inputColumnNames, labelColumnNames, ridge ?? RidgeOf(options), skipMissing),
            window,
            solver,
            options);

    private static Ridge? RidgeOf(SolveOptions? options) => options is null || options.Ridge == Ridge.None ? null : options.Ridge;
}
