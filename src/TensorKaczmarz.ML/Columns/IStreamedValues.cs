namespace TensorKaczmarz.ML;

/// <summary>New values that are made in order: one row of them for each row that a <see cref="LookAhead"/> reads.</summary>
internal interface IStreamedValues : INewValues
{
    /// <summary>Moves to the next row, reading ahead as far as that takes. Returns false after the last.</summary>
    bool MoveNext();
}
