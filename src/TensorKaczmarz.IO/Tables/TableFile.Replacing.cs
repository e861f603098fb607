namespace TensorKaczmarz.IO;

// What it takes to find a table's channels, and to write it again with new values in them.
public abstract partial class TableFile
{
    /// <summary>Sets of columns that each make rows, the fullest first. An empty set opens a table without choosing.</summary>
    /// <param name="columnNames">Null for all the columns.</param>
    internal virtual string[][] SplitByRate(string[]? columnNames) => [columnNames ?? []];

    /// <summary>Starts a pass over all the columns that have the rate of those that were opened.</summary>
    internal RowSource OpenAllColumns() => OpenRows();

    /// <summary>Where one of the opened columns lies among those of <see cref="OpenAllColumns"/>.</summary>
    internal abstract int PlaceOf(string name);

    /// <summary>The format that an output would have.</summary>
    /// <exception cref="ArgumentException">This table cannot be written there.</exception>
    internal TableFormat CheckedFormatOf(OutputFile output)
    {
        TableFormat format = TableFormats.NamedBy(output.Path) ?? FormatForOtherName(output.Path);
        RequireNotReplacedBy(output, format);
        return format;
    }

    /// <summary>Whether an output of this format holds the columns of every rate, and not just those of the opened one.</summary>
    internal bool KeepsEveryRateIn(TableFormat format) => CopiesItselfInto(format);

    /// <summary>Writes the table with new values, and returns the notes on what could not be kept.</summary>
    /// <param name="output">Where to write.</param>
    /// <param name="replaced">
    /// The new values, beside the opening of this table that they belong to. The first belong to this one.
    /// </param>
    /// <param name="rate">For writing a table that has none as EDF or BDF.</param>
    internal IReadOnlyList<string> WriteReplaced(
        OutputFile output,
        (TableFile Table, ReplacedColumns Columns)[] replaced,
        double? rate
    )
    {
        TableFormat format = CheckedFormatOf(output);
        if (CopiesItselfInto(format))
        {
            return ReplaceInOwnFormat(output, replaced);
        }

        using RowSource own = OpenRows();
        using var rows = new ReplacedRows(own, replaced[0].Columns, own.Rate ?? rate);
        IReadOnlyList<string> notes = TableFormats.Write(format, rows, output);
        return [.. own.Notes, .. notes];
    }

    /// <summary>Every format that can be written overrides this, to keep more than its rows' values.</summary>
    private protected virtual IReadOnlyList<string> ReplaceInOwnFormat(
        OutputFile output,
        (TableFile Table, ReplacedColumns Columns)[] replaced
    ) => throw new NotSupportedException($"{output.Path}: a table cannot be written as {Format}.");
}
