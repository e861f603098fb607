namespace TensorKaczmarz.Tests;

/// <summary>Arrays of low tubal rank, and ways to damage them.</summary>
internal static class LowRankArrays
{
    /// <summary>A product of Gaussian factors, with entries of RMS 1. Each singular tube is about decay times the last.</summary>
    public static double[] Of(int[] lengths, int rank, int tubeAxis, bool cosine, int seed, double decay = 1)
    {
        int[] sides = [.. Enumerable.Range(0, 3).Where(axis => axis != tubeAxis)];
        int depth = lengths[tubeAxis];
        TubeTransform transform = cosine ? TubeTransform.Cosine : TubeTransform.Fourier;
        Tensor3 even = Tensor3.Random(lengths[sides[0]], rank, depth, seed);
        Tensor3 left = Tensor3.Create(even.Rows, rank, depth, (i, j, k) => even[i, j, k] * Math.Pow(decay, j));
        Tensor3 product = left.Under(transform) * Tensor3.Random(rank, lengths[sides[1]], depth, seed + 1000).Under(transform);
        double rms = product.FrobeniusNorm() / Math.Sqrt(product.Values.Length);
        double At(params int[] index) => product[index[sides[0]], index[sides[1]], index[tubeAxis]] / rms;
        return Tensor3.Create(lengths[0], lengths[1], lengths[2], (i, j, k) => At(i, j, k)).Values;
    }

    /// <summary>The degrees of freedom for each entry.</summary>
    public static double FreeShare(int[] lengths, int rank, int tubeAxis)
    {
        int[] sides = [.. lengths.Where((_, axis) => axis != tubeAxis)];
        return (double)rank * (sides[0] + sides[1] - rank) / (sides[0] * sides[1]);
    }

    public static double[] WithGaps(double[] values, double knownShare, int seed)
    {
        var random = new Random(seed);
        return Array.ConvertAll(values, value => random.NextDouble() < knownShare ? value : double.NaN);
    }

    public static double[] WithNoise(double[] values, double deviation, int seed) =>
        [.. values.Zip(Tensor3.Random(1, 1, values.Length, seed + 2000).Values, (value, noise) => value + (deviation * noise))];

    public static double[] WithSpikes(double[] values, double share, Func<Random, double> spike, int seed)
    {
        var random = new Random(seed + 3000);
        return Array.ConvertAll(values, value => random.NextDouble() < share ? value + spike(random) : value);
    }

    /// <summary>About one in twenty of the known places.</summary>
    public static int[] ToHide(double[] values, int seed)
    {
        var random = new Random(seed + 4000);
        return [.. Enumerable.Range(0, values.Length).Where(i => !double.IsNaN(values[i]) && random.Next(20) == 0)];
    }

    public static double Rms(double[] left, double[] right, double unit = 1) =>
        Math.Sqrt(left.Zip(right, (a, b) => Math.Pow((a - b) / unit, 2)).Average());
}
