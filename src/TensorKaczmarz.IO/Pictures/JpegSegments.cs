using System.Buffers.Binary;

namespace TensorKaczmarz.IO;

/// <summary>What a JPEG says beside its pixels: how coarsely it was quantised, and which metadata it has.</summary>
internal sealed class JpegSegments
{
    // In zigzag order these are the frequencies that a blur lets through.
    private const int LowFrequencies = 15;

    private const byte MarkerStart = 0xFF;
    private const byte BaselineFrame = 0xC0;
    private const byte ProgressiveFrame = 0xC2;
    private const byte FirstRestart = 0xD0;
    private const byte LastRestart = 0xD7;
    private const byte EndOfImage = 0xD9;
    private const byte StartOfScan = 0xDA;
    private const byte QuantizationTable = 0xDB;
    private const byte FirstApplication = 0xE0;
    private const byte LastApplication = 0xEF;
    private const byte Comment = 0xFE;

    private const string Iptc = "IPTC";

    private readonly List<string> metadata = [];
    private double? quantizationError;
    private int? sequentialComponents;
    private JpegScans? scans;

    /// <summary>
    /// The deviation of the brightness error in grey levels, from the first quantisation table. Compression erases the fine noise
    /// that can be measured, and leaves coarser errors.
    /// </summary>
    public double QuantizationError => quantizationError ?? 0;

    /// <summary>Where the coded pixels start, if one scan holds them all. Null for a progressive file and its like.</summary>
    public int? OnlyScan { get; private set; }

    /// <summary>Whether the file ends between two scans, which no decoder remarks on.</summary>
    public bool LacksScans => scans is { AreComplete: false };

    /// <summary>Reads as far as the segments are whole. The decoder finds any damage.</summary>
    public static JpegSegments Read(ReadOnlySpan<byte> file)
    {
        // A segment is a marker of two bytes, a length of two that counts itself, and then its contents.
        var segments = new JpegSegments();
        int at = NextMarker(file, 2);
        while (at + 4 <= file.Length && file[at + 1] != EndOfImage)
        {
            byte marker = file[at + 1];
            int end = at + 2 + BinaryPrimitives.ReadUInt16BigEndian(file[(at + 2)..]);
            if (end <= at + 4 || end > file.Length)
            {
                break;
            }

            ReadOnlySpan<byte> contents = file[(at + 4)..end];
            if (marker == StartOfScan && contents[0] == segments.sequentialComponents)
            {
                segments.OnlyScan = end;
                segments.scans = null;
                break;
            }

            segments.Add(marker, contents);
            at = NextMarker(file, end);
        }

        return segments;
    }

    /// <summary>The place of the next marker, or the end. Restart markers and escaped bytes belong to the coded pixels.</summary>
    public static int NextMarker(ReadOnlySpan<byte> file, int from)
    {
        for (int at = from; at + 1 < file.Length; at++)
        {
            if (file[at] == MarkerStart && file[at + 1] is not (0 or MarkerStart or (>= FirstRestart and <= LastRestart)))
            {
                return at;
            }
        }

        return file.Length;
    }

    /// <summary>The segments that a file of this format loses.</summary>
    public IEnumerable<string> DroppedAs(PictureFormat format) =>
        metadata.Where(name => name != Iptc || format == PictureFormat.Png);

    // These describe the coding, or are fields that libvips gives to every format.
    private static bool IsAlwaysKept(ReadOnlySpan<byte> contents) =>
        contents.StartsWith("JFIF"u8)
        || contents.StartsWith("Adobe"u8)
        || contents.StartsWith("Exif"u8)
        || contents.StartsWith("ICC_PROFILE"u8)
        || contents.StartsWith("http://ns.adobe.com/xap/"u8);

    // Rounding to steps of q leaves a variance of q²/12.
    private static double? RoundingError(ReadOnlySpan<byte> table)
    {
        int stepSize = table.Length > 0 && table[0] >> 4 != 0 ? 2 : 1;
        if (table.Length <= stepSize * LowFrequencies)
        {
            return null;
        }

        ReadOnlySpan<byte> steps = table[1..];
        double squares = 0;
        for (int i = 0; i < LowFrequencies; i++)
        {
            double step = stepSize == 1 ? steps[i] : BinaryPrimitives.ReadUInt16BigEndian(steps[(2 * i)..]);
            squares += step * step;
        }

        return Math.Sqrt(squares / LowFrequencies / 12);
    }

    private void Add(byte marker, ReadOnlySpan<byte> contents)
    {
        if (marker == QuantizationTable)
        {
            quantizationError ??= RoundingError(contents);
        }
        else if (marker is >= BaselineFrame and <= ProgressiveFrame && contents is [_, _, _, _, _, byte components, ..])
        {
            sequentialComponents = marker == ProgressiveFrame ? null : components;
            scans = new JpegScans(components, isProgressive: marker == ProgressiveFrame);
        }
        else if (marker == StartOfScan)
        {
            scans?.Add(contents);
        }
        else if (marker == Comment)
        {
            metadata.Add("a comment");
        }
        else if (marker is >= FirstApplication and <= LastApplication && !IsAlwaysKept(contents))
        {
            metadata.Add(contents.StartsWith("Photoshop"u8) ? Iptc : $"APP{marker - FirstApplication}");
        }
    }
}
