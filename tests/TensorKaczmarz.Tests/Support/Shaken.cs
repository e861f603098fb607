namespace TensorKaczmarz.Tests;

/// <summary>A picture that was taken along a path with no symmetry, so that a flipped PSF shows.</summary>
internal static class Shaken
{
    public const double Noise = 0.003;

    public static Psf Path { get; } = Bent(13);

    public static (NamedArray Sharp, NamedArray Observed) Grey { get; } = Captures.Take(Path, Noise, Captures.Leaves);

    public static NamedArray Steady { get; } = Grey.Sharp.WithNoise(Noise);

    public static Psf Bent(int side)
    {
        var weights = new double[side, side];
        for (double t = -1; t <= 1; t += 0.01)
        {
            double down = (0.4 * t) + (0.5 * ((t * t) - 0.4));
            weights[(int)Math.Round(side / 2 * (1 + down)), (int)Math.Round(side / 2 * (1 + t))] += 1.5 + t;
        }

        return Psf.FromArray(weights);
    }

    /// <summary>The cosine between two flat PSFs, at their best shift.</summary>
    public static double Likeness(Psf one, Psf other)
    {
        static IEnumerable<(int Y, int X, double Weight)> Points(Psf psf) =>
            psf.Values.Select((weight, at) => (at / psf.Lengths[1], at % psf.Lengths[1], weight)).Where(p => p.weight > 0);

        IEnumerable<double> overlaps =
            from a in Points(one)
            from b in Points(other)
            group a.Weight * b.Weight by (a.Y - b.Y, a.X - b.X) into shift
            select shift.Sum();
        return overlaps.Max() / Math.Sqrt(one.Values.Sum(w => w * w) * other.Values.Sum(w => w * w));
    }
}
