using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The tube transform: the channels in units of their noise, turned to their principal axes. For a photo those are brightness
/// and two colour differences. Of a cube's many, those that hold only noise are left out.
/// </summary>
internal sealed class Components
{
    // A component whose noise is this faint beside the strongest's has none, as the colours of a grey picture.
    private const double LeastVariance = 1e-8;

    // Noise that is given as stronger than this, beside a channel's scale, flattens it no further.
    private const double MostNoise = 1e6;

    // What is left out of a point is put back if its power is so many deviations above the noise's, as that of a rare material.
    private const double RareDeviations = 6;

    private readonly ChannelPlanes data;
    private readonly int[] channels;

    // The deviation of the noise in each of those channels' planes.
    private readonly double[] units;
    private readonly double[][] axes;

    // The planes' means, about which the components that are left out vary.
    private readonly double[] means;

    /// <param name="data">Its planes are taken over.</param>
    /// <param name="channels">Those that have noise.</param>
    /// <param name="model">The noise.</param>
    /// <param name="strength">A factor on its deviation.</param>
    public Components(ChannelPlanes data, int[] channels, NoiseModel model, double strength)
    {
        this.data = data;
        this.channels = channels;
        double[] levels = model.LevelsFor(data.Channels);
        units = [.. channels.Select(channel => Math.Min(strength * levels[channel] / data.Scales[channel], MostNoise))];
        float[]? gains = GainPlane.Of(data, model);

        float[][] planes = [.. channels.Select(channel => data.Planes[channel])];
        bool areColors = planes.Length <= NoiseMeter.MostColors;
        axes = areColors ? ChannelCovariance.ColorAxes(Grid, planes, units) : SignalSubspace.Axes(Grid, planes, units);
        means = [.. planes.Select(plane => IsTruncated ? Grid.Mean(plane) : 0)];
        Grid.ForEachLine(2.0 * axes.Length * channels.Length, line => Turn(planes, line));

        double[][] variances = [.. axes.Select(axis => model.VariancesAlong(channels, axis))];
        double least = LeastVariance * Math.Max(1, variances.Max(octaves => octaves.Max()));
        double[][] floored = [.. variances.Select(octaves => octaves.Select(variance => Math.Max(variance, least)).ToArray())];
        Noisy = new NoisyPlanes(Grid, planes[..axes.Length], floored, gains);
    }

    public NoisyPlanes Noisy { get; }

    private PlaneGrid Grid => data.Grid;

    private bool IsTruncated => axes.Length < channels.Length;

    /// <summary>Turns denoised components back into the caller's values.</summary>
    public void Overwrite(float[][] denoised) =>
        Grid.ForEachLine(4.0 * axes.Length * channels.Length, line => OverwriteLine(denoised, line));

    [MethodImpl(Simd.Hot)]
    private static void AddScaled(Span<double> target, ReadOnlySpan<float> source, double factor)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddScaled(Span<double> target, ReadOnlySpan<double> source, double factor)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Turn(float[][] planes, int line)
    {
        using Arena arena = Arena.Borrow();
        int width = Grid.Width;
        Span<double> turned = arena.Take((long)axes.Length * width);
        for (int k = 0; k < axes.Length; k++)
        {
            Span<double> component = turned.Slice(k * width, width);
            double offset = 0;
            component.Clear();
            for (int i = 0; i < channels.Length; i++)
            {
                AddScaled(component, Grid.Line(planes[i], line), axes[k][i] / units[i]);
                offset += means[i] * axes[k][i] / units[i];
            }

            foreach (ref double value in component)
            {
                value -= offset;
            }
        }

        for (int k = 0; k < axes.Length; k++)
        {
            Span<float> target = Grid.Line(planes[k], line);
            for (int x = 0; x < width; x++)
            {
                target[x] = (float)turned[(k * width) + x];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void OverwriteLine(float[][] denoised, int line)
    {
        using Arena arena = Arena.Borrow();
        int width = Grid.Width;
        Span<double> values = arena.Take((long)channels.Length * width);
        values.Clear();
        if (IsTruncated)
        {
            KeepRareDetail(line, values, arena);
        }

        for (int i = 0; i < channels.Length; i++)
        {
            Span<double> channel = values.Slice(i * width, width);
            for (int k = 0; k < axes.Length; k++)
            {
                AddScaled(channel, Grid.Line(denoised[k], line), axes[k][i]);
            }

            foreach (ref double value in channel)
            {
                value = (value * units[i]) + means[i];
            }

            data.WriteLine(channels[i], line, channel);
        }
    }

    /// <summary>Fills a line with what the components leave out of each point, where that is more than noise.</summary>
    [MethodImpl(Simd.Hot)]
    private void KeepRareDetail(int line, Span<double> rest, Arena arena)
    {
        int width = Grid.Width;
        for (int i = 0; i < channels.Length; i++)
        {
            Span<double> channel = rest.Slice(i * width, width);
            data.ReadLine(channels[i], line, channel);
            foreach (ref double value in channel)
            {
                value = (value - means[i]) / units[i];
            }
        }

        Span<double> along = arena.Take(width);
        foreach (double[] axis in axes)
        {
            along.Clear();
            for (int i = 0; i < channels.Length; i++)
            {
                AddScaled(along, rest.Slice(i * width, width), axis[i]);
            }

            for (int i = 0; i < channels.Length; i++)
            {
                AddScaled(rest.Slice(i * width, width), along, -axis[i]);
            }
        }

        // The noise's power there is chi-squared. A point with a gap has NaN, and keeps nothing.
        int freedom = channels.Length - axes.Length;
        double rare = freedom + (RareDeviations * Math.Sqrt(2 * freedom)) + RareDeviations;
        for (int x = 0; x < width; x++)
        {
            double power = 0;
            for (int at = x; at < rest.Length; at += width)
            {
                power += rest[at] * rest[at];
            }

            for (int at = x; at < rest.Length; at += width)
            {
                rest[at] = power > rare ? rest[at] * (1 - (freedom / power)) : 0;
            }
        }
    }
}
