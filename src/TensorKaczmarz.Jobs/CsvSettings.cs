using System.Text;
using TensorKaczmarz.IO;

namespace TensorKaczmarz.Jobs;

/// <summary><see cref="CsvOptions"/> as plain data. Whatever is null is worked out from the file.</summary>
public sealed record CsvSettings
{
    /// <inheritdoc cref="CsvOptions.Separator"/>
    public char? Separator { get; init; }

    /// <inheritdoc cref="CsvOptions.DecimalMark"/>
    public char? DecimalMark { get; init; }

    /// <inheritdoc cref="CsvOptions.HeaderLine"/>
    public int? HeaderLine { get; init; }

    /// <summary>The name of the encoding, such as windows-1251, for a file without a byte-order mark.</summary>
    public string? Encoding { get; init; }

    /// <summary>The options that the readers take.</summary>
    /// <exception cref="ArgumentException">A setting is out of range, or there is no such encoding.</exception>
    public CsvOptions ToOptions() =>
        new()
        {
            Separator = Separator,
            DecimalMark = DecimalMark,
            HeaderLine = HeaderLine,
            Encoding = EncodingNamed(Encoding),
        };

    private static Encoding? EncodingNamed(string? name)
    {
        if (name is null)
        {
            return null;
        }

        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? System.Text.Encoding.GetEncoding(name);
        }
        catch (ArgumentException)
        {
            throw new ArgumentException($"There is no encoding '{name}'. Names are like windows-1251 or shift_jis.");
        }
    }
}
