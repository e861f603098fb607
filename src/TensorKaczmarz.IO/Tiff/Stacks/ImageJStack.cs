using TensorKaczmarz.Data;

namespace TensorKaczmarz.IO;

/// <summary>ImageJ's description: lines of key=value.</summary>
internal sealed class ImageJStack
{
    private const string UsualOrder = "czt";

    private readonly Dictionary<string, string> fields = [];

    public ImageJStack(string description)
    {
        foreach (string line in description.Split('\n'))
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [string key, string value])
            {
                fields[key] = value;
            }
        }
    }

    public long Images => fields.ContainsKey("images") ? Count("images") : (long)Math.Min(Named(Count("channels")), int.MaxValue);

    public static bool Describes(string description) =>
        description.StartsWith("ImageJ=", StringComparison.Ordinal)
        || description.StartsWith("SCIFIO=", StringComparison.Ordinal);

    /// <summary>Null if the counts do not fit the pages.</summary>
    public StackLayout? Layout(TiffPage first, int pages)
    {
        // The channels may be the samples of each page.
        int channels = Count("channels");
        if (channels == first.Samples && Named(channels: 1) == pages)
        {
            channels = 1;
        }

        if (Named(channels) == 1 && (Images == pages || !fields.ContainsKey("images")))
        {
            return StackLayout.Unnamed(pages) with { Spacing = Spacing(first.Tags) };
        }

        string stated = fields.GetValueOrDefault("order", UsualOrder);
        string order = stated.ToLowerInvariant().Replace("xy", "", StringComparison.Ordinal);
        if (Named(channels) != pages || !order.Order().SequenceEqual(UsualOrder.Order()))
        {
            return null;
        }

        int Length(char letter) =>
            letter switch
            {
                AxisLetters.Channel => channels,
                AxisLetters.Depth => Count("slices"),
                _ => Count("frames"),
            };

        return new StackLayout([.. order.Reverse().Select(letter => (letter, Length(letter)))]) { Spacing = Spacing(first.Tags) };
    }

    private double Named(int channels) => (double)channels * Count("slices") * Count("frames");

    private int Count(string key) => (int)Math.Clamp(Number(key) ?? 1, 1, int.MaxValue);

    private double? Number(string key) => Calibration.Number(fields.GetValueOrDefault(key));

    private Dictionary<char, Spacing> Spacing(TiffDirectory tags)
    {
        Dictionary<char, Spacing> spacing = [];
        spacing.AddKnown(AxisLetters.Time, Number("finterval"), fields.GetValueOrDefault("tunit", "s"));
        if (!fields.TryGetValue("unit", out string? unit))
        {
            spacing.AddKnown(AxisLetters.Depth, Number("spacing"), "");
            return spacing;
        }

        spacing.AddKnown(AxisLetters.Column, 1 / tags.Ratio(TiffTag.XResolution), unit);
        spacing.AddKnown(AxisLetters.Row, 1 / tags.Ratio(TiffTag.YResolution), fields.GetValueOrDefault("yunit", unit));

        // ImageJ leaves out a spacing of 1.
        spacing.AddKnown(AxisLetters.Depth, Number("spacing") ?? 1, fields.GetValueOrDefault("zunit", unit));
        return spacing;
    }
}
