using System.Xml;
using System.Xml.Linq;
using TensorKaczmarz.Data;

namespace TensorKaczmarz.IO;

/// <summary>The OME-XML of an OME-TIFF, which maps each plane of each image to a page of this file or of another.</summary>
internal sealed class OmeStack
{
    private const string Declaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>";

    private readonly XElement root;
    private readonly string fileName;
    private readonly bool namesOneFile;

    // For each page: its image, and then its place along the three axes, with the slowest first.
    private readonly int[]?[] places;
    private double planesDescribed;

    private OmeStack(XElement root, string fileName, int pages)
    {
        this.root = root;
        this.fileName = fileName;
        namesOneFile = FileReferences.Select(uuid => uuid.Value).Distinct().Count() <= 1;
        places = new int[pages][];
    }

    private IEnumerable<XElement> FileReferences => root.Descendants().Where(element => element.Name.LocalName == "UUID");

    public static bool Describes(string description) => description.TrimEnd().EndsWith("OME>", StringComparison.Ordinal);

    /// <summary>Null if the XML is damaged, or its planes and the pages do not make up one array.</summary>
    public static StackLayout? Read(string xml, TiffPage first, int pages, string fileName, List<string> notes)
    {
        try
        {
            // The reader's defaults refuse a DTD, so no entity is expanded or fetched.
            using var reader = XmlReader.Create(new StringReader(xml));
            return new OmeStack(XElement.Load(reader), fileName, pages).Layout(first, notes);
        }
        catch (Exception error) when (error is XmlException or FormatException or OverflowException)
        {
            return null;
        }
    }

    private static IEnumerable<XElement> Children(XElement parent, string name) =>
        parent.Elements().Where(element => element.Name.LocalName == name);

    // DimensionOrder lists X and Y, and then the other axes with the fastest first.
    private static string OrderOf(XElement pixels) =>
        string.Concat(((string?)pixels.Attribute("DimensionOrder") ?? "").Skip(2).Reverse());

    private static Dictionary<char, Spacing> SpacingOf(XElement pixels)
    {
        Dictionary<char, Spacing> spacing = [];
        void Add(char letter, string name, string usualUnit)
        {
            double? step = Calibration.Number((string?)pixels.Attribute(name));
            spacing.AddKnown(letter, step, (string?)pixels.Attribute(name + "Unit") ?? usualUnit);
        }

        Add(AxisLetters.Column, "PhysicalSizeX", "µm");
        Add(AxisLetters.Row, "PhysicalSizeY", "µm");
        Add(AxisLetters.Depth, "PhysicalSizeZ", "µm");
        Add(AxisLetters.Time, "TimeIncrement", "s");
        return spacing;
    }

    private StackLayout? Layout(TiffPage first, List<string> notes)
    {
        XElement[] images = [.. Children(root, "Image").SelectMany(image => Children(image, "Pixels"))];
        string order = images is [] ? "" : OrderOf(images[0]);
        if (!order.Order().SequenceEqual("CTZ"))
        {
            return null;
        }

        for (int image = 0; image < images.Length; image++)
        {
            PlacePages(images[image], image, order, first.Samples);
        }

        if (places.Contains(null) || Grid() is not (int[][] indices, int[] pageOrder))
        {
            return null;
        }

        bool isWhole = planesDescribed == places.Length;
        if (!isWhole)
        {
            notes.Add($"The OME-XML describes {planesDescribed} planes, and only the {places.Length} in this file were read.");
        }

        XElement pixels = images[indices[0][0]];
        string?[] names = [.. Children(pixels, "Channel").Select(channel => (string?)channel.Attribute("Name"))];
        string letters = AxisLetters.Item + order.ToLowerInvariant();
        return new StackLayout([.. letters.Zip(indices, (letter, found) => (letter, found.Length))])
        {
            PageOrder = pageOrder,
            Spacing = SpacingOf(pixels),
            ChannelNames = names.Contains(null) ? [] : [.. names.OfType<string>()],
            NewDescription = isWhole ? WithoutFileReferences() : "",
        };
    }

    private void PlacePages(XElement pixels, int image, string order, int samples)
    {
        // SizeC counts samples, and a page may hold several.
        int[] sizes = [.. order.Select(axis => (int?)pixels.Attribute($"Size{axis}") ?? 1)];
        int channelAxis = order.IndexOf('C');
        sizes[channelAxis] = Math.Max(1, sizes[channelAxis] / samples);
        bool isInOrder = OrderOf(pixels).Order().SequenceEqual(order.Order());
        int[] fastestFirst = isInOrder ? [.. OrderOf(pixels).Reverse().Select(axis => order.IndexOf(axis))] : [2, 1, 0];
        planesDescribed += (double)sizes[0] * sizes[1] * sizes[2];
        foreach (XElement data in Children(pixels, "TiffData").Where(IsInThisFile))
        {
            // Without a count, one page is meant if it is named, and otherwise all.
            int? firstPage = (int?)data.Attribute("IFD");
            int usualCount = firstPage is null ? places.Length : 1;
            int count = (int?)data.Attribute("PlaneCount") ?? (int?)data.Attribute("NumPlanes") ?? usualCount;
            int[] place = [.. order.Select(axis => (int?)data.Attribute($"First{axis}") ?? 0)];
            for (int page = Math.Max(0, firstPage ?? 0); page < places.Length && count > 0; page++, count--)
            {
                places[page] = [image, .. place];
                if (!Advance(place, sizes, fastestFirst))
                {
                    break;
                }
            }
        }
    }

    private static bool Advance(int[] place, int[] sizes, int[] fastestFirst)
    {
        foreach (int axis in fastestFirst)
        {
            place[axis]++;
            if (place[axis] < sizes[axis])
            {
                return true;
            }

            place[axis] = 0;
        }

        return false;
    }

    private bool IsInThisFile(XElement data)
    {
        if (namesOneFile || Children(data, "UUID").FirstOrDefault() is not { } uuid)
        {
            return true;
        }

        // A file keeps its UUID when it is renamed.
        return root.Attribute("UUID") is { } own ? uuid.Value == own.Value : (string?)uuid.Attribute("FileName") == fileName;
    }

    /// <summary>The indices that occur along each axis and the page at each place, if every place has one page.</summary>
    private (int[][] Indices, int[] PageOrder)? Grid()
    {
        int[] Found(int axis) => [.. places.Select(place => place![axis]).Distinct().Order()];

        int[][] indices = [.. Enumerable.Range(0, places[0]!.Length).Select(Found)];
        if (indices.Aggregate(1.0, (product, found) => product * found.Length) != places.Length)
        {
            return null;
        }

        int[] pageOrder = [.. Enumerable.Repeat(-1, places.Length)];
        for (int page = 0; page < places.Length; page++)
        {
            int at = 0;
            for (int axis = 0; axis < indices.Length; axis++)
            {
                at = (at * indices[axis].Length) + Array.BinarySearch(indices[axis], places[page]![axis]);
            }

            pageOrder[at] = page;
        }

        return pageOrder.Contains(-1) ? null : (indices, pageOrder);
    }

    // A reader of the output would follow the input's name, and show the input's pixels.
    private string? WithoutFileReferences()
    {
        if (!FileReferences.Any())
        {
            return null;
        }

        FileReferences.Remove();
        return Declaration + root.ToString(SaveOptions.DisableFormatting);
    }
}
