namespace TensorKaczmarz.IO;

/// <summary>Sorts tags into those that say how pixels are coded, those that can be carried over, and those that cannot.</summary>
internal static class TiffTags
{
    /// <summary>How the bytes were laid out and compressed. A writer sets its own.</summary>
    public static readonly TiffTag[] Storage =
    [
        TiffTag.Compression,
        TiffTag.FillOrder,
        TiffTag.StripOffsets,
        TiffTag.RowsPerStrip,
        TiffTag.StripByteCounts,
        TiffTag.FreeOffsets,
        TiffTag.FreeByteCounts,
        TiffTag.T4Options,
        TiffTag.T6Options,
        TiffTag.Predictor,
        TiffTag.TileWidth,
        TiffTag.TileLength,
        TiffTag.TileOffsets,
        TiffTag.TileByteCounts,
        TiffTag.JpegTables,
    ];

    /// <summary>What the samples are.</summary>
    public static readonly TiffTag[] Sampling =
    [
        TiffTag.ImageWidth,
        TiffTag.ImageLength,
        TiffTag.BitsPerSample,
        TiffTag.Photometric,
        TiffTag.SamplesPerPixel,
        TiffTag.MinSampleValue,
        TiffTag.MaxSampleValue,
        TiffTag.PlanarConfiguration,
        TiffTag.ColorMap,
        TiffTag.InkSet,
        TiffTag.ExtraSamples,
        TiffTag.SampleFormat,
        TiffTag.YCbCrCoefficients,
        TiffTag.YCbCrSubsampling,
        TiffTag.YCbCrPositioning,
        TiffTag.ReferenceBlackWhite,
    ];

    // These hold offsets into their file, which would point at other bytes in a new one.
    private static readonly TiffTag[] Anchored =
    [
        TiffTag.SubIfds,
        TiffTag.JpegInterchangeFormat,
        TiffTag.JpegInterchangeFormatLength,
        TiffTag.OlympusIni,
        TiffTag.OlympusSis,
        TiffTag.MetaMorphSettings,
        TiffTag.MetaMorphPlanes,
        TiffTag.MetaMorphWavelengths,
        TiffTag.MetaMorphPlaneSettings,
        TiffTag.ZeissLsmInfo,
        TiffTag.MakerNote,
    ];

    /// <summary>The tags that hold in another file. Those that are lost are added to <paramref name="dropped"/>.</summary>
    public static TiffDirectory Portable(TiffDirectory tags, SortedSet<TiffTag> dropped)
    {
        dropped.UnionWith(tags.Unreadable);
        List<TiffEntry> kept = [];
        foreach (TiffEntry entry in tags.Without(Storage).Entries)
        {
            if (entry.Child is not null)
            {
                kept.Add(entry with { Child = Portable(entry.Child, dropped) });
            }
            else if (Anchored.Contains(entry.Tag) || entry.Type is TiffType.Ifd or TiffType.Ifd8)
            {
                dropped.Add(entry.Tag);
            }
            else
            {
                kept.Add(entry);
            }
        }

        return new TiffDirectory(tags.BigEndian, [.. kept.Where(entry => entry.Child is not { Entries: [] })]);
    }

    public static void NoteDropped(IReadOnlyCollection<TiffTag> dropped, List<string> notes)
    {
        if (dropped.Count > 0)
        {
            string names = string.Join(", ", dropped);
            notes.Add($"Dropped {dropped.Count} of the input's tags, which the output cannot hold: {names}.");
        }
    }
}
