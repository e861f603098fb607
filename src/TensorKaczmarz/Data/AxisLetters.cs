namespace TensorKaczmarz.Data;

/// <summary>The letters that name the axes of a <see cref="NamedArray"/>.</summary>
internal static class AxisLetters
{
    public const char Time = 't';
    public const char Depth = 'z';
    public const char Row = 'y';
    public const char Column = 'x';
    public const char Channel = 'c';
    public const char Item = 'n';

    private const string Legend = "t is time, z depth, y rows, x columns, c channels, and n independent items";

    /// <summary>The letters in lower case, if they name so many axes.</summary>
    public static string Checked(string axes, IReadOnlyList<int> lengths)
    {
        ArgumentNullException.ThrowIfNull(axes);
        string letters = axes.ToLowerInvariant();
        foreach (char letter in letters)
        {
            if (letter is not (Time or Depth or Row or Column or Channel or Item))
            {
                throw new ArgumentException($"The axes '{axes}' hold '{letter}', which names none: {Legend}.", nameof(axes));
            }

            if (letter != Item && letters.Count(other => other == letter) > 1)
            {
                throw new ArgumentException($"The axes '{axes}' hold '{letter}' twice, and only n may repeat.", nameof(axes));
            }
        }

        if (letters.Length != lengths.Count)
        {
            string shape = string.Join('×', lengths);
            throw new ArgumentException($"The axes '{axes}' need one letter for each length of {shape}.", nameof(axes));
        }

        return letters;
    }

    /// <summary>What each letter stands for, as in "rows, columns, channels".</summary>
    public static string InWords(string axes) => string.Join(", ", axes.Select(Word));

    private static string Word(char letter) =>
        letter switch
        {
            Time => "time",
            Depth => "depth",
            Row => "rows",
            Column => "columns",
            Channel => "channels",
            _ => "separate items",
        };
}
