using System.Globalization;

namespace TensorKaczmarz.IO;

/// <summary>
/// Picks the values out of the Python dictionary in an npy header. Each is null if it is absent or malformed.
/// Regular expressions would take longer to start than a small solve takes to run.
/// </summary>
internal readonly struct NpyDictionary(string text)
{
    public bool HoldsRecords => ValueOf("descr") is ['[', ..];

    public bool? FortranOrder =>
        ValueOf("fortran_order") switch
        {
            ['T', 'r', 'u', 'e', ..] => true,
            ['F', 'a', 'l', 's', 'e', ..] => false,
            _ => null,
        };

    /// <summary>A quoted byte order, kind and size, as in <c>'&lt;f8'</c>. A unit in brackets may follow.</summary>
    public ElementType? Type()
    {
        ReadOnlySpan<char> rest = ValueOf("descr");
        if (!SkipOneOf(ref rest, "'\""))
        {
            return null;
        }

        bool bigEndian = rest is ['>', ..];
        SkipOneOf(ref rest, "<>|=");
        if (rest.IsEmpty || !char.IsAsciiLetter(rest[0]))
        {
            return null;
        }

        char kind = rest[0];
        rest = rest[1..];
        int size = int.TryParse(TakeDigits(ref rest), CultureInfo.InvariantCulture, out int digits) ? digits : 0;
        if (rest is ['[', ..])
        {
            rest = rest[(rest.IndexOf(']') + 1)..];
        }

        return SkipOneOf(ref rest, "'\"") ? new ElementType(kind, size, bigEndian) : null;
    }

    /// <summary>A tuple of whole numbers. Python 2 ended each with an L.</summary>
    public long[]? Shape()
    {
        ReadOnlySpan<char> rest = ValueOf("shape");
        if (!SkipOneOf(ref rest, "("))
        {
            return null;
        }

        List<long> lengths = [];
        for (rest = rest.TrimStart(); rest is not [')', ..]; rest = rest.TrimStart())
        {
            ReadOnlySpan<char> digits = TakeDigits(ref rest);
            SkipOneOf(ref rest, "L");
            rest = rest.TrimStart();
            bool ends = SkipOneOf(ref rest, ",") || rest is [')', ..];
            if (digits.IsEmpty || !ends)
            {
                return null;
            }

            // A length too long to parse is past every limit.
            lengths.Add(long.TryParse(digits, CultureInfo.InvariantCulture, out long length) ? length : long.MaxValue);
        }

        return [.. lengths];
    }

    private static bool SkipOneOf(ref ReadOnlySpan<char> rest, string letters)
    {
        if (rest.IsEmpty || !letters.Contains(rest[0]))
        {
            return false;
        }

        rest = rest[1..];
        return true;
    }

    private static ReadOnlySpan<char> TakeDigits(scoped ref ReadOnlySpan<char> rest)
    {
        int count = 0;
        while (count < rest.Length && char.IsAsciiDigit(rest[count]))
        {
            count++;
        }

        ReadOnlySpan<char> digits = rest[..count];
        rest = rest[count..];
        return digits;
    }

    // All that follows the quoted key and its colon, or nothing.
    private ReadOnlySpan<char> ValueOf(string key)
    {
        int Find(string within, int start) => within.IndexOf(key, start, StringComparison.Ordinal);

        for (int at = Find(text, 0); at >= 0; at = Find(text, at + 1))
        {
            ReadOnlySpan<char> rest = text.AsSpan(at + key.Length);
            bool isQuoted = at > 0 && text[at - 1] is '\'' or '"' && SkipOneOf(ref rest, "'\"");
            rest = rest.TrimStart();
            if (isQuoted && SkipOneOf(ref rest, ":"))
            {
                return rest.TrimStart();
            }
        }

        return [];
    }
}
