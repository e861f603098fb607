using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>A rectangle of a picture.</summary>
internal readonly record struct PictureRegion(int Top, int Left, int Height, int Width);

/// <summary>A picture's brightness, row by row. NaN marks a point that tells nothing, as it is missing or clipped.</summary>
internal sealed record GreyPicture(int Height, int Width, float[] Values)
{
    // A point of a smaller copy is known if this share of what it averages is.
    private const float LeastKnownShare = 0.7f;

    // A picture that is empty but for a few lights has its contrast in those. They span at most the inverse of this.
    private const float LeastSpan = 0.2f;

    // Percentiles are taken from this many points.
    private const int SampledPoints = 1 << 13;

    // The median of |N(0, 1)|, times the norm of the filter [1 −2 1]ᵀ·[1 −2 1].
    private const double MedianResponse = 0.6745 * 6;

    public float this[int row, int column] => Values[(row * Width) + column];

    public GreyPicture Cut(PictureRegion region)
    {
        var values = new float[region.Height * region.Width];
        for (int row = 0; row < region.Height; row++)
        {
            Values.AsSpan(((region.Top + row) * Width) + region.Left, region.Width).CopyTo(values.AsSpan(row * region.Width));
        }

        return new GreyPicture(region.Height, region.Width, values);
    }

    /// <summary>A copy whose points lie so many of these apart, each the mean under a tent.</summary>
    public GreyPicture Shrunk(double factor) => factor == 1 ? this : ShrunkAndTurned(factor).ShrunkAndTurned(factor);

    /// <summary>A copy about its median, in units of the span of all but its extreme values.</summary>
    public GreyPicture Normalized()
    {
        float[] sample = Sample(at => Values[at]);
        if (sample is [] || sample[0] == sample[^1])
        {
            return this;
        }

        int extremes = sample.Length / 100;
        float median = sample[sample.Length / 2];
        float span = Math.Max(sample[^(extremes + 1)] - sample[extremes], LeastSpan * (sample[^1] - sample[0]));
        return this with { Values = Array.ConvertAll(Values, value => (value - median) / span) };
    }

    /// <summary>The deviation of white noise, from the median of the finest diagonal detail (after Immerkær).</summary>
    public double Noise()
    {
        float Bend(int at) => Values[at - 1] - (2 * Values[at]) + Values[at + 1];
        bool IsInside(int at) => at > Width && at < Values.Length - Width - 1;
        float[] detail = Sample(at => IsInside(at) ? Math.Abs(Bend(at - Width) - (2 * Bend(at)) + Bend(at + Width)) : float.NaN);
        return detail is [] ? 0 : detail[detail.Length / 2] / MedianResponse;
    }

    private float[] Sample(Func<int, float> measure)
    {
        IEnumerable<long> places = Sampling.Spread(Values.Length, Math.Min(Values.Length, SampledPoints));
        float[] sample = [.. places.Select(at => measure((int)at)).Where(float.IsFinite)];
        Array.Sort(sample);
        return sample;
    }

    private GreyPicture ShrunkAndTurned(double factor)
    {
        int rows = Math.Max(1, (int)(Height / factor));
        var turned = new GreyPicture(Width, rows, new float[Width * rows]);
        Workers.For(rows, 8.0 * Values.Length, turned, (turned, row) => ShrinkRow(factor, row, turned));
        return turned;
    }

    [MethodImpl(Simd.Hot)]
    private void ShrinkRow(double factor, int row, GreyPicture turned)
    {
        using Arena arena = Arena.Borrow();
        Span<float> sums = arena.Floats(Width).Span;
        Span<float> known = arena.Floats(Width).Span;
        sums.Clear();
        known.Clear();

        double centre = ((row + 0.5) * factor) - 0.5;
        int last = Math.Min(Height - 1, (int)(centre + factor));
        float total = 0;
        for (int source = Math.Max(0, (int)Math.Ceiling(centre - factor)); source <= last; source++)
        {
            float weight = (float)(1 - (Math.Abs(source - centre) / factor));
            ReadOnlySpan<float> line = Values.AsSpan(source * Width, Width);
            total += weight;
            for (int column = 0; column < line.Length; column++)
            {
                if (!float.IsNaN(line[column]))
                {
                    sums[column] += weight * line[column];
                    known[column] += weight;
                }
            }
        }

        for (int column = 0; column < Width; column++)
        {
            bool isKnown = known[column] >= LeastKnownShare * total;
            turned.Values[(column * turned.Width) + row] = isKnown ? sums[column] / known[column] : float.NaN;
        }
    }
}
