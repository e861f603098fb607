namespace TensorKaczmarz.IO;

/// <summary>The pages of a TIFF that make up its array, each of plain samples, and what is known of their order.</summary>
/// <param name="Pages">In the file's order.</param>
/// <param name="Layout">What the file says of them.</param>
/// <param name="IsBig">Whether the file is a BigTIFF.</param>
/// <param name="IsCompressed">Whether its pixels were.</param>
internal sealed record TiffStack(TiffPage[] Pages, StackLayout Layout, bool IsBig, bool IsCompressed)
{
    // The bits of NewSubfileType for a copy of lower resolution, and for a mask.
    private const long PreviewOrMask = 0b101;

    public static TiffStack Read(Stream file, string fileName, List<string> notes)
    {
        var reader = new TiffDirectoryReader(file);
        List<TiffDirectory> directories = reader.ReadAll();
        if (directories is [])
        {
            throw TiffBlocks.Damaged("it has no pages");
        }

        TiffPage[] stored = [.. WithoutPreviews(directories, notes).Select(tags => new TiffPage(tags, file))];
        if (stored is [TiffPage only])
        {
            stored = PlanesBehind(only);
        }

        RequireAlike(stored);
        TiffPage first = stored[0];
        PictureLimits.Require(first.Width, first.Height, first.Samples, stored.Length);
        StackLayout layout = StackLayout.Of(first, stored.Length, fileName, notes);
        TiffPage[] pages = AsPlainSamples(stored, notes);
        RequireAlike(pages);
        if (pages[0].Samples != first.Samples || pages[0].IsPlanar != first.IsPlanar)
        {
            layout = layout with { WholeAxes = null, NewDescription = "" };
        }

        if (pages[0].Samples != first.Samples || 8 * pages[0].Type.Size != first.Bits)
        {
            notes.Add($"The TIFF's pixels of {first.Samples} × {first.Bits} bits became {pages[0].Samples} × {pages[0].Type}.");
        }

        return new TiffStack(pages, layout, reader.IsBig, first.Compression != TiffCompression.None);
    }

    /// <summary>Finds the blocks of every page, and makes sure that the file is long enough to fill them all.</summary>
    public TiffBlocks[] Blocks(Stream file)
    {
        TiffBlocks[] blocks = [.. Pages.Select(page => new TiffBlocks(page))];
        double least = blocks.Where((_, page) => Pages[page].File == file).Sum(page => page.LeastStoredBytes);
        if (least > file.Length)
        {
            throw TiffBlocks.Damaged("it is too short for the pixels that it promises");
        }

        return blocks;
    }

    private static TiffPage[] AsPlainSamples(TiffPage[] stored, List<string> notes)
    {
        TiffPage[] pages = [.. stored];
        int irregular = 0;
        foreach (int page in Enumerable.Range(0, stored.Length).Where(page => !IsPlain(stored[page], stored[0])))
        {
            pages[page] = LibTiff.Render(stored[page], out bool isIrregular);
            irregular += isIrregular ? 1 : 0;
        }

        if (irregular > 0)
        {
            notes.Add($"{irregular} of the TIFF's {pages.Length} pages are irregular, and were read as far as they could be.");
        }

        return pages;
    }

    // In a microscope's file a palette only says how to show the measured values.
    private static bool IsPlain(TiffPage page, TiffPage first)
    {
        if (page.Photometric != Photometric.Palette)
        {
            return page.HoldsPlainSamples;
        }

        bool isMeasured = first.Tags.Descriptions.Any(text => ImageJStack.Describes(text) || OmeStack.Describes(text));
        return page.HoldsPlainSamples && isMeasured;
    }

    private static List<TiffDirectory> WithoutPreviews(List<TiffDirectory> directories, List<string> notes)
    {
        static bool IsMarked(TiffDirectory tags) => (tags.Number(TiffTag.NewSubfileType, 0) & PreviewOrMask) != 0;
        static (long, long, long) Size(TiffDirectory tags) =>
            (tags.Number(TiffTag.ImageWidth, 0), tags.Number(TiffTag.ImageLength, 0), tags.Number(TiffTag.BitsPerSample, 1));

        // Some writers mark every page, so the mark counts only on a page of another size.
        (long, long, long) full = Size(directories.Find(tags => !IsMarked(tags)) ?? directories[0]);
        List<TiffDirectory> kept = directories.FindAll(tags => !IsMarked(tags) || Size(tags) == full);
        int skipped = directories.Count - kept.Count;
        if (skipped > 0)
        {
            notes.Add($"Skipped {skipped} of the TIFF's {directories.Count} pages, which are previews or masks.");
        }

        return kept;
    }

    // ImageJ, MetaMorph and tifffile may write one directory for a whole stack, whose planes follow the first.
    private static TiffPage[] PlanesBehind(TiffPage first)
    {
        long planes = StackLayout.PlanesBehind(first.Tags);
        if (planes <= 1 || first.Compression != TiffCompression.None)
        {
            return [first];
        }

        var blocks = new TiffBlocks(first);
        long planeBytes = (long)blocks.LeastStoredBytes;
        long room = (first.File.Length - blocks.Offsets[0]) / planeBytes;
        if (room <= 1)
        {
            // It is one slice that was saved with its stack's description.
            return [first];
        }

        if (room < planes)
        {
            throw TiffBlocks.Damaged($"it describes {planes} planes, and holds {room}");
        }

        TiffDirectory bare = first.Tags.Without(TiffTag.ImageDescription, TiffTag.ImageJMetadata, TiffTag.ImageJMetadataCounts);
        TiffPage Plane(int index)
        {
            long[] offsets = [.. blocks.Offsets.Select(offset => offset + (index * planeBytes))];
            TiffTag tag = blocks.IsTiled ? TiffTag.TileOffsets : TiffTag.StripOffsets;
            return new TiffPage(bare.With(tag, TiffType.Long8, offsets), first.File);
        }

        return [first, .. Enumerable.Range(1, (int)planes - 1).Select(Plane)];
    }

    private static void RequireAlike(TiffPage[] pages)
    {
        int odd = Array.FindIndex(pages, page => !page.IsLike(pages[0]));
        if (odd >= 0)
        {
            throw new InvalidDataException(
                $"Page {odd + 1} differs from the first in size or type: {pages[odd]}, and not {pages[0]}. "
                    + "Save it as a file of its own."
            );
        }
    }
}
