using NetVips;

namespace TensorKaczmarz.IO;

/// <summary>Writes the one page of a TIFF as a PNG or a JPEG, with the metadata that those hold.</summary>
internal static class TiffAsPhoto
{
    private const double MostPixelsPerMillimetre = 1e6;

    // What is carried over, and what says nothing once there is a single page.
    private static readonly TiffTag[] NotLost =
    [
        .. TiffTags.Storage,
        .. TiffTags.Sampling,
        TiffTag.IccProfile,
        TiffTag.Xmp,
        TiffTag.ResolutionUnit,
        TiffTag.Orientation,
        TiffTag.NewSubfileType,
        TiffTag.SubfileType,
        TiffTag.PageNumber,
    ];

    /// <param name="path">Its ending names the format.</param>
    /// <param name="bytes">The samples, interleaved, in the machine's byte order.</param>
    /// <param name="traits">What they are.</param>
    /// <param name="tags">The page's.</param>
    /// <param name="notes">Told of what is lost.</param>
    public static byte[] Encode(string path, byte[] bytes, PictureTraits traits, TiffDirectory tags, List<string> notes)
    {
        if (traits.Shape.Channels > traits.Colors)
        {
            notes.Add($"A PNG has no bands, so the {traits.Shape.Channels} channels were written as its colour and alpha.");
        }

        bool IsKept(TiffTag tag) => tag is TiffTag.XResolution or TiffTag.YResolution && PerMillimetre(tags, tag) is not null;

        IEnumerable<TiffTag> others = tags.Without(NotLost).Entries.Select(entry => entry.Tag).Distinct();
        TiffTags.NoteDropped([.. others.Where(tag => !IsKept(tag))], notes);
        var shape = new GridShape([traits.Height, traits.Width], traits.Samples);
        using Image bare = PhotoEncoder.FromBytes(bytes, shape, traits.Type, isCmyk: traits.Colors == 4);
        return VipsImages.UseOnce(bare, image => PhotoEncoder.Encode(path, WithMetadata(WithPlainAlpha(image, tags), tags)));
    }

    private static Image WithPlainAlpha(Image image, TiffDirectory tags)
    {
        bool isPremultiplied = tags.Numbers(TiffTag.ExtraSamples) is [(long)ExtraSample.PremultipliedAlpha];
        return isPremultiplied ? image.Unpremultiply().Rint().Cast(image.Format) : image;
    }

    private static double? PerMillimetre(TiffDirectory tags, TiffTag resolution)
    {
        bool perCentimetre = tags.Number(TiffTag.ResolutionUnit, 0) == (long)ResolutionUnit.Centimetre;
        double? pixels = tags.Ratio(resolution) / (perCentimetre ? 10 : 25.4);
        return pixels <= MostPixelsPerMillimetre ? pixels : null;
    }

    private static Image WithMetadata(Image image, TiffDirectory tags)
    {
        Image sized = image.Copy(xres: PerMillimetre(tags, TiffTag.XResolution), yres: PerMillimetre(tags, TiffTag.YResolution));
        return sized.Mutate(copy =>
        {
            if (tags.Find(TiffTag.IccProfile) is { } profile)
            {
                copy.Set(GValue.BlobType, VipsImages.IccProfile, profile.Bytes);
            }

            if (tags.Find(TiffTag.Xmp) is { } xmp)
            {
                copy.Set(GValue.BlobType, VipsImages.Xmp, xmp.Bytes);
            }
        });
    }
}
