using TensorKaczmarz.Data;

namespace TensorKaczmarz.IO;

/// <summary>What the description of a TIFF says of its pages.</summary>
/// <param name="Axes">The axes that run over the pages, with the fastest last. Their letters are a NamedArray's.</param>
internal sealed record StackLayout(IReadOnlyList<(char Letter, int Length)> Axes)
{
    /// <summary>The page at each place along those axes. Null if that is the file's order.</summary>
    public int[]? PageOrder { get; init; }

    /// <summary>The axes of all the values, where a description names those too.</summary>
    public IReadOnlyList<(char Letter, int Length)>? WholeAxes { get; init; }

    public bool IsGuessed { get; init; }

    public Dictionary<char, Spacing> Spacing { get; init; } = [];

    public IReadOnlyList<string> ChannelNames { get; init; } = [];

    /// <summary>The description to write, where the input's would mislead about the output. An empty one is left out.</summary>
    public string? NewDescription { get; init; }

    /// <summary>Pages about which nothing is known.</summary>
    public static StackLayout Unnamed(int pages) => new([(AxisLetters.Item, pages)]) { IsGuessed = pages > 1 };

    /// <summary>Whether a description is one of those that give a layout.</summary>
    public static bool IsLayout(string description) =>
        OmeStack.Describes(description) || ImageJStack.Describes(description) || ShapedStack.Describes(description);

    /// <summary>How many planes a file of one directory says that it holds, one after the other.</summary>
    public static long PlanesBehind(TiffDirectory tags)
    {
        long byMetaMorph = tags.Find(TiffTag.MetaMorphPlanes)?.Count ?? 1;
        IEnumerable<long> byImageJ = tags.Descriptions.Where(ImageJStack.Describes).Select(text => new ImageJStack(text).Images);
        IEnumerable<long> byShape = tags.Descriptions.Where(ShapedStack.Describes).Select(text => ShapedStack.Planes(text, tags));
        return byImageJ.Concat(byShape).Append(byMetaMorph).Max();
    }

    /// <param name="first">The first page.</param>
    /// <param name="pages">How many there are.</param>
    /// <param name="fileName">By which OME-XML may refer to this file.</param>
    /// <param name="notes">Told of a description that does not fit the pages.</param>
    public static StackLayout Of(TiffPage first, int pages, string fileName, List<string> notes)
    {
        string[] descriptions = [.. first.Tags.Descriptions];
        StackLayout? layout;
        if (Array.Find(descriptions, OmeStack.Describes) is { } xml)
        {
            layout = OmeStack.Read(xml, first, pages, fileName, notes);
        }
        else if (Array.Find(descriptions, ImageJStack.Describes) is { } text)
        {
            layout = new ImageJStack(text).Layout(first, pages);
        }
        else
        {
            string? json = Array.Find(descriptions, ShapedStack.Describes);
            StackLayout? shaped = json is null ? null : ShapedStack.Read(json, first, pages);
            return (shaped ?? Unnamed(pages)) with { Spacing = PixelSize(first.Tags) };
        }

        if (layout is null)
        {
            notes.Add($"The TIFF's description does not fit its {pages} pages, so its axes and calibration were set aside.");
        }

        return layout ?? Unnamed(pages) with { NewDescription = "" };
    }

    // Dots per inch are a setting for printers, and only a size in centimetres is taken as measured.
    private static Dictionary<char, Spacing> PixelSize(TiffDirectory tags)
    {
        Dictionary<char, Spacing> spacing = [];
        if (tags.Number(TiffTag.ResolutionUnit, 0) == (long)ResolutionUnit.Centimetre)
        {
            spacing.AddKnown(AxisLetters.Column, 1 / tags.Ratio(TiffTag.XResolution), "cm");
            spacing.AddKnown(AxisLetters.Row, 1 / tags.Ratio(TiffTag.YResolution), "cm");
        }

        return spacing;
    }
}
