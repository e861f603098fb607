using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>How a file spells its table, as <see cref="CsvSniffer"/> found it.</summary>
/// <param name="Encoding">For a file without a byte-order mark.</param>
/// <param name="Separator">A space stands for any run of spaces.</param>
/// <param name="LinesBeforeData">The title, the comments, the header and the units.</param>
/// <param name="Preamble">What those lines hold.</param>
/// <param name="Header">Each name as typed, or as made up if the file has none.</param>
/// <param name="Units">Each column's unit; empty where the file gives none.</param>
/// <param name="Marks">Each column's decimal mark, where the first rows prove it.</param>
/// <param name="UsualMark">The mark for "1,234" in a column that proves none; null if the file is ambiguous.</param>
/// <param name="HoldsNumbers">Whether each column has a number in the first rows.</param>
/// <param name="StartsWithKey">Whether the first column holds numbers or times.</param>
internal sealed record CsvLayout(
    Encoding Encoding,
    char Separator,
    int LinesBeforeData,
    CsvPreamble Preamble,
    string[] Header,
    string[] Units,
    char?[] Marks,
    char? UsualMark,
    bool[] HoldsNumbers,
    bool StartsWithKey
)
{
    public string[] Names { get; } = [.. Header.Select(NameOf)];

    /// <summary>A row may end early only after its last column of numbers.</summary>
    public int LeastCells => Math.Max(1, Array.LastIndexOf(HoldsNumbers, true) + 1);

    /// <summary>Whether text stands in single quotes, as PhysioNet writes it.</summary>
    public bool HasSingleQuotes { get; } = Header.Any(typed => typed.Trim() is ['\'', .., '\'']);

    /// <summary>The column that marks separate recordings, if one was named. A word such as "Mean" may name one.</summary>
    public int? GroupColumn { get; init; }

    public CsvNotes Notes { get; } = new(Encoding, [.. Header.Select(NameOf)]);

    /// <summary>A cell of the header without its quotes, double or single.</summary>
    public static string NameOf(string typed) => WithoutSingleQuotes(CsvRecords.Unquote(typed)).ToString();

    public static ReadOnlySpan<char> WithoutSingleQuotes(ReadOnlySpan<char> cell) =>
        cell is ['\'', .., '\''] ? cell[1..^1].Trim() : cell;

    /// <summary>A cell without its quotes and spaces.</summary>
    public ReadOnlySpan<char> ContentsOf(ReadOnlySpan<char> typed)
    {
        ReadOnlySpan<char> cell = CsvRecords.Unquote(typed);
        return HasSingleQuotes ? WithoutSingleQuotes(cell) : cell;
    }

    /// <summary>Whether <see cref="IndexOf"/> would find a name among these.</summary>
    public static bool HasName(string[] names, string name)
    {
        string bare = WithoutSingleQuotes(name).ToString();
        return names.Any(other => ColumnNaming.Alike(other, bare) || ColumnNaming.Alike(BeforeComma(other), bare));
    }

    /// <summary>
    /// The column of this name; one in another case does if there is no exact match. A list of names cannot spell one with a
    /// comma, such as "Temp, °C", so failing those, the part before the comma will do.
    /// </summary>
    public int IndexOf(string name)
    {
        string bare = WithoutSingleQuotes(name).ToString();
        if (Names.Any(other => ColumnNaming.Alike(other, bare)) || !HasName(Names, bare))
        {
            return ColumnNaming.IndexOf(Names, bare);
        }

        int index = ColumnNaming.IndexOf([.. Names.Select(BeforeComma)], bare);
        Notes.OnLayout.Add($"took '{name}' to mean the column '{Names[index]}'.");
        return index;
    }

    // A comma with no space after it is more likely a separator that was not split at.
    private static string BeforeComma(string name) => name.Split(", ")[0];
}
