using System.Collections.ObjectModel;
using Microsoft.Data.Analysis;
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
    /// The columns that were opened, as doubles, with NaN for a missing value.
    /// Each cursor reads the file afresh, and throws <see cref="InvalidDataException"/> when it reaches a faulty row.
    /// </summary>
    public abstract IDataView View { get; }

    /// <summary>The rows of <see cref="View"/> in a second, if the file gives a rate.</summary>
    public virtual double? Rate => null;

    /// <summary>The unit of each column that the file gives one for, by its name in <see cref="ColumnNames"/>.</summary>
    public virtual IReadOnlyDictionary<string, string> Units => ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Told now and then what share of the file, from 0 to 1, a cursor of <see cref="View"/> has read.</summary>
    public Action<double>? OnProgress { get; set; }

    /// <summary>Sentences for the user on what had to be guessed in the part of the file that has been read so far.</summary>
    public abstract IReadOnlyList<string> Notes { get; }

    /// <summary>The format of an output whose name asks for none.</summary>
    private protected abstract TableFormat Format { get; }

    /// <summary>Works out how a file holds its table, and finds the named columns.</summary>
    /// <param name="path">A table in any format, which is told from the contents; plain or gzipped.</param>
    /// <param name="columnNames">The columns of <see cref="View"/>. They match in any case, and keep this spelling.</param>
    /// <param name="options">Settles what a CSV file leaves ambiguous.</param>
    /// <exception cref="InvalidDataException">
    /// The file holds no table, a column is not there, or the columns have different rates.
    /// </exception>
    public static TableFile Open(string path, IEnumerable<string> columnNames, CsvOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(columnNames);
        return TableFormats.Open(path, [.. columnNames.Distinct()], options);
    }

    /// <summary>Opens a table with every column of numbers in its <see cref="View"/>.</summary>
    /// <exception cref="InvalidDataException">The file holds no table, or its columns have different rates.</exception>
    public static TableFile Open(string path, CsvOptions? options = null) => TableFormats.Open(path, null, options);

    /// <summary>Writes a DataFrame or any other view, whole or not at all, in the format that the name asks for, or as CSV.</summary>
    /// <param name="path">The file to write.</param>
    /// <param name="table">Columns of numbers, text, flags or dates. One cursor reads it.</param>
    /// <param name="rate">Rows a second. A format that has no rate gains a first column, <c>time</c>, in seconds.</param>
    /// <param name="units">The unit of each column that has one, for a format that keeps units.</param>
    /// <returns>Sentences for the user on whatever the format could not keep.</returns>
    public static IReadOnlyList<string> Write(
        string path,
        IDataView table,
        double? rate = null,
        IReadOnlyDictionary<string, string>? units = null
    )
    {
        ArgumentNullException.ThrowIfNull(table);
        RequireRate(rate);
        using var output = new OutputFile(path);
        using var rows = new ViewRows(table, rate, units);
        IReadOnlyList<string> notes = TableFormats.Write(TableFormats.NamedBy(path) ?? TableFormat.Csv, rows, output);
        output.Commit();
        return notes;
    }

    /// <summary>Reads the whole table into memory, whichever columns were opened. A missing value is null.</summary>
    public DataFrame ToDataFrame()
    {
        using RowSource rows = OpenRows();
        return RowFrame.Read(rows);
    }

    /// <summary>Writes the whole table with new columns after its own.</summary>
    /// <param name="output">
    /// Where to write: in the format that its name asks for, or else in the table's own.
    /// The caller commits it, and it may replace this table's own file.
    /// </param>
    /// <param name="source">One row for each row of the table, such as a transform of <see cref="View"/>.</param>
    /// <param name="columnNames">The columns of <paramref name="source"/> to add, which hold doubles.</param>
    /// <exception cref="ArgumentException">
    /// A column is not a column of doubles in the source, or is already in the table; or the source has other rows.
    /// </exception>
    public WrittenTable WriteWithColumns(OutputFile output, IDataView source, IEnumerable<string> columnNames)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(columnNames);
        DataViewSchema.Column[] columns = [.. columnNames.Select(name => FindNewColumn(source, name))];
        TableFormat format = TableFormats.NamedBy(output.Path) ?? Format;

        using var added = new AddedColumns(source, columns);
        IReadOnlyList<string> notes = format == Format ? WriteOwnFormat(output, added) : WriteRows(format, output, added);
        return new WrittenTable(added.Rows, added.EmptyRows, notes);
    }

    /// <summary>Starts a pass over all the columns, in step with <see cref="View"/>.</summary>
    private protected abstract RowSource OpenRows();

    /// <summary>Writes the table in its own format. A format overrides this to keep more than its rows' values.</summary>
    /// <returns>The notes on what could not be kept.</returns>
    private protected virtual IReadOnlyList<string> WriteOwnFormat(OutputFile output, AddedColumns added) =>
        WriteRows(Format, output, added);

    /// <summary>A view of those of the columns of <see cref="OpenRows"/> that hold numbers.</summary>
    private protected IDataView ViewOfNumbers(IReadOnlyList<TableColumn> columns, long? rowCount = null)
    {
        int[] cells = [.. Enumerable.Range(0, columns.Count).Where(cell => columns[cell].HoldsNumbers)];
        return new RowView([.. cells.Select(cell => columns[cell].Name)], cells, OpenRows, ReportProgress, rowCount);
    }

    private protected void ReportProgress(double share) => OnProgress?.Invoke(share);

    private static void RequireRate(double? rate)
    {
        if (rate is double given && !(double.IsFinite(given) && given > 0))
        {
            throw new ArgumentOutOfRangeException(nameof(rate), rate, "The rate must be a positive number of rows a second.");
        }
    }

    private IReadOnlyList<string> WriteRows(TableFormat format, OutputFile output, AddedColumns added)
    {
        using RowSource own = OpenRows();
        using var rows = new JoinedRows(own, added, own.Rate);
        IReadOnlyList<string> notes = TableFormats.Write(format, rows, output);
        return [.. own.Notes, .. notes];
    }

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
