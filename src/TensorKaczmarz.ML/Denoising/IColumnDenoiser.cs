using Microsoft.ML;

namespace TensorKaczmarz.ML;

/// <summary>What a <see cref="DenoiseEstimator"/> has fitted. It is safe to share between threads.</summary>
internal interface IColumnDenoiser
{
    DenoiserKind Kind { get; }

    /// <summary>As it was given, or as the fit measured it. It is null if the data showed none.</summary>
    NoiseModel? Noise { get; }

    IEnumerable<string> Notes { get; }

    /// <summary>Checks the input columns, and describes an output for each.</summary>
    ColumnMap Bind(DataViewSchema schema, DataViewSchema.Column[] columns, string[] outputs);

    /// <summary>Writes what follows the kind in the payload.</summary>
    void Write(PayloadWriter writer);
}

/// <summary>What a row is to a denoiser. These numbers are part of the saved format.</summary>
internal enum DenoiserKind
{
    /// <summary>A whole signal, image or volume, in vector columns.</summary>
    Rows = 0,

    /// <summary>One time step, in scalar columns.</summary>
    Recording = 1,
}
