using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>How a file spells its table, as <see cref="CsvSniffer"/> found it.</summary>
/// <param name="Encoding">For a file without a byte-order mark.</param>
/// <param name="Separator">A space stands for any run of spaces.</param>
/// <param name="LinesBeforeData">The title, the comments, the header and the units.</param>
/// <param name="Header">Each name as typed, or as made up if the file has none.</param>
/// <param name="Marks">Each column's decimal mark, where the first rows prove it.</param>
/// <param name="UsualMark">The mark for "1,234" in a column that proves none; null if the file is ambiguous.</param>
/// <param name="LeastCells">A row may end early only after its last column of numbers.</param>
/// <param name="StartsWithNumbers">Whether the first column holds numbers.</param>
internal sealed record CsvLayout(
    Encoding Encoding,
    char Separator,
    int LinesBeforeData,
    string[] Header,
    char?[] Marks,
    char? UsualMark,
    int LeastCells,
    bool StartsWithNumbers
)
{
    public string[] Names { get; } = [.. Header.Select(typed => CsvRecords.Unquote(typed).ToString())];

    /// <summary>The column of this name; one in another case does if there is no exact match.</summary>
    public int IndexOf(string name) => ColumnNaming.IndexOf(Names, name);
}
