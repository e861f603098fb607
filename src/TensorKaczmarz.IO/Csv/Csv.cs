using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.IO;

/// <summary>
/// Tables as Excel, pandas, R, MATLAB and data loggers write them. The encoding, the separator, the header and the decimal mark
/// are worked out from the file, and what stays ambiguous is refused by line rather than guessed.
/// </summary>
public static class Csv
{
    /// <summary>
    /// Reads a whole table. A column of numbers becomes double, with null for a missing value; any other column is text.
    /// A column without a name is called <c>Column1</c> and so on by its place, and a repeated name gains <c>_2</c>.
    /// </summary>
    /// <exception cref="InvalidDataException">The file is malformed or ambiguous; the message gives the line and the cause.</exception>
    public static DataFrame Read(string path, CsvOptions? options = null)
    {
        CsvLayout layout = CsvSniffer.Sniff(path, options ?? new CsvOptions(), []);
        HashSet<string> taken = [];
        string[] names =
        [
            .. layout
                .Names.Select((name, i) => name == "" ? $"Column{i + 1}" : name)
                .Select(name =>
                    Enumerable.Range(1, int.MaxValue).Select(copy => copy == 1 ? name : $"{name}_{copy}").First(taken.Add)
                ),
        ];

        // A column is known to be text only once a cell says so, and then it is read again.
        DoubleDataFrameColumn?[] numbers = [.. names.Select(name => new DoubleDataFrameColumn(name))];
        ForEachCell(path, layout, (rows, i) =>
        {
            if (numbers[i] is { } column)
            {
                numbers[i] = rows.TryNumber(i, out double value) && !LosesDigits(rows.Cell(i), value) ? column : null;
                column.Append(double.IsNaN(value) ? null : value);
            }
        });
        StringDataFrameColumn?[] texts =
        [
            .. names.Select((name, i) => numbers[i] is null ? new StringDataFrameColumn(name) : null),
        ];
        if (numbers.Contains(null))
        {
            ForEachCell(path, layout, (rows, i) => texts[i]?.Append(rows.Cell(i).ToString()));
        }

        return new DataFrame(numbers.Select((column, i) => (DataFrameColumn?)column ?? texts[i]!));
    }

    /// <summary>
    /// Streams the named columns as doubles, for a file too large for memory. A missing value is NaN.
    /// Names match whatever their case, and the view spells them as they are given here.
    /// </summary>
    /// <exception cref="InvalidDataException">A column is not there. Faults in the rows are thrown as they are reached.</exception>
    public static IDataView Open(string path, IEnumerable<string> columnNames, CsvOptions? options = null) =>
        new CsvView(path, columnNames ?? throw new ArgumentNullException(nameof(columnNames)), options ?? new CsvOptions());

    // A long identifier or a timestamp in nanoseconds.
    private static bool LosesDigits(ReadOnlySpan<char> cell, double value) =>
        Math.Abs(value) >= 1L << 53 && !cell.ContainsAnyExceptInRange('0', '9');

    private static void ForEachCell(string path, CsvLayout layout, Action<CsvRows, int> visit)
    {
        using var rows = new CsvRows(path, layout);
        while (rows.MoveNext())
        {
            for (int i = 0; i < layout.Names.Length; i++)
            {
                visit(rows, i);
            }
        }
    }
}
