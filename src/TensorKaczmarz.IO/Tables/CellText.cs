using System.Globalization;

namespace TensorKaczmarz.IO;

internal static class CellText
{
    /// <summary>A cell of any type as text that no culture changes, with dates and times as in ISO 8601.</summary>
    public static string? Of(object? value) =>
        value switch
        {
            null => null,
            byte[] bytes => Convert.ToHexString(bytes),
            DateTime or DateTimeOffset or DateOnly or TimeOnly => ((IFormattable)value).ToString("O", null),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture),
        };

    /// <summary>A cell as the name of a group: empty if it is missing, and the same for either sign of zero.</summary>
    public static string LabelOf(object? value) =>
        value switch
        {
            double.NaN or float.NaN => "",
            0.0 or 0f => "0",
            _ => Of(value) ?? "",
        };
}
