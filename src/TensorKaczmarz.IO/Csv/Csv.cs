using System.Runtime.CompilerServices;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.IO;

/// <summary>
/// Tables as Excel, pandas, R, MATLAB and data loggers write them. The encoding, the separator, the header and the decimal mark
/// are worked out from the file, and what stays ambiguous is refused by line rather than guessed.
/// </summary>
public static class Csv
{
    private static readonly ConditionalWeakTable<IDataView, Func<IReadOnlyList<string>>> NoteSources = [];

    /// <summary>
    /// Reads a whole table. A column of numbers becomes double, with null for a missing value; any other column is text.
    /// A column without a name is called <c>Column1</c> and so on by its place, and a repeated name gains <c>_2</c>.
    /// </summary>
    /// <exception cref="InvalidDataException">
    /// The file is malformed or ambiguous; the message gives the line and the cause.
    /// </exception>
    public static DataFrame Read(string path, CsvOptions? options = null)
    {
        CsvLayout layout = CsvSniffer.Sniff(path, options ?? new CsvOptions(), []);
        DataFrame frame = CsvFrame.Read(path, layout);
        NoteSources.Add(frame, () => layout.Notes.Sentences(path));
        return frame;
    }

    /// <summary>
    /// Streams the named columns as doubles, for a file too large for memory. A missing value is NaN.
    /// Names match whatever their case, and the view spells them as they are given here.
    /// </summary>
    /// <exception cref="InvalidDataException">
    /// A column is not there. Faults in the rows are thrown as they are reached.
    /// </exception>
    public static IDataView Open(string path, IEnumerable<string> columnNames, CsvOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(columnNames);
        var table = new CsvTable(path, [.. columnNames.Distinct()], options ?? new CsvOptions());
        NoteSources.Add(table.View, () => table.Notes);
        return table.View;
    }

    /// <summary>Sentences for the user on what was skipped or guessed in the part of a file that has been read so far.</summary>
    /// <param name="table">The very frame or view that <see cref="Read"/> or <see cref="Open"/> returned.</param>
    /// <exception cref="ArgumentException">The table came from somewhere else.</exception>
    public static IReadOnlyList<string> NotesOn(IDataView table)
    {
        ArgumentNullException.ThrowIfNull(table);
        if (!NoteSources.TryGetValue(table, out Func<IReadOnlyList<string>>? notes))
        {
            throw new ArgumentException("Only a table that Csv.Read or Csv.Open returned has notes.", nameof(table));
        }

        return notes();
    }
}
