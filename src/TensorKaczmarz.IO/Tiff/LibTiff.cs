using NetVips;

namespace TensorKaczmarz.IO;

/// <summary>
/// Has libtiff, within libvips, undo the compressions that .NET lacks. It gets one page at a time as a file of its own in memory,
/// since it would walk the whole chain of directories again for each page of the real file.
/// </summary>
internal static class LibTiff
{
    /// <summary>The bytes of a plane's blocks, one after the other. libtiff is told that they are strips of grey bytes.</summary>
    public static byte[] Expand(TiffPage page, TiffBlocks blocks, int plane)
    {
        int first = plane * blocks.PerPlane;
        long rows = Enumerable.Range(first, blocks.PerPlane).Sum(block => (long)blocks.Rows(block));
        if (rows * blocks.RowBytes > Array.MaxLength)
        {
            throw new InvalidDataException($"A page past 2 GiB is not read with {page.Compression} compression. Use Deflate.");
        }

        TiffDirectory tags = new TiffDirectory(BigEndian: false, [])
            .With(TiffTag.ImageWidth, TiffType.Long, blocks.RowBytes)
            .With(TiffTag.ImageLength, TiffType.Long, rows)
            .With(TiffTag.BitsPerSample, TiffType.Short, 8)
            .With(TiffTag.Compression, TiffType.Short, (long)page.Compression)
            .With(TiffTag.Photometric, TiffType.Short, (long)Photometric.BlackIsZero)
            .With(TiffTag.RowsPerStrip, TiffType.Long, blocks.Height);
        using MemoryStream file = Alone(tags, blocks, first, blocks.PerPlane);
        return Load(file, page.Compression, Enums.FailOn.Error, image => image.WriteToMemory<byte>());
    }

    /// <summary>A page of plain samples that looks like one with a palette, few bits, or a compression such as JPEG.</summary>
    /// <param name="page">As it is stored.</param>
    /// <param name="isIrregular">Whether libtiff had doubts, in which case it may have made up some pixels.</param>
    public static TiffPage Render(TiffPage page, out bool isIrregular)
    {
        var blocks = new TiffBlocks(page);
        TiffTag[] needed = [.. TiffTags.Storage, .. TiffTags.Sampling];
        using MemoryStream file = Alone(page.Tags.Where(entry => needed.Contains(entry.Tag)), blocks, 0, blocks.Count);
        try
        {
            isIrregular = false;
            return Load(file, page.Compression, Enums.FailOn.Warning, image => DescribeAsShown(image, page.Tags));
        }
        catch (InvalidDataException)
        {
            isIrregular = true;
            return Load(file, page.Compression, Enums.FailOn.Error, image => DescribeAsShown(image, page.Tags));
        }
    }

    /// <summary>An image as a page of one plain strip in memory, with the given tags for all but its coding.</summary>
    public static TiffPage Describe(Image image, TiffDirectory others)
    {
        ElementType type = VipsImages.TypeOf(image) with { BigEndian = others.BigEndian };
        int colors = VipsImages.ColorBands(image);
        Photometric photometric = colors switch
        {
            3 => Photometric.Rgb,
            4 => Photometric.Separated,
            _ => Photometric.BlackIsZero,
        };
        long[] ForEachBand(long value) => [.. Enumerable.Repeat(value, image.Bands)];

        TiffDirectory tags = others
            .Without([.. TiffTags.Storage, .. TiffTags.Sampling])
            .With(TiffTag.ImageWidth, TiffType.Long, image.Width)
            .With(TiffTag.ImageLength, TiffType.Long, image.Height)
            .With(TiffTag.SamplesPerPixel, TiffType.Short, image.Bands)
            .With(TiffTag.BitsPerSample, TiffType.Short, ForEachBand(8 * type.Size))
            .With(TiffTag.SampleFormat, TiffType.Short, ForEachBand("uif".IndexOf(type.Kind) + 1))
            .With(TiffTag.Photometric, TiffType.Short, (long)photometric)
            .With(TiffTag.PlanarConfiguration, TiffType.Short, 1)
            .With(TiffTag.StripOffsets, TiffType.Long, 0);
        if (image.Bands > colors)
        {
            tags = tags.With(TiffTag.ExtraSamples, TiffType.Short, ForEachBand((long)ExtraSample.Alpha)[colors..]);
        }

        byte[] bytes = VipsImages.Bytes(image);
        type.OrderBytes(bytes);
        return new TiffPage(tags, new MemoryStream(bytes));
    }

    private static TiffPage DescribeAsShown(Image image, TiffDirectory others)
    {
        bool isLab = image.Interpretation is Enums.Interpretation.Labq or Enums.Interpretation.Labs or Enums.Interpretation.Lab;
        using Image shown = isLab ? image.Colourspace(Enums.Interpretation.Srgb) : image.Copy();
        return Describe(shown, others);
    }

    private static MemoryStream Alone(TiffDirectory tags, TiffBlocks blocks, int first, int count)
    {
        var file = new MemoryStream();
        var page = new TiffOutputPage(tags, blocks.Lengths[first..(first + count)], stream => blocks.Copy(first, count, stream));
        TiffWriter.Write(file, [page], big: true);
        return file;
    }

    private static T Load<T>(MemoryStream file, TiffCompression compression, Enums.FailOn failOn, Func<Image, T> use)
    {
        file.Position = 0;
        try
        {
            // The sizes have been checked, so libtiff's own limit of 50 MB for a strip is lifted.
            using Image image = Image.TiffloadStream(file, unlimited: true, access: Enums.Access.Sequential, failOn: failOn);
            return VipsImages.UseOnce(image, use);
        }
        catch (VipsException error)
        {
            if (error.Message.Contains("compression support is not configured", StringComparison.Ordinal))
            {
                throw new InvalidDataException(
                    $"The TIFF's compression ({compression}) is not read. Save it plain, or with Deflate, LZW or Zstandard."
                );
            }

            throw TiffBlocks.Damaged(VipsImages.Cause(error));
        }
    }
}
