using Microsoft.ML;
using Microsoft.ML.Runtime;
using TensorKaczmarz.Regression;

namespace TensorKaczmarz.ML;

/// <summary>This library's estimators on <c>ml.Transforms</c>.</summary>
public static class TensorCatalog
{
    /// <summary>Removes noise, with no clean data to learn from. NaN stays NaN.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnName">The column to write, in the shape of the input.</param>
    /// <param name="inputColumnName">
    /// A vector column with a signal, an image or a volume in each row, or a scalar column with one row per time step.
    /// </param>
    /// <param name="options">
    /// The noise if it is known, the strength, and hum. Otherwise each vector's own noise is measured, unless it has under
    /// 1,024 points: those share the noise that <c>Fit</c> measured.
    /// </param>
    /// <param name="axes">
    /// A letter for each axis of a vector, as <see cref="NamedArray"/> has them, such as <c>yxc</c>. Null guesses them.
    /// </param>
    /// <param name="lengths">
    /// Null reads them from the column's type, as <c>ExtractPixels</c> sets it. A vector with no dimensions is a signal.
    /// </param>
    /// <param name="clamp">
    /// Limits on the output. Null rounds and clamps each row of 8-bit pixels, as <c>ConvertToImage</c> needs,
    /// and leaves other data alone. The model's notes count what is clamped.
    /// </param>
    public static DenoiseEstimator Denoise(
        this TransformsCatalog catalog,
        string outputColumnName,
        string inputColumnName,
        DenoiseOptions? options = null,
        string? axes = null,
        int[]? lengths = null,
        Bounds? clamp = null
    ) => catalog.Denoise([outputColumnName], [inputColumnName], options, axes, lengths, clamp);

    /// <summary>Removes noise from several columns at once. They are the channels of one recording, image or volume.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnNames">The columns to write, one for each input.</param>
    /// <param name="inputColumnNames">Scalar columns with one row per time step, or vector columns of one length.</param>
    /// <param name="options">The noise if it is known, the strength, and hum.</param>
    /// <param name="axes">A letter for each axis of one column's vector. Null guesses them.</param>
    /// <param name="lengths">The lengths of one column's vector. Null reads them from the column's type.</param>
    /// <param name="clamp">Limits on the output.</param>
    public static DenoiseEstimator Denoise(
        this TransformsCatalog catalog,
        string[] outputColumnNames,
        string[] inputColumnNames,
        DenoiseOptions? options = null,
        string? axes = null,
        int[]? lengths = null,
        Bounds? clamp = null
    )
    {
        IHostEnvironment? environment = MLNetInternals.EnvironmentOf(catalog);
        var settings = new DenoiseSettings(options ?? new DenoiseOptions(), axes, lengths?.ToArray(), clamp);
        return new DenoiseEstimator(environment, outputColumnNames, inputColumnNames, settings);
    }

    /// <summary>Fills gaps from the known values alone. NaN, ∞ and a DataFrame's null are gaps.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnName">The column to write, in the shape of the input: float if that is, else double.</param>
    /// <param name="inputColumnName">
    /// A vector column with a signal, an image or a volume in each row, or a scalar column with one row per time step.
    /// </param>
    /// <param name="options">A value or a mask that marks gaps too, and whether to replace outliers.</param>
    /// <param name="axes">
    /// A letter for each axis of a vector, as <see cref="NamedArray"/> has them, such as <c>yxc</c>. Null guesses them.
    /// </param>
    /// <param name="lengths">Null reads them from the column's type. A vector with no dimensions is a signal.</param>
    public static FillEstimator FillGaps(
        this TransformsCatalog catalog,
        string outputColumnName,
        string inputColumnName,
        FillOptions? options = null,
        string? axes = null,
        int[]? lengths = null
    ) => catalog.FillGaps([outputColumnName], [inputColumnName], options, axes, lengths);

    /// <summary>Fills several columns from one another. They are the channels of one recording, image or volume.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnNames">The columns to write, one for each input.</param>
    /// <param name="inputColumnNames">Scalar columns with one row per time step, or vector columns of one length.</param>
    /// <param name="options">A value or a mask that marks gaps too, and whether to replace outliers.</param>
    /// <param name="axes">A letter for each axis of one column's vector. Null guesses them.</param>
    /// <param name="lengths">The lengths of one column's vector. Null reads them from the column's type.</param>
    public static FillEstimator FillGaps(
        this TransformsCatalog catalog,
        string[] outputColumnNames,
        string[] inputColumnNames,
        FillOptions? options = null,
        string? axes = null,
        int[]? lengths = null
    )
    {
        IHostEnvironment? environment = MLNetInternals.EnvironmentOf(catalog);
        return new FillEstimator(environment, outputColumnNames, inputColumnNames, options ?? new FillOptions(), axes, lengths);
    }

    /// <summary>
    /// Learns X in A∗X ≈ B from one example a row: each input [channels, samples] is a horizontal slice of A,
    /// and each label [outputs, samples] one of B. The fitted transformer writes input∗X.
    /// For an intercept, use the overload that takes <see cref="TensorRegressionOptions"/>.
    /// </summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnName">The column to write.</param>
    /// <param name="inputColumnName">A float or double column, with the samples running fastest.</param>
    /// <param name="labelColumnName">What to predict. <c>Transform</c> does not need it.</param>
    /// <param name="samples">
    /// The samples in each channel. Null takes the last dimension of an input or label type that has several;
    /// failing that it is 1, which is ordinary linear regression.
    /// A DataFrame's vector columns have no dimensions, so give it for those.
    /// </param>
    /// <param name="solver">Null streams the data and solves directly. Only a Kaczmarz method holds the examples.</param>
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
        bool skipMissing = false
    )
    {
        IHostEnvironment? environment = MLNetInternals.EnvironmentOf(catalog);
        var settings = new RegressionSettings(
            [outputColumnName],
            [inputColumnName],
            [labelColumnName],
            RegressionRidgeOf(ridge, options),
            options?.Bounds,
            skipMissing
        );
        return new TensorRegressionEstimator(environment, settings, Centering.None, samples, solver, options);
    }

    /// <summary>Learns X, and an intercept C if it is asked for, in input∗X + C ≈ label from one example a row.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="options">The columns, the intercept and every other setting.</param>
    public static TensorRegressionEstimator TensorRegression(this TransformsCatalog catalog, TensorRegressionOptions options)
    {
        IHostEnvironment? environment = MLNetInternals.EnvironmentOf(catalog);
        ArgumentNullException.ThrowIfNull(options);
        SolveOptions? solving = options.SolveOptions;
        var settings = new RegressionSettings(
            [options.OutputColumnName],
            [options.InputColumnName],
            [options.LabelColumnName],
            RegressionRidgeOf(options.Ridge, solving),
            solving?.Bounds,
            options.SkipMissing
        );
        Centering centering = options.Intercept ? Centering.Values : Centering.None;
        return new TensorRegressionEstimator(environment, settings, centering, options.Samples, options.Solver, solving);
    }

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

    /// <summary>
    /// Subtracts from some columns of a recording what a filter of others predicts of them. The filter learns as the rows
    /// stream by, and follows a path of the noise that changes.
    /// </summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnNames">The columns to write, one for each primary.</param>
    /// <param name="referenceColumnNames">Columns that pick up the noise but not the signal. A vector holds several.</param>
    /// <param name="primaryColumnNames">The columns to clean.</param>
    /// <param name="options">The lengths, the forgetting and a group column.</param>
    public static NoiseCancellerEstimator CancelNoise(
        this TransformsCatalog catalog,
        string[] outputColumnNames,
        string[] referenceColumnNames,
        string[] primaryColumnNames,
        NoiseCancellerOptions? options = null
    )
    {
        IHostEnvironment? environment = MLNetInternals.EnvironmentOf(catalog);
        return new(environment, outputColumnNames, referenceColumnNames, primaryColumnNames, options ?? new());
    }

    /// <summary>
    /// Learns a multichannel filter from a recording with one row per time step. It cuts overlapping windows,
    /// removes each channel's offset and runs the tensor regression.
    /// The fitted transformer overlap-adds back to one output row per input row.
    /// </summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnNames">The columns to write, one for each label column.</param>
    /// <param name="inputColumnNames">
    /// Float or double columns. A scalar column is one channel, and a vector column several.
    /// </param>
    /// <param name="labelColumnNames">What to predict. <c>Transform</c> does not need them.</param>
    /// <param name="window">The rows in a window. Make it at least eight times as long as the filter's memory.</param>
    /// <param name="solver">Null streams the data and solves directly. Only a Kaczmarz method holds the windows.</param>
    /// <param name="ridge">Null adds one only if the plain fit would be wild, as with few windows or twin channels.</param>
    /// <param name="options">The tolerance, the budget, cancellation and the like.</param>
    /// <param name="skipMissing">
    /// Whether windows with NaN are left out of the fit, and rows with NaN predicted as NaN, rather than refused.
    /// </param>
    public static MultichannelFilterEstimator MultichannelFilter(
        this TransformsCatalog catalog,
        string[] outputColumnNames,
        string[] inputColumnNames,
        string[] labelColumnNames,
        int window = 64,
        Solver? solver = null,
        Ridge? ridge = null,
        SolveOptions? options = null,
        bool skipMissing = false
    )
    {
        IHostEnvironment? environment = MLNetInternals.EnvironmentOf(catalog);
        var settings = new RegressionSettings(
            outputColumnNames,
            inputColumnNames,
            labelColumnNames,
            RegressionRidgeOf(ridge, options),
            options?.Bounds,
            skipMissing
        );
        return new MultichannelFilterEstimator(environment, settings, window, solver, options);
    }

    /// <summary>
    /// Undoes a known degradation A. Each row holds an observation B, and the fitted transformer writes the X with A∗X ≈ B.
    /// </summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnName">The column to write, as [A.Columns, K, A.Depth].</param>
    /// <param name="inputColumnName">
    /// A float or double column that holds B as [A.Rows, K, A.Depth]. K follows from its length.
    /// </param>
    /// <param name="degradation">A. A dense or sparse one is saved with the model; an operator of your own cannot be.</param>
    /// <param name="solver">Null factors A once, which makes each row cheap. An iterative solver runs anew for each row.</param>
    /// <param name="ridge">Null takes one from the data, but only if plain least squares would amplify the noise.</param>
    /// <param name="options">The tolerance, the budget, bounds, cancellation and the like.</param>
    public static RestoreEstimator Restore(
        this TransformsCatalog catalog,
        string outputColumnName,
        string inputColumnName,
        ITensorOperator degradation,
        Solver? solver = null,
        Ridge? ridge = null,
        SolveOptions? options = null
    )
    {
        IHostEnvironment? environment = MLNetInternals.EnvironmentOf(catalog);
        solver ??= Solver.Default;
        options ??= SolveOptions.Default;
        ridge ??= RidgeOf(options);
        var tensor = new TensorDegradation(degradation, solver, options, ridge);
        return new RestoreEstimator(environment, [outputColumnName], [inputColumnName], tensor);
    }

    /// <summary>Undoes a blur, or just removes noise. <c>Fit</c> takes the noise and the strength from the first rows.</summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnName">The column to write, in the shape of the input.</param>
    /// <param name="inputColumnName">
    /// A vector column with a signal, an image or a volume in each row, or a scalar column that is one long signal.
    /// </param>
    /// <param name="psf">The blur.</param>
    /// <param name="shape">
    /// Null reads it from the column's type, as <c>ExtractPixels</c> sets it. A vector with no dimensions is a signal.
    /// </param>
    /// <param name="options">The prior, and the noise or the strength if they are known.</param>
    /// <param name="clamp">
    /// Limits on the output. Null rounds and clamps each row of 8-bit pixels, as <c>ConvertToImage</c> needs,
    /// and leaves other data alone. The model's notes count what is clamped.
    /// </param>
    public static RestoreEstimator Restore(
        this TransformsCatalog catalog,
        string outputColumnName,
        string inputColumnName,
        Psf psf,
        GridShape? shape = null,
        RestoreOptions? options = null,
        Bounds? clamp = null
    ) => catalog.Restore([outputColumnName], [inputColumnName], psf, shape, options, clamp);

    /// <summary>
    /// Undoes a blur in several columns at once. They are the channels of one observation, and share their edges.
    /// </summary>
    /// <param name="catalog">The catalog.</param>
    /// <param name="outputColumnNames">The columns to write, one for each input.</param>
    /// <param name="inputColumnNames">Vector columns of one length, or scalar columns with one row per time step.</param>
    /// <param name="psf">The blur.</param>
    /// <param name="shape">The shape of one column's vector. Null reads it from the column's type.</param>
    /// <param name="options">The prior, and the noise or the strength if they are known.</param>
    /// <param name="clamp">Limits on the output.</param>
    public static RestoreEstimator Restore(
        this TransformsCatalog catalog,
        string[] outputColumnNames,
        string[] inputColumnNames,
        Psf psf,
        GridShape? shape = null,
        RestoreOptions? options = null,
        Bounds? clamp = null
    )
    {
        IHostEnvironment? environment = MLNetInternals.EnvironmentOf(catalog);
        var blur = new BlurDegradation(psf, shape, options ?? new RestoreOptions(), clamp);
        return new RestoreEstimator(environment, outputColumnNames, inputColumnNames, blur);
    }

    internal static Ridge? RegressionRidgeOf(Ridge? ridge, SolveOptions? options) =>
        ridge ?? RidgeOf(options) ?? RidgeForNoise(options);

    // Statistics have fewer rows than the data did, so a solver could not tell from them how large the noise should be.
    private static Ridge? RidgeForNoise(SolveOptions? options) => options?.Noise is double noise ? Ridge.FromNoise(noise) : null;

    private static Ridge? RidgeOf(SolveOptions? options) => options is null || options.Ridge == Ridge.None ? null : options.Ridge;
}
