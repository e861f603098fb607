using System.Globalization;
using Microsoft.Data.Analysis;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary>The file that <c>--mask</c> names: an array, a picture, or a table of numbers.</summary>
internal sealed class MaskFile
{
    private readonly NamedArray? array;
    private readonly DataFrame? table;

    public MaskFile(string path)
    {
        Path = VariableFile.FileOf(path);
        if (ArrayFile.Claims(path))
        {
            array = ArrayFile.Read(path).Data;
        }
        else
        {
            table = TableFile.Open(path).ToDataFrame();
        }
    }

    public string Path { get; }

    public NamedArray ForArray() => array ?? Of([.. table!.Columns]);

    /// <summary>For a table's channels. A mask that has columns of their names gives those, and else all its own.</summary>
    public NamedArray For(string[] channels) =>
        table is not null && channels.All(name => table.Columns.IndexOf(name) >= 0)
            ? Of([.. channels.Select(name => table[name])])
            : ForArray();

    private NamedArray Of(DataFrameColumn[] columns)
    {
        if (Array.Find(columns, column => !column.IsNumericColumn() && column.DataType != typeof(bool)) is { } other)
        {
            throw new ArgumentException($"{Path}: A mask holds numbers, and its column '{other.Name}' does not.");
        }

        // An empty cell marks nothing.
        static float Mark(object? cell) => Convert.ToBoolean(cell, CultureInfo.InvariantCulture) ? 1 : 0;
        int rows = (int)table!.Rows.Count;
        float[] marks = [.. from row in Enumerable.Range(0, rows) from column in columns select Mark(column[row])];
        return new NamedArray(marks, "tc", rows, columns.Length);
    }
}
