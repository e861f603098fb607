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

    /// <summary>The name of a column that has none.</summary>
    public static string NameByPlace(int index) => $"Column{index + 1}";

    /// <summary>Whether two names differ only in case, in spaces round them, or in how their accents are encoded.</summary>
    public static bool Alike(string left, string right) =>
        string.Equals(Canonical(left), Canonical(right), StringComparison.OrdinalIgnoreCase);

    /// <summary>The column of this name; one in another case does if there is no exact match.</summary>
    public int IndexOf(string name)
    {
        int[] matches = ColumnsWhere(other => other == name.Trim());
        if (matches.Length == 0)
        {
            matches = ColumnsWhere(other => Alike(other, name));
        }

        if (matches.Length == 0)
        {
            string known = string.Join(", ", Names.Where(other => other != ""));
            throw new InvalidDataException($"There is no column '{name}'. The columns are: {known}.");
        }

        if (matches.Length > 1)
        {
            string places = string.Join(" and ", matches.Select(index => index + 1));
            throw new InvalidDataException($"The name '{name}' fits columns {places}. Give them different names.");
        }

        return matches[0];
    }

    private static string Canonical(string name)
    {
        // Normalize throws on a lone surrogate or a non-character, which lie in this range.
        bool mayBeInvalid = name.AsSpan().ContainsAnyInRange('\uD800', '\uFFFF');
        return mayBeInvalid ? name.Trim() : name.Trim().Normalize();
    }

    private int[] ColumnsWhere(Func<string, bool> fits) =>
        [.. Enumerable.Range(0, Names.Length).Where(index => fits(Names[index]))];
}
