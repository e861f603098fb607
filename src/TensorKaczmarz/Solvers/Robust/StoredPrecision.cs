using System.Globalization;

namespace TensorKaczmarz.Solvers;

/// <summary>
/// Tells whether values were rounded to single precision or to a few digits. Such errors grow with each value,
/// so the largest values would otherwise stand out as wrong.
/// </summary>
internal static class StoredPrecision
{
    private const int SampleSize = 200;

    // Fewer digits are more likely counts or codes than a rounding, and more are as good as exact.
    private const int FewestDigits = 4;
    private const int MostDigits = 12;

    /// <summary>The step between neighbouring values, as a share of the value at most; 0 if they show none.</summary>
    public static double Of(double[] values)
    {
        int stride = Math.Max(1, values.Length / SampleSize);
        IEnumerable<double> sample = Enumerable.Range(0, values.Length / stride).Select(i => values[i * stride]);
        int[] digits = [.. sample.Where(value => value != 0).Select(DigitsOf).Order()];
        if (digits is [])
        {
            return 0;
        }

        int typical = digits[digits.Length / 2];
        return typical is >= FewestDigits and <= MostDigits ? Math.Pow(10, 1 - typical) : 0;
    }

    // Single precision holds seven digits, however many its binary fraction takes to write out.
    private static int DigitsOf(double value)
    {
        const int OfSingle = 7;
        string mantissa = value.ToString("E14", CultureInfo.InvariantCulture).Split('E')[0];
        int digits = mantissa.TrimEnd('0').Count(char.IsAsciiDigit);
        return (float)value == value ? Math.Min(digits, OfSingle) : digits;
    }
}
