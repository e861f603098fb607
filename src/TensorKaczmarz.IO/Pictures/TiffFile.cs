using System.Globalization;
using TensorKaczmarz.Data;

namespace TensorKaczmarz.IO;

/// <summary>A TIFF, from a scan to a microscope's stack. It is written back page for page, with the same tags.</summary>
internal sealed class TiffFile : PictureFile
{
    private readonly TiffStack stack;
    private readonly TiffSampleMap map;

    private TiffFile(TiffStack stack, TiffSampleMap map, Samples values)
        : base(PictureFormat.Tiff, Named(values, stack.Layout, map), map.Traits)
    {
        this.stack = stack;
        this.map = map;
    }

    private protected override bool IsPartlyTransparent => Enumerable.Range(0, map.Alpha.Count).Any(at => map.Alpha[at] < 1);

    public static TiffFile Read(Stream file, string fileName)
    {
        List<string> notes = [];
        var stack = TiffStack.Read(file, fileName, notes);
        TiffBlocks[] blocks = stack.Blocks(file);
        var map = new TiffSampleMap(stack);
        Samples values = map.Read(stack, blocks);
        double? noData = FindNoData(stack.Pages[0].Tags, values, map.Traits, notes);
        return new TiffFile(stack, map, values) { Notes = notes, NoData = noData };
    }

    private protected override void Write(Stream stream, string path, NamedArray data, List<string> notes)
    {
        long clipped = PictureTraits.FormatOf(path) == PictureFormat.Tiff
            ? WriteTiff(stream, data.Samples, notes)
            : WritePhoto(stream, path, data.Samples, notes);
        Traits.Type.NoteClipped(clipped, data.Samples.Count, notes);
        if (!map.Orientation.IsUpright)
        {
            notes.Add("The TIFF was stored mirrored or turned, and was written the way up that it is displayed.");
        }
    }

    // GDAL marks the gaps in a map with a number such as -9999.
    private static double? FindNoData(TiffDirectory tags, Samples values, PictureTraits traits, List<string> notes)
    {
        if (!double.TryParse(tags.Find(TiffTag.GdalNoData)?.Text, CultureInfo.InvariantCulture, out double marker))
        {
            return null;
        }

        // The values may be held in single precision.
        double scaled = marker / traits.White;
        double rounded = values is Samples<float> ? (float)scaled : scaled;
        int count = Enumerable.Range(0, values.Count).Count(at => values[at] == rounded);
        if (count > 0)
        {
            string marked = Phrases.Count(count, "value");
            string number = Phrases.Number(marker);
            notes.Add($"The TIFF marks {marked} as having no data, by {number}. Only filling takes that for a gap.");
        }

        return count > 0 ? marker : null;
    }

    private static NamedArray Named(Samples values, StackLayout layout, TiffSampleMap map)
    {
        PictureTraits traits = map.Traits;
        bool hasWholeAxes = layout.WholeAxes is not null && traits.Alphas == 0 && map.Orientation.IsUpright;
        (char Letter, int Length)[] all = hasWholeAxes ? [.. layout.WholeAxes!] : AxesOf(layout, traits);
        (char Letter, int Length)[] axes =
        [
            .. all.Where(axis => axis.Length > 1 || axis.Letter is AxisLetters.Row or AxisLetters.Column),
        ];
        string letters = string.Concat(axes.Select(axis => axis.Letter));
        int channels = axes.FirstOrDefault(axis => axis.Letter == AxisLetters.Channel).Length;
        return new NamedArray(values, letters, [.. axes.Select(axis => axis.Length)])
        {
            AxesAreGuessed = layout.IsGuessed,
            FirstAxisIsPages = !letters.StartsWith(AxisLetters.Row) && axes[0].Length == traits.Pages,
            Spacing = layout.Spacing.Where(known => letters.Contains(known.Key)).ToDictionary(),
            ChannelNames = layout.ChannelNames.Count == channels ? layout.ChannelNames : [],
            ChannelsHaveOwnLevels = traits.Colors == 1,
            NoiseFloor = traits.Type.NoiseFloor() / traits.White,
            Range = traits.Type.Range(slope: 1 / traits.White),
            ReadingsOf = number => traits.Type.LevelReadings(number, traits.White),
        };
    }

    private static (char Letter, int Length)[] AxesOf(StackLayout layout, PictureTraits traits)
    {
        (char, int)[] plane = [(AxisLetters.Row, traits.Height), (AxisLetters.Column, traits.Width)];
        (char, int) samples = (AxisLetters.Channel, traits.Shape.Channels);

        // There is one axis of channels, and the samples of a pixel have the first claim to it.
        IEnumerable<(char, int)> pages = layout.Axes.Select(axis =>
            axis.Letter == AxisLetters.Channel && traits.Shape.Channels > 1 ? (AxisLetters.Item, axis.Length) : axis
        );
        return traits.IsPlanar ? [.. pages, samples, .. plane] : [.. pages, .. plane, samples];
    }

    private long WriteTiff(Stream stream, Samples values, List<string> notes)
    {
        SortedSet<TiffTag> dropped = [];
        var run = new double[Traits.Width * Traits.Samples];
        long clipped = 0;
        TiffOutputPage Page(int page) =>
            TiffStrips.Of(TagsOf(page, dropped), stack.IsCompressed, (plane, row, bytes) =>
            {
                Span<double> stored = run.AsSpan(0, bytes.Length / Traits.Type.Size);
                map.Fetch(values, page, plane, row, asStored: true, stored);
                clipped += Traits.Type.Encode(stored, bytes);
            });

        TiffWriter.Write(stream, [.. Enumerable.Range(0, Traits.Pages).Select(Page)], stack.IsBig);
        TiffTags.NoteDropped(dropped, notes);
        return clipped;
    }

    private long WritePhoto(Stream stream, string path, Samples values, List<string> notes)
    {
        ElementType type = Traits.Type with { BigEndian = !BitConverter.IsLittleEndian };
        var run = new double[Traits.Width * Traits.Samples];
        int rowBytes = run.Length * type.Size;
        var bytes = new byte[(long)rowBytes * Traits.Height];
        long clipped = 0;
        for (int row = 0; row < Traits.Height; row++)
        {
            map.Fetch(values, page: 0, firstSample: 0, row, asStored: false, run);
            clipped += type.Encode(run, bytes.AsSpan(row * rowBytes, rowBytes));
        }

        stream.Write(TiffAsPhoto.Encode(path, bytes, Traits, map.Orientation.Upright(stack.Pages[0].Tags), notes));
        return clipped;
    }

    private TiffDirectory TagsOf(int page, SortedSet<TiffTag> dropped)
    {
        long[] bits = [.. Enumerable.Repeat(8L * Traits.Type.Size, Traits.Samples)];
        TiffDirectory kept = map.Orientation.Upright(TiffTags.Portable(stack.Pages[page].Tags, dropped));
        TiffDirectory tags = kept.With(TiffTag.BitsPerSample, TiffType.Short, bits);
        string? description = map.Orientation.IsTransposed ? "" : stack.Layout.NewDescription;
        if (description is null)
        {
            return tags;
        }

        TiffDirectory others = tags.Where(entry => entry.Tag != TiffTag.ImageDescription || !StackLayout.IsLayout(entry.Text));
        if (description is "" && others.Entries.Count < tags.Entries.Count)
        {
            dropped.Add(TiffTag.ImageDescription);
        }

        return page == 0 && description is not ""
            ? others with { Entries = [TiffEntry.OfText(TiffTag.ImageDescription, description), .. others.Entries] }
            : others;
    }
}
