namespace TensorKaczmarz.ML;

/// <summary>Every setting of <c>ml.Transforms.TensorRegression</c>.</summary>
public sealed record TensorRegressionOptions
{
    /// <summary>The column to write; <c>Score</c> by default.</summary>
    public string OutputColumnName { get; init; } = "Score";

    /// <summary>A float or double column, with the samples running fastest; <c>Features</c> by default.</summary>
    public string InputColumnName { get; init; } = "Features";

    /// <summary>What to predict; <c>Label</c> by default. <c>Transform</c> does not need it.</summary>
    public string LabelColumnName { get; init; } = "Label";

    /// <summary>
    /// The samples in each channel. Null takes the last dimension of an input or label type that has several, or else 1.
    /// </summary>
    public int? Samples { get; init; }

    /// <summary>
    /// Whether the model is input∗X + C, with a constant in C for each value of the label.
    /// The ridge and the bounds apply to X alone.
    /// </summary>
    public bool Intercept { get; init; }

    /// <summary>Null streams the data and solves directly. Only a Kaczmarz method holds the examples.</summary>
    public Solver? Solver { get; init; }

    /// <summary>Null adds one only if the plain fit would be wild, as with few examples or twin channels.</summary>
    public Ridge? Ridge { get; init; }

    /// <summary>The tolerance, the budget, bounds, cancellation and the like.</summary>
    public SolveOptions? SolveOptions { get; init; }

    /// <summary>Whether rows with NaN are left out of the fit and predicted as NaN, rather than refused.</summary>
    public bool SkipMissing { get; init; }
}
