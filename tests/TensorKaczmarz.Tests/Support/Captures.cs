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
            if (Math.Pow(point[0] - disc[0], 2) + Math.Pow(point[1] - disc[1], 2) < disc[2] * disc[2])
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
        (Tensor3 sharp, Tensor3 observed) = Scenes.Observe(shape, psf, noise, scene);
        return (shape.Name(sharp.Values), shape.Name(observed.Values));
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
