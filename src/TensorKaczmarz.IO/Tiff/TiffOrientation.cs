namespace TensorKaczmarz.IO;

/// <summary>How a page is mirrored or turned for display.</summary>
internal sealed class TiffOrientation(TiffPage page)
{
    private readonly long code = page.Tags.Number(TiffTag.Orientation, 1);

    public bool IsUpright => code is < 2 or > 8;

    /// <summary>Whether stored rows are displayed as columns.</summary>
    public bool IsTransposed => code is >= 5 and <= 8;

    public int Width => IsTransposed ? page.Height : page.Width;

    public int Height => IsTransposed ? page.Width : page.Height;

    /// <summary>How far apart neighbours in a stored row are displayed.</summary>
    public int ColumnStep => Pixel(0, 1) - Pixel(0, 0);

    /// <summary>Where a stored pixel is displayed, counted along the rows.</summary>
    public int Pixel(int row, int column)
    {
        int down = code is 3 or 4 or 6 or 7 ? page.Height - 1 - row : row;
        int along = code is 2 or 3 or 7 or 8 ? page.Width - 1 - column : column;
        return IsTransposed ? (along * Width) + down : (down * Width) + along;
    }

    /// <summary>The tags of a page once it is upright.</summary>
    public TiffDirectory Upright(TiffDirectory tags)
    {
        if (IsUpright)
        {
            return tags;
        }

        TiffEntry Turned(TiffEntry entry) =>
            entry.Tag switch
            {
                TiffTag.ImageWidth when IsTransposed => entry with { Tag = TiffTag.ImageLength },
                TiffTag.ImageLength when IsTransposed => entry with { Tag = TiffTag.ImageWidth },
                TiffTag.XResolution when IsTransposed => entry with { Tag = TiffTag.YResolution },
                TiffTag.YResolution when IsTransposed => entry with { Tag = TiffTag.XResolution },
                _ => entry,
            };

        return tags with { Entries = [.. tags.Without(TiffTag.Orientation).Entries.Select(Turned)] };
    }
}
