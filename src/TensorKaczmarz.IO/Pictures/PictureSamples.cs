using System.Numerics;
using System.Runtime.CompilerServices;
using NetVips;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.IO;

/// <summary>Moves the colour values of a decoded page to and from single precision, with 0 for black and 1 for white.</summary>
internal static class PictureSamples
{
    public static int ColorBands(Image page) =>
        page.Interpretation switch
        {
            Enums.Interpretation.Cmyk => 4,
            Enums.Interpretation.Bw or Enums.Interpretation.Grey16 => 1,
            _ => page.Bands < 3 ? 1 : 3,
        };

    public static GridShape ShapeOf(Image page) =>
        new([page.Height, page.Width], Math.Min(page.Bands, ColorBands(page)), interleaved: true);

    public static ElementType TypeOf(Image page) =>
        page.Format switch
        {
            Enums.BandFormat.Uchar => new('u', 1),
            Enums.BandFormat.Ushort => new('u', 2),
            Enums.BandFormat.Short => new('i', 2),
            Enums.BandFormat.Float => new('f', 4),
            _ => throw new InvalidDataException(
                $"The samples are of type {page.Format}. Those of 8 or 16 bits, and single-precision ones, are read."
            ),
        };

    /// <summary>The value that stands for white in the file. Floating-point samples are kept as they are.</summary>
    public static double White(Image page) => TypeOf(page).Range()?.Highest ?? 1;

    // The stored samples are fetched as they are, since a second copy in single precision would double the memory.
    public static void Read(Image page, Span<float> values)
    {
        Image color = page.ExtractBand(0, ShapeOf(page).Channels);
        float white = (float)White(page);
        switch (color.Format)
        {
            case Enums.BandFormat.Uchar:
                Scale(color.WriteToMemory<byte>(), white, values);
                break;
            case Enums.BandFormat.Ushort:
                Scale(color.WriteToMemory<ushort>(), white, values);
                break;
            case Enums.BandFormat.Short:
                Scale(color.WriteToMemory<short>(), white, values);
                break;
            default:
                color.WriteToMemory<float>().CopyTo(values);
                break;
        }
    }

    /// <summary>A page with other colour values, rounded and clamped to its type.</summary>
    public static Image Replace(Image page, ReadOnlyMemory<float> values)
    {
        int channels = ShapeOf(page).Channels;
        double white = White(page);
        Image scaled = Image.NewFromMemory(values, page.Width, page.Height, channels, Enums.BandFormat.Float) * white;
        Image rounded = white == 1 ? scaled : scaled.Rint();
        Image color = rounded.Cast(page.Format);
        Image withAlpha = page.Bands == channels ? color : color.Bandjoin(page.ExtractBand(channels, page.Bands - channels));

        // Inserting into the original carries its metadata over.
        return page.Insert(withAlpha, 0, 0);
    }

    [MethodImpl(Simd.Hot)]
    private static void Scale<T>(T[] samples, float white, Span<float> values)
        where T : INumberBase<T>
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = float.CreateTruncating(samples[i]) / white;
        }
    }
}
