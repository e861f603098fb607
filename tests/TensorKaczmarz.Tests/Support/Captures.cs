namespace TensorKaczmarz.Tests;

/// <summary>Small pictures as a camera takes them.</summary>
internal static class Captures
{
    public const int Side = 128;

    private static readonly double[][] Discs = MakeDiscs();

    /// <summary>Overlapping discs of many sizes, from 0.1 to 0.6, whose spectrum is like a photo's.</summary>
    public static double Leaves(int[] point, int channel)
    {
        foreach (double[] disc in Discs)
        {
            double down = point[0] - disc[0];
            double across = point[1] - disc[1];
            if ((down * down) + (across * across) < disc[2] * disc[2])
            {
                return disc[3 + channel];
            }
        }

        return 0.3;
    }

    public static (NamedArray Sharp, NamedArray Observed) Take(
        Psf psf,
        double noise,
        Func<int[], int, double> scene,
        int channels = 1
    )
    {
        var shape = new GridShape([Side, Side], channels, interleaved: true);
        (int[] lengths, double[] weights) = psf.On(shape);
        int rim = lengths.Max();
        int wide = Side + (2 * rim);
        double SceneAt(int at) => scene([(at / channels / wide) - rim, (at / channels % wide) - rim], at % channels);
        double[] beyond = [.. Enumerable.Range(0, wide * wide * channels).Select(SceneAt)];
        int OffsetOf(int tap) => (((lengths[0] / 2) - (tap / lengths[1])) * wide) + (lengths[1] / 2) - (tap % lengths[1]);
        int[] offsets = [.. weights.Select((_, tap) => OffsetOf(tap) * channels)];

        var sharp = new double[shape.Size];
        double[] observed = (noise * Tensor3.Random(1, 1, shape.Size, 1)).Values;
        for (int at = 0; at < sharp.Length; at++)
        {
            int place = (((((at / channels / Side) + rim) * wide) + rim) * channels) + (at % (Side * channels));
            sharp[at] = beyond[place];
            for (int tap = 0; tap < weights.Length; tap++)
            {
                observed[at] += weights[tap] * beyond[place + offsets[tap]];
            }
        }

        return (shape.Name(sharp), shape.Name(observed));
    }

    /// <summary>The root-mean-square error over the rows and columns that count.</summary>
    public static double ErrorWhere(this NamedArray restored, NamedArray sharp, Func<int, int, bool> counts)
    {
        int channels = sharp.Lengths[2];
        IEnumerable<int> places = Enumerable.Range(0, sharp.Samples.Count);
        IEnumerable<int> counted = places.Where(at => counts(at / channels / Side, at / channels % Side));
        return Math.Sqrt(counted.Average(at => Math.Pow(restored.Samples[at] - sharp.Samples[at], 2)));
    }

    private static double[][] MakeDiscs()
    {
        var random = new Random(5);
        double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());
        double[] Disc() =>
            [Between(-9, Side + 9), Between(-9, Side + 9), 1 / Between(0.05, 0.3), .. new int[3].Select(_ => Between(0.1, 0.6))];

        return [.. new int[150].Select(_ => Disc())];
    }
}
