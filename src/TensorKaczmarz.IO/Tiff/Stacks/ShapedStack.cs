using System.Text.Json;
using System.Text.Json.Nodes;
using TensorKaczmarz.Data;

namespace TensorKaczmarz.IO;

/// <summary>tifffile's description: JSON with the shape of the array that was saved, and perhaps its axes.</summary>
internal static class ShapedStack
{
    public static bool Describes(string description) =>
        description.StartsWith('{') && description.Contains("\"shape\":", StringComparison.Ordinal);

    /// <summary>The planes behind the one directory of a file that calls itself truncated.</summary>
    public static long Planes(string json, TiffDirectory tags)
    {
        if (Parse(json) is not { IsTruncated: true } shaped)
        {
            return 1;
        }

        var page = new TiffPage(tags, Stream.Null);
        return (long)Math.Min(Product(shaped.Shape) / page.Width / page.Height / page.Samples, int.MaxValue);
    }

    /// <summary>Null if the shape is not that of all the pages, as when several arrays were appended to one file.</summary>
    public static StackLayout? Read(string json, TiffPage first, int pages)
    {
        if (Parse(json) is not { } shaped || Product(shaped.Shape) != (double)pages * first.Width * first.Height * first.Samples)
        {
            return null;
        }

        (char Letter, int Length)[] axes = [.. shaped.Shape.Select((length, axis) => (LetterOf(shaped.Axes, axis), length))];
        int leading = 0;
        while (Product(shaped.Shape[..leading]) < pages)
        {
            leading++;
        }

        char[] named = [.. axes.Select(axis => axis.Letter).Where(letter => letter != AxisLetters.Item)];
        bool repeatsLetter = named.Distinct().Count() < named.Length;
        bool namesPlane = named.Contains(AxisLetters.Row) && named.Contains(AxisLetters.Column);
        bool pagesHoldPlane = axes[..leading].All(axis => axis.Letter is not (AxisLetters.Row or AxisLetters.Column));
        bool fitsPages = Product(shaped.Shape[..leading]) == pages && pagesHoldPlane;
        StackLayout layout = fitsPages ? new StackLayout(axes[..leading]) : StackLayout.Unnamed(pages);
        return layout with
        {
            WholeAxes = namesPlane && !repeatsLetter ? axes : null,
            IsGuessed = axes[..leading].Any(axis => axis is { Letter: AxisLetters.Item, Length: > 1 }),
            NewDescription = shaped.IsTruncated ? WithAllDirectories(json) : null,
        };
    }

    private static double Product(int[] lengths) => lengths.Aggregate(1.0, (product, length) => product * length);

    // S is the samples of a pixel, and E a wavelength.
    private static char LetterOf(string axes, int axis) =>
        char.ToLowerInvariant(axes.ElementAtOrDefault(axis)) switch
        {
            'c' or 's' or 'e' => AxisLetters.Channel,
            char letter and ('t' or 'z' or 'y' or 'x') => letter,
            _ => AxisLetters.Item,
        };

    private static string WithAllDirectories(string json)
    {
        JsonObject fields = JsonNode.Parse(json)!.AsObject();
        fields.Remove("truncated");
        return fields.ToJsonString();
    }

    private static Shaped? Parse(string json)
    {
        try
        {
            JsonObject fields = JsonNode.Parse(json)!.AsObject();
            int[] shape = [.. fields["shape"]?.AsArray().Select(length => length?.GetValue<int>() ?? 0) ?? []];
            string axes = fields["axes"]?.GetValue<string>() ?? "";
            bool isTruncated = fields["truncated"]?.GetValue<bool>() ?? false;
            bool isShape = shape.Length is > 0 and <= Limits.Axes && shape.All(length => length > 0);
            string fitting = axes.Length == shape.Length ? axes : "";
            return isShape ? new Shaped(shape, fitting, isTruncated) : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            // It is some other program's JSON.
            return null;
        }
    }

    private sealed record Shaped(int[] Shape, string Axes, bool IsTruncated);
}
