using System.Globalization;

namespace TensorKaczmarz.Checks;

/// <summary>Checks a setting where it is given, so that the error points at the line that gave it.</summary>
internal static class Setting
{
    public static T Require<T>(T value, bool valid, string name, string rule)
    {
        if (!valid)
        {
            string message = string.Create(CultureInfo.InvariantCulture, $"{name} must be {rule}, but it is {value}.");
            throw new ArgumentOutOfRangeException(name, message);
        }

        return value;
    }

    public static double Fraction(double value, string name) =>
        Require(value, value is > 0 and <= 1, name, "above 0 and at most 1");

    public static double NonNegative(double value, string name) =>
        Require(value, value >= 0 && double.IsFinite(value), name, "finite and at least 0");

    public static int Positive(int value, string name) => Require(value, value > 0, name, "at least 1");
}
