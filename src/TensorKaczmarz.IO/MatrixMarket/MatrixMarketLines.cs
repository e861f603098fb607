using System.Globalization;

namespace TensorKaczmarz.IO;

/// <summary>Splits a Matrix Market file into lines and numbers, and names the line in each fault.</summary>
internal sealed class MatrixMarketLines(Stream stream)
{
    // No line has more than three fields, and a fourth place shows that there are too many.
    private const int MostFields = 4;

    private readonly LineReader lines = new(stream);
    private readonly Range[] fields = new Range[MostFields];

    /// <summary>The first line that is not blank, or nothing.</summary>
    public ReadOnlySpan<char> ReadBanner()
    {
        while (lines.Next(out ReadOnlySpan<char> line))
        {
            if (!line.IsWhiteSpace())
            {
                return line;
            }
        }

        return [];
    }

    /// <summary>The next line that is neither blank nor a comment. It holds until the next call.</summary>
    public bool Next(out ReadOnlySpan<char> line)
    {
        while (lines.Next(out line))
        {
            line = line.Trim();
            bool isSkipped = line.IsEmpty || line[0] == '%' || line is TextDecoding.DosEndOfFile;
            if (!isSkipped)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Where the line's fields lie, if it has so many. They hold until the next call.</summary>
    public ReadOnlySpan<Range> Split(ReadOnlySpan<char> line, int expected)
    {
        int found = FindFields(line, fields);
        if (found > expected)
        {
            throw Fault($"there should be {expected} numbers, and there are more");
        }

        if (found < expected)
        {
            throw Fault($"there should be {expected} numbers, and there are {found}");
        }

        return fields.AsSpan(0, found);
    }

    public long Whole(ReadOnlySpan<char> text, long least, long most, string what)
    {
        bool isWhole = long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long value);
        if (!isWhole || value < least || value > most)
        {
            throw Fault($"{what} must be a whole number from {least} to {most}, not '{TextDecoding.Excerpt(text)}'");
        }

        return value;
    }

    public double Number(ReadOnlySpan<char> text)
    {
        bool isNumber = NumberText.TryParse(text, '.', out double value);
        if (!isNumber || !double.IsFinite(value) || text.Contains(','))
        {
            throw Fault($"'{TextDecoding.Excerpt(text)}' is not a finite number with a decimal point");
        }

        return value;
    }

    public InvalidDataException Fault(string fault) => new($"Line {lines.Number}: {fault}.");

    /// <summary>Returns how many fields there are, up to the number of places for them.</summary>
    private static int FindFields(ReadOnlySpan<char> line, Span<Range> places)
    {
        int found = 0;
        int start = 0;
        for (int at = 0; at <= line.Length; at++)
        {
            bool endsField = at == line.Length || line[at] is ' ' or '\t' or '\u00A0';
            if (!endsField)
            {
                continue;
            }

            if (at > start && found < places.Length)
            {
                places[found] = start..at;
                found++;
            }

            start = at + 1;
        }

        return found;
    }
}
