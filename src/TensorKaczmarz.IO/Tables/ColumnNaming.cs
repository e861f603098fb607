namespace TensorKaczmarz.IO;

/// <summary>How every table format names its columns, and finds them by name.</summary>
internal static class ColumnNaming
{
    /// <summary>The name of a column that has none.</summary>
    public static string ByPlace(int index) => $"Column{index + 1}";

    /// <summary>The names, with an empty one called after its place, and <c>_2</c> and so on after a repeated one.</summary>
    public static string[] Unique(IReadOnlyList<string> names)
    {
        var unique = new string[names.Count];
        HashSet<string> taken = [];
        Dictionary<string, int> copies = [];
        for (int i = 0; i < unique.Length; i++)
        {
            string stem = names[i] == "" ? ByPlace(i) : names[i];
            string name = stem;
            while (!taken.Add(name))
            {
                copies[stem] = copies.GetValueOrDefault(stem, 1) + 1;
                name = $"{stem}_{copies[stem]}";
            }

            unique[i] = name;
        }

        return unique;
    }

    /// <summary>Whether two names differ only in case, in spaces round them, or in how their accents are encoded.</summary>
    public static bool Alike(string left, string right) =>
        string.Equals(Canonical(left), Canonical(right), StringComparison.OrdinalIgnoreCase);

    /// <summary>The column of this name; one in another case does if there is no exact match.</summary>
    public static int IndexOf(IReadOnlyList<string> names, string name)
    {
        int[] matches = PlacesWhere(names, other => other == name.Trim());
        if (matches.Length == 0)
        {
            matches = PlacesWhere(names, other => Alike(other, name));
        }

        if (matches.Length == 0)
        {
            string known = string.Join(", ", names.Where(other => other != ""));
            throw new InvalidDataException($"There is no column '{name}'. The columns are: {known}.");
        }

        if (matches.Length > 1)
        {
            string places = string.Join(" and ", matches.Select(index => index + 1));
            throw new InvalidDataException($"The name '{name}' fits columns {places}. Give them different names.");
        }

        return matches[0];
    }

    /// <summary>A column cannot be both numbers and the labels of groups.</summary>
    public static void RequireApart(IEnumerable<string> names, string? groupName)
    {
        if (groupName is not null && names.Any(name => name.Trim() == groupName.Trim()))
        {
            throw new ArgumentException($"Column '{groupName}' cannot both mark the groups and be read as numbers.");
        }
    }

    private static string Canonical(string name)
    {
        // Normalize throws on a lone surrogate or a non-character, which lie in this range.
        bool mayBeInvalid = name.AsSpan().ContainsAnyInRange('\uD800', '\uFFFF');
        return Accents.Decomposed(mayBeInvalid ? name.Trim() : name.Trim().Normalize());
    }

    private static int[] PlacesWhere(IReadOnlyList<string> names, Func<string, bool> fits) =>
        [.. Enumerable.Range(0, names.Count).Where(index => fits(names[index]))];
}
