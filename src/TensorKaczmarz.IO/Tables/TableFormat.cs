namespace TensorKaczmarz.IO;

/// <summary>The formats that a table can be written in.</summary>
internal enum TableFormat
{
    Csv,
    Edf,
    Bdf,
    Parquet,
}
