namespace TensorKaczmarz.Jobs;

/// <summary>Guesses which word a mistyped one was meant to be.</summary>
internal static class Spelling
{
    // Two slips are forgiven in any word, and one for every three letters in a long one.
    private const int SlipsAlwaysForgiven = 2;
    private const int LettersPerSlip = 3;
    private const int ShortestAbbreviation = 4;

    /// <summary>A sentence that offers the nearest choice, if one is near enough to be what was meant.</summary>
    public static string Suggestion(string typed, IEnumerable<string> choices)
    {
        string? meant = Meant(typed, choices);
        return meant is null ? "" : $" Did you mean '{meant}'?";
    }

    /// <summary>The nearest choice if it is near enough, or else the first that starts with what was typed.</summary>
    private static string? Meant(string typed, IEnumerable<string> choices)
    {
        string lowered = typed.ToLowerInvariant();
        string? nearest = choices.MinBy(choice => Distance(lowered, choice));
        int mostSlips = Math.Max(SlipsAlwaysForgiven, typed.Length / LettersPerSlip);
        if (nearest is not null && Distance(lowered, nearest) <= mostSlips)
        {
            return nearest;
        }

        if (typed.Length < ShortestAbbreviation)
        {
            return null;
        }

        return choices.FirstOrDefault(choice => choice.StartsWith(typed, StringComparison.Ordinal));
    }

    // Levenshtein. row[j] is the distance from the letters of left so far to the first j of right.
    private static int Distance(string left, string right)
    {
        int[] row = [.. Enumerable.Range(0, right.Length + 1)];
        foreach (char letter in left)
        {
            int[] above = [.. row];
            row[0] = above[0] + 1;
            for (int j = 1; j <= right.Length; j++)
            {
                int byReplacing = above[j - 1] + (letter == right[j - 1] ? 0 : 1);
                int byAddingOrDropping = Math.Min(above[j], row[j - 1]) + 1;
                row[j] = Math.Min(byReplacing, byAddingOrDropping);
            }
        }

        return row[^1];
    }
}
