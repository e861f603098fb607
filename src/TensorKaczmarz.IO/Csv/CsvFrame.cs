using Microsoft.Data.Analysis;

namespace TensorKaczmarz.IO;

/// <summary>Reads a whole CSV table into a <see cref="DataFrame"/>.</summary>
internal static class CsvFrame
{
    public static DataFrame Read(string path, CsvLayout layout)
    {
        string[] names = ColumnNaming.Unique(layout.Names);

        // A column is known to be text only once a cell says so, and then it is read again.
        DoubleDataFrameColumn?[] numbers = ReadNumbers(path, layout, names);
        var texts = new StringDataFrameColumn?[names.Length];
        var columns = new DataFrameColumn[names.Length];
        for (int i = 0; i < names.Length; i++)
        {
            if (numbers[i] is { } column)
            {
                columns[i] = column;
            }
            else
            {
                var text = new StringDataFrameColumn(names[i]);
                texts[i] = text;
                columns[i] = text;
            }
        }

        if (numbers.Contains(null))
        {
            FillTexts(path, layout, texts);
        }

        return new DataFrame(columns);
    }

    /// <summary>Each column as numbers, or null if it holds text.</summary>
    private static DoubleDataFrameColumn?[] ReadNumbers(string path, CsvLayout layout, string[] names)
    {
        DoubleDataFrameColumn?[] columns = [.. names.Select(name => new DoubleDataFrameColumn(name))];
        using var rows = new CsvRows(path, layout);
        while (rows.MoveNext())
        {
            AppendNumbers(rows, columns);
        }

        return columns;
    }

    private static void AppendNumbers(CsvRows rows, DoubleDataFrameColumn?[] columns)
    {
        for (int i = 0; i < columns.Length; i++)
        {
            if (columns[i] is not { } column)
            {
                continue;
            }

            if (rows.TryNumber(i, out double value) && !CsvRowSource.LosesDigits(rows.Cell(i), value))
            {
                column.Append(double.IsNaN(value) ? null : value);
            }
            else
            {
                columns[i] = null;
            }
        }
    }

    private static void FillTexts(string path, CsvLayout layout, StringDataFrameColumn?[] columns)
    {
        using var rows = new CsvRows(path, layout);
        while (rows.MoveNext())
        {
            for (int i = 0; i < columns.Length; i++)
            {
                columns[i]?.Append(rows.Cell(i).ToString());
            }
        }
    }
}
