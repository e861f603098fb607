using Microsoft.ML.Data;

namespace TensorKaczmarz.ML;

/// <summary>A degradation as the user described it, before any data is seen.</summary>
internal interface IDegradation
{
    /// <summary>Whether scalar columns are one long signal, rather than one tiny observation a row.</summary>
    bool TakesRecordings { get; }

    CancellationToken CancellationToken { get; }

    /// <param name="type">The type of an input column.</param>
    /// <param name="columns">How many input columns there are.</param>
    /// <param name="observations">The first few, each with its columns one after the other.</param>
    IRestorer Fit(DataViewType type, int columns, IReadOnlyList<double[]> observations);
}

/// <summary>A degradation that is prepared, and whose strength is settled. It is safe to share between threads.</summary>
internal interface IRestorer
{
    /// <summary>The values in each input cell; null if the input is a recording of any length.</summary>
    int? Width { get; }

    /// <summary>The dimensions of each output cell; empty for a scalar.</summary>
    int[] OutputDimensions { get; }

    double Strength { get; }

    double? Noise { get; }

    /// <summary>Restores one observation, which it may overwrite.</summary>
    double[] Restore(double[] observation, TensorTransformer owner);

    void Write(PayloadWriter writer);
}
