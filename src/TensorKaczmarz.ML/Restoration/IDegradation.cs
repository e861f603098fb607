using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>A degradation as the user described it, before any data is seen.</summary>
internal interface IDegradation
{
    /// <summary>Whether scalar columns are one long signal, rather than one tiny observation a row.</summary>
    bool TakesRecordings { get; }

    /// <summary>Whether NaN is left out of the fit, rather than refused.</summary>
    bool TakesGaps => false;

    CancellationToken CancellationToken { get; }

    /// <summary>Whether an observation shows nothing, so that nothing can be learned from it.</summary>
    bool IsBlank(DataViewType type, int columns, double[] observation);

    /// <param name="type">The type of an input column.</param>
    /// <param name="columns">How many input columns there are.</param>
    /// <param name="observations">
    /// The first few that are not blank, or else one that is. Each has its columns one after the other.
    /// </param>
    IRestorer Fit(DataViewType type, int columns, IReadOnlyList<double[]> observations);
}
