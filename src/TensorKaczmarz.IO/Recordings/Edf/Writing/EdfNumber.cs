using System.Globalization;

namespace TensorKaczmarz.IO;

/// <summary>Spells numbers in the eight characters that a header gives them.</summary>
internal static class EdfNumber
{
    /// <summary>The largest size that can be spelled with room to round outwards.</summary>
    public const double Largest = 1e290;

    private const int Width = 8;
    private const int LeastExponent = -299;

    public static string Whole(long value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Nearest(double value) => Spellings(value).MinBy(text => Math.Abs(EdfFields.Number(text) - value))!;

    /// <summary>The nearest that is not above the value.</summary>
    public static string Below(double value) =>
        Spellings(value).Where(text => EdfFields.Number(text) <= value).MaxBy(EdfFields.Number)!;

    /// <summary>The nearest that is not below the value.</summary>
    public static string Above(double value) =>
        Spellings(value).Where(text => EdfFields.Number(text) >= value).MinBy(EdfFields.Number)!;

    // The neighbours of the value at each number of digits. Plain ones come first, and so win a tie.
    private static IEnumerable<string> Spellings(double value)
    {
        int exponent = Math.Max(LeastExponent, (int)Math.Floor(Math.Log10(Math.Abs(value) + double.Epsilon)));
        IEnumerable<string> plain = Math.Abs(value) < 1e8 ? Neighbours(value) : [];
        double mantissa = value / Math.Pow(10, exponent);
        IEnumerable<string> scientific = Neighbours(mantissa).Select(digits => $"{digits}E{Whole(exponent)}");
        return plain.Concat(scientific).Where(text => text.Length <= Width);
    }

    private static IEnumerable<string> Neighbours(double value)
    {
        for (decimal step = 1; step >= 1e-6m; step /= 10)
        {
            decimal nearest = Math.Round((decimal)value / step) * step;
            foreach (decimal neighbour in (decimal[])[nearest, nearest - step, nearest + step])
            {
                yield return neighbour.ToString("0.######", CultureInfo.InvariantCulture);
            }
        }
    }
}
