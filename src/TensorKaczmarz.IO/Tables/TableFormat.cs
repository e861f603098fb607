namespace TensorKaczmarz.IO;

/// <summary>The formats that a table can be in. All but WFDB can be written.</summary>
internal enum TableFormat
{
    Csv,
    Edf,
    Bdf,
    Parquet,
    Wfdb,
}
