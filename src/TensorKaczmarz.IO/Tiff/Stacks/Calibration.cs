using System.Globalization;

namespace TensorKaczmarz.IO;

/// <summary>Gathers the steps that a description gives along its axes.</summary>
internal static class Calibration
{
    public static void AddKnown(this Dictionary<char, Spacing> spacing, char letter, double? step, string unit)
    {
        if (step is double known && known != 0 && double.IsFinite(known))
        {
            spacing[letter] = new Spacing(Math.Abs(known), Spelled(unit));
        }
    }

    public static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

    // ImageJ writes ASCII, so it has several ways round the micro sign.
    private static string Spelled(string unit) =>
        unit switch
        {
            "um" or "micron" or "microns" or "\\u00B5m" or "\u03BCm" or "\uFFFDm" => "µm",
            "sec" => "s",
            "pixel" or "pixels" => "",
            _ => unit,
        };
}
