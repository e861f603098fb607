using System.Globalization;
using System.Text;

namespace TensorKaczmarz.IO;

/// <summary>Reads a header's fields in turn. They should be ASCII padded with spaces, but instruments take liberties.</summary>
internal sealed class EdfFields(byte[] bytes, Encoding encoding)
{
    private int position;

    /// <summary>A field's number, with a decimal point or comma; NaN if it holds none.</summary>
    public static double Number(string text)
    {
        string withPoint = text.Replace(',', '.');
        bool isNumber = double.TryParse(withPoint, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && double.IsFinite(value) ? value : double.NaN;
    }

    public static int Whole(string text, string what, int least)
    {
        double value = Number(text);
        if (!double.IsInteger(value) || value < least || value > int.MaxValue)
        {
            throw new InvalidDataException($"The header is damaged: it gives {what} as '{text}'.");
        }

        return (int)value;
    }

    public string Next(int width)
    {
        ReadOnlySpan<byte> field = bytes.AsSpan(position, width).TrimStart((byte)0);
        position += width;

        // A writer in C ends its text with a NUL, and may leave anything after it.
        int end = field.IndexOf((byte)0);
        return encoding.GetString(end < 0 ? field : field[..end]).Trim();
    }

    /// <summary>The same field of every signal, since the header lists them together.</summary>
    public string[] Next(int width, int signalCount) => [.. Enumerable.Range(0, signalCount).Select(_ => Next(width))];
}
