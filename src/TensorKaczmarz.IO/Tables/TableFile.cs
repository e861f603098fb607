using Microsoft.ML;

namespace TensorKaczmarz.IO;

/// <summary>
/// A table on disk, whose columns can be streamed and which can be written again with more columns.
/// The file is open only while it is being read, so there is nothing to dispose.
/// </summary>
public abstract class TableFile
{
    private protected TableFile() { }

    /// <summary>The names of all the columns, as the file spells them. A column may have an empty name.</summary>
    public abstract IReadOnlyList<string> ColumnNames { get; }

    /// <summary>
    /// The columns that were named to <see cref="Open"/>, as doubles, with NaN for a missing value.
    /// Each cursor reads the file afresh, and throws <see cref="InvalidDataException"/> when it reaches a faulty row.
    /// </summary>
    public abstract IDataView View { get; }

    /// <summary>Told now and then what share of the file, from 0 to 1, a cursor of <see cref="View"/> has read.</summary>
    public Action<double>? OnProgress { get; set; }

    /// <summary>Sentences for the user on what had to be guessed in the part of the file that has been read so far.</summary>
    public abstract IReadOnlyList<string> Notes { get; }

    /// <summary>Works out how a file holds its table, and finds the named columns.</summary>
    /// <param name="path">A CSV file, plain or gzipped.</param>
    /// <param name="columnNames">The columns of <see cref="View"/>. They match in any case, and keep this spelling.</param>
    /// <param name="options">Settles what a CSV file leaves ambiguous.</param>
    /// <exception cref="InvalidDataException">The file holds no table, or a column is not there.</exception>
    public static TableFile Open(string path, IEnumerable<string> columnNames, CsvOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(columnNames);
        return TableFormats.Open(path, columnNames, options);
    }

    /// <summary>Writes the whole table in its own format, with new columns after its own.</summary>
    /// <param name="output">Where to write. The caller commits it, and it may replace this table's own file.</param>
    /// <param name="source">One row for each row of the table, such as a transform of <see cref="View"/>.</param>
    /// <param name="columnNames">The columns of <paramref name="source"/> to add, which hold doubles.</param>
    /// <returns>The rows that were written, and those of them in which an added value was NaN and so is left empty.</returns>
    /// <exception cref="ArgumentException">
    /// A column is not a column of doubles in the source, or is already in the table; or the source has other rows.
    /// </exception>
    public (long Rows, long EmptyRows) WriteWithColumns(OutputFile output, IDataView source, IEnumerable<string> columnNames)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(columnNames);
        DataViewSchema.Column[] columns = [.. columnNames.Select(name => FindNewColumn(source, name))];

        using var added = new AddedColumns(source, columns);
        output.Write(stream => Write(stream, added));
        return (added.Rows, added.EmptyRows);
    }

    /// <summary>Writes each row of the table, followed by the next row of the added columns.</summary>
    private protected abstract void Write(Stream stream, AddedColumns added);

    private protected void ReportProgress(double share) => OnProgress?.Invoke(share);

    private DataViewSchema.Column FindNewColumn(IDataView source, string name)
    {
        if (ColumnNames.Contains(name))
        {
            throw new ArgumentException($"The table already has a column '{name}'.");
        }

        if (source.Schema.GetColumnOrNull(name) is not { } column)
        {
            throw new ArgumentException($"The source has no column '{name}'.");
        }

        if (column.Type.RawType != typeof(double))
        {
            throw new ArgumentException($"Column '{name}' is {column.Type}, and only a column of Double can be added.");
        }

        return column;
    }
}
