using System.Globalization;

namespace TensorKaczmarz.IO;

/// <summary>The fields of one line of a header. Any number of them may be left off the end.</summary>
internal sealed class WfdbFields(string line, int mostFields)
{
    private readonly string[] fields = line.Split(
        (char[]?)null,
        mostFields,
        StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
    );

    /// <summary>Empty if the line has ended. The last field takes the rest of the line, spaces and all.</summary>
    public string this[int index] => index < fields.Length ? fields[index] : "";

    /// <summary>Null for a field that is absent.</summary>
    public static long? Whole(string text, string what, long least = int.MinValue, long most = uint.MaxValue)
    {
        if (text == "")
        {
            return null;
        }

        // Some writers print every number as a float.
        const NumberStyles Style = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        if (!long.TryParse(text, Style, CultureInfo.InvariantCulture, out long value) || value < least || value > most)
        {
            throw Fault(text, what);
        }

        return value;
    }

    /// <summary>Null for a field that is absent. A comma is a decimal mark where it can be nothing else.</summary>
    public static double? Number(string text, string what)
    {
        if (text == "")
        {
            return null;
        }

        NumberFormatInfo format = NumberText.Format(NumberText.MarkOf(text) ?? '.');
        if (!double.TryParse(text, NumberStyles.Float, format, out double value) || !double.IsFinite(value))
        {
            throw Fault(text, what);
        }

        return value;
    }

    public static InvalidDataException Fault(string text, string what) =>
        new($"'{TextDecoding.Excerpt(text)}' cannot be {what}.");
}
