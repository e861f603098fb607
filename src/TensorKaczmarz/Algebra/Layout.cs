namespace TensorKaczmarz.Algebra;

/// <summary>How each slice of a <see cref="Spectrum"/> lies in memory.</summary>
internal enum Layout
{
    ColumnMajor,
    RowMajor,
}
