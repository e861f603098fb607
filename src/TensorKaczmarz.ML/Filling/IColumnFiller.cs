using Microsoft.ML;

namespace TensorKaczmarz.ML;

/// <summary>What a <see cref="FillEstimator"/> has fitted. It is safe to share between threads.</summary>
internal interface IColumnFiller
{
    IEnumerable<string> Notes { get; }

    /// <summary>Checks the input columns, and describes an output for each.</summary>
    ColumnMap Bind(FillBinding binding);

    void Write(PayloadWriter writer);
}

/// <summary>The data that a filler is to serve.</summary>
/// <param name="Schema">Its schema.</param>
/// <param name="Columns">The inputs.</param>
/// <param name="Outputs">A name for each.</param>
/// <param name="Source">The data itself, unless rows are mapped one by one.</param>
/// <param name="OnRow">Told of each row that had a gap or an outlier.</param>
internal sealed record FillBinding(
    DataViewSchema Schema,
    DataViewSchema.Column[] Columns,
    string[] Outputs,
    IDataView? Source,
    Action<FilledRow>? OnRow
);
