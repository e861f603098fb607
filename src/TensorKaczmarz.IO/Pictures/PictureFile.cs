using TensorKaczmarz.Data;

namespace TensorKaczmarz.IO;

/// <summary>A PNG, a JPEG or a TIFF: pages of one size, whose integers are scaled so that white is 1.</summary>
internal abstract class PictureFile(PictureFormat format, NamedArray data, PictureTraits traits)
    : ArrayFile(format.ToString().ToUpperInvariant(), data)
{
    public PictureTraits Traits { get; } = traits;

    public override double White => Traits.White;

    internal override bool HasRowsFirst => true;

    private protected abstract bool IsPartlyTransparent { get; }

    public static PictureFile Open(string path)
    {
        byte[] head = InputFile.Head(path, PictureSignature.Length);
        return InputFile.Read<PictureFile>(path, stream =>
        {
            if (PictureSignature.Of(head) is not { } format)
            {
                throw new InvalidDataException("This is not a PNG, JPEG or TIFF picture.");
            }

            if (!stream.CanSeek)
            {
                throw new InvalidDataException("A gzipped picture is not read. Unpack it first.");
            }

            return format == PictureFormat.Tiff ? TiffFile.Read(stream, Path.GetFileName(path)) : PhotoFile.Read(stream, format);
        });
    }

    public override void CheckOutputName(string path) => Traits.RequireFit(path);

    /// <summary>The values as [page, row, column, channel]. They are those of the array itself where it holds them so.</summary>
    public float[] ToPages()
    {
        if (OwnPages() is { } own)
        {
            return own;
        }

        var pages = new float[Data.Samples.Count];
        for (int i = 0; i < pages.Length; i++)
        {
            pages[i] = (float)Data.Samples[PlaceOf(i)];
        }

        return pages;
    }

    /// <summary>The way back. A value that was not changed keeps the digits that single precision lacks.</summary>
    public NamedArray FromPages(float[] pages)
    {
        if (ReferenceEquals(pages, OwnPages()))
        {
            return Data;
        }

        NamedArray changed = Data.Clone();
        for (int i = 0; i < pages.Length; i++)
        {
            int place = PlaceOf(i);
            if (!pages[i].Equals((float)changed.Samples[place]))
            {
                changed.Samples[place] = pages[i];
            }
        }

        return changed;
    }

    public override Psf ToPsf(ArrayFile? blurred)
    {
        if (IsPartlyTransparent)
        {
            throw new ArgumentException(
                "The PSF's picture is partly transparent, so its weights are ambiguous. Flatten it onto black."
            );
        }

        int pageAxes = Data.Axes.Length - (Traits.Shape.Channels > 1 ? 3 : 2);
        if (pageAxes > 1)
        {
            throw new ArgumentException($"The PSF's file holds {Data}, which is more than one PSF. Save one of them alone.");
        }

        // A PSF has its depth last.
        float[] values = ToPages();
        int channels = Traits.Shape.Channels;
        var brightness = new double[values.Length / channels];
        for (int pixel = 0; pixel < brightness.Length; pixel++)
        {
            (int page, int point) = Math.DivRem(pixel, Traits.Shape.Points);
            brightness[(point * Traits.Pages) + page] = new ArraySegment<float>(values, pixel * channels, channels).Sum();
        }

        return Psf.FromArray(brightness, [.. Traits.Shape.Lengths, Traits.Pages]);
    }

    private float[]? OwnPages() => Traits.IsPlanar ? null : (Data.Samples as Samples<float>)?.Values;

    private int PlaceOf(int interleaved)
    {
        if (!Traits.IsPlanar)
        {
            return interleaved;
        }

        (int page, int inPage) = Math.DivRem(interleaved, Traits.Shape.Size);
        (int point, int channel) = Math.DivRem(inPage, Traits.Shape.Channels);
        return (page * Traits.Shape.Size) + (channel * Traits.Shape.Points) + point;
    }
}
