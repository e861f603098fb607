using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>Settles what a CSV file leaves ambiguous. Whatever is null is worked out from the file.</summary>
public sealed record CsvOptions
{
    /// <summary>The character between cells. A space stands for any run of spaces.</summary>
    public char? Separator
    {
        get;
        init =>
            field = value is null or '\t' or (>= ' ' and <= '~' and not '"' and not '#')
                ? value
                : throw new ArgumentOutOfRangeException(nameof(Separator), $"'{value}' cannot separate cells.");
    }

    /// <summary>A point or a comma.</summary>
    public char? DecimalMark
    {
        get;
        init =>
            field = value is null or '.' or ','
                ? value
                : throw new ArgumentOutOfRangeException(
                    nameof(DecimalMark),
                    $"The decimal mark is a point or a comma, not '{value}'."
                );
    }

    /// <summary>The line that holds the column names, from 1; or 0 if there is none.</summary>
    public int? HeaderLine
    {
        get;
        init =>
            field = value is null or >= 0
                ? value
                : throw new ArgumentOutOfRangeException(nameof(HeaderLine), "The header line cannot be negative.");
    }

    /// <summary>The encoding of a file without a byte-order mark. Null reads UTF-8, UTF-16 and Windows-1252.</summary>
    public Encoding? Encoding { get; init; }
}
