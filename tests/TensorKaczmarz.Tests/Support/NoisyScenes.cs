namespace TensorKaczmarz.Tests;

/// <summary>Arrays for the denoiser, and their errors.</summary>
internal static class NoisyScenes
{
    /// <summary>Shaded areas with slanted edges, between 0.1 and 0.9. Each channel mixes two patterns.</summary>
    public static double Shapes(double y, double x, int channel)
    {
        double tiles = (Math.Floor((y + (0.3 * x)) / 29) + Math.Floor(x / 37)) % 3 / 2;
        double waves = 0.5 + (0.5 * Math.Sin((x / 19) + (y / 23)));
        double mix = 0.5 + (0.3 * Math.Cos(channel * 0.7));
        return 0.1 + (0.8 * ((mix * tiles) + ((1 - mix) * waves)));
    }

    /// <summary>Depth and time move the scene a little.</summary>
    public static NamedArray Clean(string axes, params int[] lengths) =>
        Create(axes, lengths, at => Shapes(at('y') + at('z'), at('x') + (0.5 * at('t')) + (7 * at('n')), at('c')));

    public static NamedArray Create(string axes, int[] lengths, Func<Func<char, int>, double> value)
    {
        var array = new NamedArray(new double[lengths.Aggregate(1, (x, y) => x * y)], axes, lengths);
        int[] strides = [.. lengths.Select((_, axis) => array.StrideOf(axis))];
        for (int i = 0; i < array.Samples.Count; i++)
        {
            array.Samples[i] = value(letter => axes.IndexOf(letter) is >= 0 and int axis ? i / strides[axis] % lengths[axis] : 0);
        }

        return array;
    }

    public static NamedArray Map(this NamedArray array, Func<double, int, double> change)
    {
        NamedArray changed = array.Clone();
        for (int i = 0; i < changed.Samples.Count; i++)
        {
            changed.Samples[i] = change(array.Samples[i], i);
        }

        return changed;
    }

    /// <param name="array">The truth.</param>
    /// <param name="deviation">From the true value and its place.</param>
    public static NamedArray WithNoise(this NamedArray array, Func<double, int, double> deviation)
    {
        double[] noise = Tensor3.Random(1, 1, array.Samples.Count, 5).Values;
        return array.Map((value, i) => value + (deviation(value, i) * noise[i]));
    }

    public static NamedArray WithNoise(this NamedArray array, double deviation) => array.WithNoise((_, _) => deviation);

    /// <summary>The root-mean-square difference, where both have a value.</summary>
    public static double ErrorFrom(this NamedArray array, NamedArray truth) =>
        Math.Sqrt(array.ToArray().Zip(truth.ToArray(), (x, y) => (x - y) * (x - y)).Where(double.IsFinite).Average());
}
