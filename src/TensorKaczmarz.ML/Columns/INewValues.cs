namespace TensorKaczmarz.ML;

/// <summary>The values of a transformer's new columns, for one cursor or one mapped row.</summary>
internal interface INewValues
{
    /// <summary>The values of one new column in the current row.</summary>
    ReadOnlySpan<double> Compute(int output);
}
