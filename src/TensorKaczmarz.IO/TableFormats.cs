namespace TensorKaczmarz.IO;

/// <summary>Picks the reader of a <see cref="TableFile"/>.</summary>
internal static class TableFormats
{
    public static TableFile Open(string path, IEnumerable<string> columnNames, CsvOptions? options) =>
        new CsvTable(path, columnNames, options ?? new CsvOptions());
}
