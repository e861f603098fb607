using System.Globalization;

namespace TensorKaczmarz.Jobs;

/// <summary>Reads a number that a user typed, and names its option if it is none.</summary>
internal static class TypedNumber
{
    public static double Parse(string text, string option)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (!isNumber || double.IsNaN(value))
        {
            throw new ArgumentException($"{option} takes a number such as 0.5, not '{text}'.");
        }

        return value;
    }

    public static int ParseWhole(string text, string option)
    {
        double value = Parse(text, option);
        int whole = (int)value;
        if (whole != value)
        {
            throw new ArgumentException($"{option} takes a whole number, not '{text}'.");
        }

        return whole;
    }
}
