using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>Settles what a CSV file leaves ambiguous. Whatever is null is worked out from the file.</summary>
public sealed record CsvOptions
{
    /// <summary>The character between cells. A space stands for any run of spaces.</summary>
    public char? Separator
    {
        get;
        init
        {
            if (value is char separator && !CanSeparate(separator))
            {
                throw new ArgumentOutOfRangeException(nameof(Separator), $"'{value}' cannot separate cells.");
            }

            field = value;
        }
    }

    /// <summary>A point or a comma.</summary>
    public char? DecimalMark
    {
        get;
        init
        {
            if (value is not (null or '.' or ','))
            {
                string message = $"The decimal mark is a point or a comma, not '{value}'.";
                throw new ArgumentOutOfRangeException(nameof(DecimalMark), message);
            }

            field = value;
        }
    }

    /// <summary>The line that holds the column names, from 1; or 0 if there is none.</summary>
    public int? HeaderLine
    {
        get;
        init
        {
            if (value < 0)
            {
                throw new ArgumentOutOfRangeException(nameof(HeaderLine), "The header line cannot be negative.");
            }

            field = value;
        }
    }

    /// <summary>The encoding of a file without a byte-order mark. Null reads UTF-8, UTF-16 and Windows-1252.</summary>
    public Encoding? Encoding { get; init; }

    private static bool CanSeparate(char character)
    {
        bool isPrintableAscii = character is >= ' ' and <= '~';
        bool startsQuoteOrComment = character is '"' or '#';
        return character == '\t' || (isPrintableAscii && !startsQuoteOrComment);
    }
}
