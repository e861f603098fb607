using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// Measures how noise grows with brightness in blurred data. Stars and filaments have no flat blocks for <see cref="NoiseMeter"/>
/// to go by, but a smooth blur leaves only noise in the finest detail, even on top of them.
/// </summary>
internal sealed class PhotonNoise
{
    private const int SampledPoints = 1 << 15;

    // The finest detail may hold this share of what it would hold of an unblurred point.
    private const double MostPassed = 0.02;

    // The points are sorted into strata of brightness, each half as large as the last, down to this many points.
    private const int LeastMembers = 24;

    // The variance must lie within this factor of a straight line, and rise by the second.
    private const double MostStray = 2.5;
    private const double LeastRise = 3;

    private static readonly double[] Bend = [1 / Math.Sqrt(6), -2 / Math.Sqrt(6), 1 / Math.Sqrt(6)];

    private readonly int[] axes;
    private readonly bool isSmooth;

    public PhotonNoise(Blur blur)
    {
        axes = [.. blur.Axes.Take(2)];
        isSmooth = axes is not [] && axes.All(axis => blur.DataSize[axis] >= Bend.Length) && Passed(blur) < MostPassed;
    }

    /// <summary>The finest detail of the channels' mean at scattered points. NaN is passed over.</summary>
    public List<(double Brightness, double Detail)> Sample(DataLines data)
    {
        List<(double Brightness, double Detail)> points = [];
        if (!isSmooth)
        {
            return points;
        }

        (int Offset, double Weight)[] taps = Stencil(data.Size);
        foreach (long corner in Sampling.Spread(data.Points, Math.Min(data.Points, SampledPoints)))
        {
            AddPoint(data, (int)corner, taps, points);
        }

        return points;
    }

    /// <summary>Null unless the variance of a sample rises along a line.</summary>
    public static NoiseModel? Measure(List<(double Brightness, double Detail)> sample, int channels)
    {
        (double Brightness, double Detail)[] points = [.. sample.OrderBy(point => point.Brightness)];
        double unit = points.Select(point => Math.Abs(point.Detail)).DefaultIfEmpty().Max();
        if (unit == 0 || points[^1].Brightness == points[0].Brightness)
        {
            return null;
        }

        double darkest = points[0].Brightness;
        double range = points[^1].Brightness - darkest;
        List<(double X, double Variance, int Count)> strata = [];
        for (int left = points.Length; left >= LeastMembers; left /= 2)
        {
            var members = points[^left..^(left / 2 < LeastMembers ? 0 : left / 2)];
            double variance = members.Average(point => Math.Pow(point.Detail / unit, 2));
            strata.Add((members.Average(point => (point.Brightness - darkest) / range), variance, members.Length));
        }

        strata.RemoveAll(stratum => stratum.Variance == 0);
        if (strata.Count < 3)
        {
            return null;
        }

        Func<double, double> line = FitLine(strata);
        bool isLine = strata.All(stratum => Math.Abs(Math.Log(stratum.Variance / line(stratum.X))) < Math.Log(MostStray));
        if (!isLine || line(strata[^1].X) < LeastRise * line(strata[0].X))
        {
            return null;
        }

        double mean = strata.Sum(stratum => stratum.Count * line(stratum.X)) / strata.Sum(stratum => stratum.Count);
        (double, double) Point(double x) => (darkest + (x * range), Math.Sqrt(line(x) / mean));
        return new NoiseModel(unit * Math.Sqrt(mean * channels)) { Growth = [Point(strata[0].X), Point(2)] };
    }

    // Least squares on the relative errors.
    private static Func<double, double> FitLine(List<(double X, double Variance, int Count)> strata)
    {
        double total = strata.Sum(stratum => Math.Pow(stratum.Variance, -2));
        double Mean(Func<double, double, double> term) =>
            strata.Sum(stratum => term(stratum.X, stratum.Variance) * Math.Pow(stratum.Variance, -2)) / total;

        double meanX = Mean((x, _) => x);
        double meanY = Mean((_, y) => y);
        double slope = Mean((x, y) => (x - meanX) * (y - meanY)) / Mean((x, _) => (x - meanX) * (x - meanX));
        return x => meanY + (slope * (x - meanX));
    }

    // The second difference along each of the axes, scaled so that it keeps the variance of white noise.
    private (int Offset, double Weight)[] Stencil(int[] size)
    {
        (int Offset, double Weight)[] taps = [(0, 1)];
        foreach (int axis in axes)
        {
            int stride = ArrayProfile.StrideOf(size, axis);
            taps = [.. taps.SelectMany(tap => Bend.Select((bend, i) => (tap.Offset + (i * stride), tap.Weight * bend)))];
        }

        return taps;
    }

    private double Passed(Blur blur)
    {
        int[] size = [.. blur.PsfSize.Select((length, axis) => axes.Contains(axis) ? length + Bend.Length - 1 : length)];
        (int Offset, double Weight)[] taps = Stencil(size);
        var detail = new double[size[0] * size[1] * size[2]];
        for (int at = 0; at < blur.Weights.Length; at++)
        {
            (int line, int column) = Math.DivRem(at, blur.PsfSize[2]);
            int place = (((line / blur.PsfSize[1] * size[1]) + (line % blur.PsfSize[1])) * size[2]) + column;
            foreach ((int offset, double weight) in taps)
            {
                detail[place + offset] += weight * blur.Weights[at];
            }
        }

        return detail.Sum(value => value * value) / blur.Weights.Sum(value => value * value);
    }

    [MethodImpl(Simd.Hot)]
    private void AddPoint(DataLines data, int corner, (int Offset, double Weight)[] taps, List<(double, double)> points)
    {
        int[] index = Blur.IndexOf(corner, data.Size);
        foreach (int axis in axes)
        {
            if (index[axis] + Bend.Length > data.Size[axis])
            {
                return;
            }
        }

        int channels = data.Channels;
        double brightness = 0;
        double detail = 0;
        for (int channel = 0; channel < channels; channel++)
        {
            foreach ((int offset, double weight) in taps)
            {
                double value = data[corner + offset, channel] / channels;
                brightness += value / taps.Length;
                detail += weight * value;
            }
        }

        if (double.IsFinite(detail))
        {
            points.Add((brightness, detail));
        }
    }
}
