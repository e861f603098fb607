namespace TensorKaczmarz.IO;

/// <summary>What a page's tags say of its size and its samples.</summary>
internal sealed class TiffPage
{
    public TiffPage(TiffDirectory tags, Stream file)
    {
        Tags = tags;
        File = file;
        long width = tags.Number(TiffTag.ImageWidth, 0);
        long height = tags.Number(TiffTag.ImageLength, 0);
        long samples = tags.Number(TiffTag.SamplesPerPixel, 1);
        PictureLimits.Require(width, height, samples, pages: 1);
        Width = (int)width;
        Height = (int)height;
        Samples = (int)samples;
        Bits = (int)Math.Clamp(OneForAll(TiffTag.BitsPerSample), 0, int.MaxValue);
        Compression = (TiffCompression)tags.Number(TiffTag.Compression, (long)TiffCompression.None);
        Photometric = (Photometric)tags.Number(TiffTag.Photometric, (long)Photometric.BlackIsZero);
        IsPlanar = Samples > 1 && tags.Number(TiffTag.PlanarConfiguration, 1) == 2;
        Type = TypeOf(OneForAll(TiffTag.SampleFormat), Bits) with { BigEndian = tags.BigEndian };
        if (tags.Number(TiffTag.ImageDepth, 1) != 1)
        {
            throw new InvalidDataException("The TIFF holds a volume within one page. Save it with a page for each slice.");
        }

        if (Samples < Colors)
        {
            throw new InvalidDataException($"The TIFF is damaged: it has {Colors} colours in {Samples} samples.");
        }
    }

    public TiffDirectory Tags { get; }

    /// <summary>Where the offsets in <see cref="Tags"/> point.</summary>
    public Stream File { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>The samples of a pixel, with alpha.</summary>
    public int Samples { get; }

    public int Bits { get; }

    /// <summary>The narrowest type that holds a sample.</summary>
    public ElementType Type { get; }

    public TiffCompression Compression { get; }

    public Photometric Photometric { get; }

    /// <summary>Whether each sample of a pixel lies in a plane of its own.</summary>
    public bool IsPlanar { get; }

    public int Planes => IsPlanar ? Samples : 1;

    /// <summary>How many of the first samples make up a colour.</summary>
    public int Colors =>
        Photometric switch
        {
            Photometric.Rgb => 3,
            Photometric.Separated when Samples >= 4 => 4,
            _ => 1,
        };

    /// <summary>Whether the stored numbers are the values. Otherwise only a viewer's rules give them a meaning.</summary>
    public bool HoldsPlainSamples =>
        Bits >= 8 && Enum.IsDefined(Compression) && Enum.IsDefined(Photometric) && Tags.Number(TiffTag.FillOrder, 1) == 1;

    /// <summary>The places of the samples that are alpha. The others are channels.</summary>
    public int[] AlphaSamples()
    {
        long[] extras = Tags.Numbers(TiffTag.ExtraSamples);
        if (extras is [])
        {
            // Writers that leave the tag out mean a fourth sample after RGB as alpha.
            return Photometric == Photometric.Rgb && Samples == 4 ? [3] : [];
        }

        int firstExtra = Samples - extras.Length;
        bool IsAlpha(int sample) => sample >= firstExtra && extras[sample - firstExtra] != (long)ExtraSample.Band;
        return [.. Enumerable.Range(Colors, Samples - Colors).Where(IsAlpha)];
    }

    public bool IsLike(TiffPage other) =>
        (Width, Height, Samples, Type, Photometric) == (other.Width, other.Height, other.Samples, other.Type, other.Photometric);

    public override string ToString() => $"{Width}×{Height} pixels of {Samples} {Type}";

    private static ElementType TypeOf(long format, int bits)
    {
        int size = bits switch
        {
            <= 8 => 1,
            <= 16 => 2,
            <= 32 => 4,
            _ => 8,
        };
        return (format, bits) switch
        {
            (1 or 4, >= 1 and <= 32) => new('u', size),
            (2, >= 8 and <= 32) => new('i', size),
            (3, 16 or 32 or 64) => new('f', size),
            (5 or 6, _) => throw new InvalidDataException("The samples are complex, and only real ones are read."),
            _ => throw new InvalidDataException(
                $"The samples have {bits} bits in format {format}. Integers of up to 32 bits and floats of 16, 32 or 64 are read."
            ),
        };
    }

    private long OneForAll(TiffTag tag)
    {
        long[] values = [.. Tags.Numbers(tag).Take(Samples).DefaultIfEmpty(1).Distinct()];
        if (values.Length > 1)
        {
            throw new InvalidDataException($"The samples of a pixel differ in {tag}, and only those of one type are read.");
        }

        return values[0];
    }
}
