using System.Numerics;
using System.Runtime.CompilerServices;
using NetVips;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.IO;

/// <summary>Moves the colour values of a PNG or a JPEG to and from single precision, with 0 for black and 1 for white.</summary>
internal static class PhotoSamples
{
    public static PictureTraits TraitsOf(Image image)
    {
        int colors = VipsImages.ColorBands(image);
        var shape = new GridShape([image.Height, image.Width], colors, interleaved: true);
        return new PictureTraits(shape, Pages: 1, VipsImages.TypeOf(image), colors, image.Bands - colors, IsPlanar: false);
    }

    // The stored samples are fetched as they are, since a second copy in single precision would double the memory.
    public static void Read(Image image, Span<float> values)
    {
        int colors = VipsImages.ColorBands(image);
        if (image.Format == Enums.BandFormat.Uchar)
        {
            Scale(image.WriteToMemory<byte>(), image.Bands, colors, values);
        }
        else
        {
            Scale(image.WriteToMemory<ushort>(), image.Bands, colors, values);
        }
    }

    /// <summary>Works on the image with other colour values, rounded and clamped to its type.</summary>
    public static void WithValues(Image image, float[] values, Action<Image> use)
    {
        PictureTraits traits = TraitsOf(image);
        using Image given = Image.NewFromMemory(values, image.Width, image.Height, traits.Colors, Enums.BandFormat.Float);
        try
        {
            Image color = (given * traits.White).Rint().Cast(image.Format);
            Image withAlpha = traits.Alphas == 0 ? color : color.Bandjoin(image.ExtractBand(traits.Colors, traits.Alphas));

            // Inserting into the original carries its metadata over.
            use(image.Insert(withAlpha, 0, 0));
        }
        finally
        {
            // Otherwise libvips's cache would hold on to both.
            given.Invalidate();
            image.Invalidate();
        }
    }

    [MethodImpl(Simd.Hot)]
    public static int CountClipped(float[] values, double white)
    {
        int clipped = 0;
        foreach (float value in values)
        {
            double level = Math.Round(value * white);
            clipped += level >= 0 && level <= white ? 0 : 1;
        }

        return clipped;
    }

    [MethodImpl(Simd.Hot)]
    private static void Scale<T>(T[] samples, int bands, int colors, Span<float> values)
        where T : INumberBase<T>, IMinMaxValue<T>
    {
        float white = float.CreateTruncating(T.MaxValue);
        for (int from = 0, to = 0; to < values.Length; from += bands, to += colors)
        {
            for (int color = 0; color < colors; color++)
            {
                values[to + color] = float.CreateTruncating(samples[from + color]) / white;
            }
        }
    }
}
