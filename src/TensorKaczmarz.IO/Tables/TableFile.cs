using System.Collections.ObjectModel;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.IO;

/// <summary>
/// A table on disk, whose columns can be streamed and which can be written again with more columns.
/// The file is open only while it is being read, so there is nothing to dispose.
/// </summary>
public abstract partial class TableFile
{
    private protected TableFile() { }

    /// <summary>The names of all the columns, as the file spells them. A column may have an empty name.</summary>
    public abstract IReadOnlyList<string> ColumnNames { get; }

    /// <summary>
    /// The columns that were opened, as doubles, with NaN for a missing value. A group column is text.
    /// Each cursor reads the file afresh, and throws <see cref="InvalidDataException"/> when it reaches a faulty row.
    /// </summary>
    public abstract IDataView View { get; }

    /// <summary>The rows of <see cref="View"/> in a second, if the file gives a rate.</summary>
    public virtual double? Rate => null;

    /// <summary>The unit of each column that the file gives one for, by its name in <see cref="ColumnNames"/>.</summary>
    public virtual IReadOnlyDictionary<string, string> Units => ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The files that hold the table: the one that was opened, and then any signal files of a WFDB record.</summary>
    public IReadOnlyList<string> Paths { get; private set; } = [];

    /// <summary>Told now and then what share of the file, from 0 to 1, a cursor of <see cref="View"/> has read.</summary>
    public Action<double>? OnProgress { get; set; }

    /// <summary>Sentences for the user on what had to be guessed in the part of the file that has been read so far.</summary>
    public abstract IReadOnlyList<string> Notes { get; }

    private protected abstract TableFormat Format { get; }

    /// <summary>The files that the opened one refers to.</summary>
    private protected virtual IEnumerable<string> OtherPaths => [];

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
        return OpenAnyFormat(path, [.. columnNames.Distinct()], options);
    }

    /// <summary>Opens a table with every column of numbers in its <see cref="View"/>.</summary>
    /// <exception cref="InvalidDataException">The file holds no table, or its columns have different rates.</exception>
    public static TableFile Open(string path, CsvOptions? options = null) => OpenAnyFormat(path, null, options);

    /// <summary>Opens the named columns, and after them a column that marks separate recordings, such as a subject's.</summary>
    /// <param name="path">A table in any format, which is told from the contents; plain or gzipped.</param>
    /// <param name="columnNames">The columns of doubles in <see cref="View"/>.</param>
    /// <param name="groupColumnName">
    /// A column of any type, which matches as the others do. The view gives it as text, which is equal within a group.
    /// </param>
    /// <param name="options">Settles what a CSV file leaves ambiguous.</param>
    /// <exception cref="ArgumentException">The group column is also one of the others.</exception>
    /// <exception cref="InvalidDataException">
    /// The file holds no table, a column is not there, or the columns have different rates.
    /// </exception>
    public static TableFile OpenGrouped(
        string path,
        IEnumerable<string> columnNames,
        string groupColumnName,
        CsvOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(columnNames);
        ArgumentNullException.ThrowIfNull(groupColumnName);
        string[] names = [.. columnNames.Distinct()];
        ColumnNaming.RequireApart(names, groupColumnName);
        return OpenAnyFormat(path, names, options, groupColumnName);
    }

    /// <summary>Writes a DataFrame or other view, whole or not at all, in the format that the name asks for, or CSV.</summary>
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

    /// <summary>Whether the file has a column that this name would match on opening, whichever columns were opened.</summary>
    public virtual bool HasColumn(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return ColumnNames.Any(other => ColumnNaming.Alike(other, name));
    }

    /// <summary>Reads the whole table into memory, whichever columns were opened. A missing value is null.</summary>
    /// <remarks>Signals that do not have the <see cref="Rate"/> are left out, and <see cref="Notes"/> then says so.</remarks>
    public DataFrame ToDataFrame()
    {
        using RowSource rows = OpenRows();
        NoteLeftOutOfFrame(rows.Notes);
        return RowFrame.Read(rows);
    }

    /// <summary>Writes the whole table with new columns after its own.</summary>
    /// <param name="output">
    /// Where to write: in the format that its name asks for, or else in the table's own.
    /// The caller commits it, and it may replace this table's own file if that keeps its format.
    /// </param>
    /// <param name="source">One row for each row of the table, such as a transform of <see cref="View"/>.</param>
    /// <param name="columnNames">The columns of <paramref name="source"/> to add, which hold doubles.</param>
    /// <param name="rate">Rows a second, for writing a table that has no <see cref="Rate"/> as EDF or BDF.</param>
    /// <param name="units">The unit of each added column that has one, for a format that keeps units.</param>
    /// <exception cref="ArgumentException">
    /// A column is not a column of doubles in the source, or is already in the table; the source has other rows;
    /// or the output would replace one of the <see cref="Paths"/> with another format.
    /// </exception>
    public WrittenTable WriteWithColumns(
        OutputFile output,
        IDataView source,
        IEnumerable<string> columnNames,
        double? rate = null,
        IReadOnlyDictionary<string, string>? units = null
    )
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(columnNames);
        DataViewSchema.Column[] columns = [.. columnNames.Select(name => FindNewColumn(source, name))];
        TableFormat format = CheckedFormatOf(output);
        RequireUsable(rate, format);

        using var added = new AddedColumns(source, columns, units);
        IReadOnlyList<string> notes = CopiesItselfInto(format)
            ? WriteOwnFormat(output, added)
            : WriteRows(format, output, added, rate);
        return new WrittenTable(added.Rows, added.EmptyRows, notes);
    }

    /// <summary>Starts a pass over all the columns, in step with <see cref="View"/>.</summary>
    private protected abstract RowSource OpenRows();

    /// <summary>The format of an output whose name asks for none.</summary>
    private protected virtual TableFormat FormatForOtherName(string outputPath) => Format;

    /// <summary>Whether <see cref="WriteOwnFormat"/> is the way to write this format.</summary>
    private protected virtual bool CopiesItselfInto(TableFormat format) => format == Format;

    /// <summary>A format whose rows can leave something out adds these to its <see cref="Notes"/>.</summary>
    private protected virtual void NoteLeftOutOfFrame(IReadOnlyList<string> notes) { }

    /// <summary>Writes the table in its own format. A format overrides this to keep more than its rows' values.</summary>
    /// <returns>The notes on what could not be kept.</returns>
    private protected virtual IReadOnlyList<string> WriteOwnFormat(OutputFile output, AddedColumns added) =>
        WriteRows(Format, output, added, rate: null);

    /// <summary>A view of those of the columns of <see cref="OpenRows"/> that hold numbers.</summary>
    private protected IDataView ViewOfNumbers(IReadOnlyList<TableColumn> columns, long? rowCount = null)
    {
        int[] cells = [.. Enumerable.Range(0, columns.Count).Where(cell => columns[cell].HoldsNumbers)];
        return new RowView([.. cells.Select(cell => columns[cell].Name)], cells, OpenRows, ReportProgress, rowCount);
    }

    private protected void ReportProgress(double share) => OnProgress?.Invoke(share);

    private static TableFile OpenAnyFormat(string path, string[]? columnNames, CsvOptions? options, string? groupName = null)
    {
        TableFile table = TableFormats.Open(path, columnNames, options, groupName);
        table.Paths = [path, .. table.OtherPaths];
        return table;
    }

    internal static void RequireRate(double? rate)
    {
        if (rate is double given && !(double.IsFinite(given) && given > 0))
        {
            throw new ArgumentOutOfRangeException(nameof(rate), rate, "The rate must be a positive number of rows a second.");
        }
    }

    private void RequireUsable(double? rate, TableFormat format)
    {
        RequireRate(rate);
        if (rate is not null && Rate is double own && own != rate)
        {
            throw new ArgumentException(FormattableString.Invariant($"{Paths[0]} has a rate of its own, {own} Hz."));
        }

        if (rate is not null && format is not (TableFormat.Edf or TableFormat.Bdf))
        {
            throw new ArgumentException("A rate is only for an output that ends in .edf or .bdf.");
        }
    }

    private void RequireNotReplacedBy(OutputFile output, TableFormat format)
    {
        if (format != Format && Paths.FirstOrDefault(path => OutputFile.WouldReplace(output.Path, path)) is string input)
        {
            throw new ArgumentException($"{output.Path} would replace {input} with another format. Give it another name.");
        }
    }

    private IReadOnlyList<string> WriteRows(TableFormat format, OutputFile output, AddedColumns added, double? rate)
    {
        using RowSource own = OpenRows();
        using var rows = new JoinedRows(own, added, own.Rate ?? rate);
        IReadOnlyList<string> notes = TableFormats.Write(format, rows, output);
        return [.. own.Notes, .. notes];
    }

    private DataViewSchema.Column FindNewColumn(IDataView source, string name)
    {
        if (ColumnNames.Contains(name))
        {
            throw new ArgumentException($"The table already has a column '{name}'.");
        }

        return FindDoubles(source, name);
    }

    internal static DataViewSchema.Column FindDoubles(IDataView source, string name)
    {
        if (source.Schema.GetColumnOrNull(name) is not { } column)
        {
            throw new ArgumentException($"The source has no column '{name}'.");
        }

        if (column.Type.RawType != typeof(double))
        {
            throw new ArgumentException($"Column '{name}' is {column.Type}, and only a column of Double can be written.");
        }

        return column;
    }
}
