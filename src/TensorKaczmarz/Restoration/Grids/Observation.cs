using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The caller's values, seen as components that suit single precision and a shared prior: centred, scaled to a range of 1,
/// and rotated to the principal axes of their gradients. For a photo those are brightness and two colour differences.
/// The rotation is orthogonal, so white noise stays white. Each channel's overall slope is set aside too: a blur only shifts it,
/// and a prior would flatten it at the border.
/// </summary>
internal sealed class Observation
{
    // The principal axes are a few numbers, which this many points settle.
    private const int SampledPoints = 1 << 16;

    // Gradients are taken over a few points, since neighbours in a blurred picture differ by little but noise.
    private const int GradientSpan = 4;

    private readonly DataLines data;
    private readonly Trend[] trends;

    // [channel, component]
    private readonly double[,] basis;

    // The same, row after row.
    private readonly float[] shares;

    private Observation(DataLines data, FlawMap flaws, double[] centers, double range, double noiseFloor)
    {
        this.data = data;
        Flaws = flaws;
        Range = range;
        NoiseFloor = noiseFloor / range;
        trends = [.. centers.Select((center, channel) => new Trend(data, channel, center, range))];
        basis = PrincipalAxes();
        shares = [.. basis.Cast<double>().Select(share => (float)share)];
    }

    /// <summary>The widest span of a channel, which is the unit of the components.</summary>
    public double Range { get; }

    /// <summary>The noise that the components are known to have at least.</summary>
    public double NoiseFloor { get; }

    /// <summary>The values that are only stand-ins or limits.</summary>
    public FlawMap Flaws { get; }

    public int Components => data.Channels;

    /// <summary>Null if every channel is constant, which leaves nothing to measure or to restore.</summary>
    /// <param name="view">Its values are finite.</param>
    /// <param name="flaws">Those that are only stand-ins or limits, if any.</param>
    public static Observation? Of(GridView view, FlawMap? flaws = null)
    {
        var data = new DataLines(view);
        var centers = new double[data.Channels];
        double range = 0;
        for (int channel = 0; channel < data.Channels; channel++)
        {
            (double least, double most) = data.Extremes(channel);
            centers[channel] = (least / 2) + (most / 2);
            range = Math.Max(range, Math.Min(most - least, double.MaxValue));
        }

        return range == 0 ? null : new Observation(data, flaws ?? new FlawMap(data), centers, range, view.Array.NoiseFloor);
    }

    /// <summary>How much of each component lies in a channel.</summary>
    public ReadOnlySpan<float> SharesOf(int channel) => shares.AsSpan(channel * Components, Components);

    /// <summary>A value of a channel as the components count it.</summary>
    public float Scaled(double value, int channel, int line, int left) =>
        (float)((value - trends[channel].At(line, left)) / Range);

    /// <summary>A channel's zero as the components count it, at any place.</summary>
    public double ZeroOf(int channel, double layer, double row, double column) => -trends[channel].At(layer, row, column) / Range;

    /// <summary>The mean of the channels along a line of the data, from a plane for each component of a blurred scene.</summary>
    [MethodImpl(Simd.Hot)]
    public void ReadBrightness(SceneGrid grid, FloatBuffer[] blurred, int line, Span<double> target)
    {
        target.Clear();
        for (int k = 0; k < Components; k++)
        {
            double weight = 0;
            for (int channel = 0; channel < Components; channel++)
            {
                weight += SharesOf(channel)[k] * Range;
            }

            // There are as many channels as components, so one pass adds one of each.
            ReadOnlySpan<float> source = grid.DataLine(blurred[k], line);
            double level = trends[k].At(line, 0);
            double slope = trends[k].Slope;
            double share = 1.0 / Components;
            for (int i = 0; i < target.Length; i++)
            {
                target[i] += share * ((weight * source[i]) + level + (slope * i));
            }
        }
    }

    /// <summary>One component along part of a line.</summary>
    [MethodImpl(Simd.Hot)]
    public void Read(int component, int line, int left, Span<float> target)
    {
        using Arena arena = Arena.Borrow();
        Span<double> values = arena.Take(target.Length);
        target.Clear();
        for (int channel = 0; channel < data.Channels; channel++)
        {
            data.Read(channel, line, left, values);
            double level = trends[channel].At(line, left);
            double slope = trends[channel].Slope;
            double weight = basis[channel, component] / Range;
            for (int i = 0; i < target.Length; i++)
            {
                target[i] += (float)((values[i] - level - (slope * i)) * weight);
            }
        }
    }

    /// <summary>Overwrites the caller's values with a scene, which has a plane for each component.</summary>
    public void Overwrite(SceneGrid grid, FloatBuffer[] scene)
    {
        double[] drift = grid.Blur.Drift();
        grid.ForEachDataLine(line => OverwriteLine(grid, scene, line, drift));
    }

    [MethodImpl(Simd.Hot)]
    private void OverwriteLine(SceneGrid grid, FloatBuffer[] scene, int line, double[] drift)
    {
        using Arena arena = Arena.Borrow();
        Span<double> values = arena.Take(data.Width);
        for (int channel = 0; channel < data.Channels; channel++)
        {
            values.Clear();
            for (int component = 0; component < scene.Length; component++)
            {
                ReadOnlySpan<float> source = grid.DataLine(scene[component], line);
                double weight = basis[channel, component] * Range;
                for (int i = 0; i < source.Length; i++)
                {
                    values[i] += weight * source[i];
                }
            }

            // The blur moved the trend by its centre of mass, so it is moved back.
            double level = trends[channel].At(line, 0) + trends[channel].RiseOver(drift);
            double slope = trends[channel].Slope;
            for (int i = 0; i < values.Length; i++)
            {
                values[i] += level + (slope * i);
            }

            data.Write(channel, line, values);
        }
    }

    private double[,] PrincipalAxes()
    {
        int count = data.Channels;
        if (count == 1)
        {
            return new double[,]
            {
                { 1 },
            };
        }

        // Math.NET lists eigenvalues in rising order.
        Matrix<double> covariance = Matrix<double>.Build.DenseOfArray(GradientCovariance());
        Matrix<double> axes = covariance.Evd(Symmetricity.Symmetric).EigenVectors;
        return Matrix<double>.Build.Dense(count, count, (i, j) => axes[i, count - 1 - j]).ToArray();
    }

    [MethodImpl(Simd.Hot)]
    private double[,] GradientCovariance()
    {
        int span = Math.Min(GradientSpan, data.Points - 1);
        int oddStep = (data.Points / SampledPoints) | 1;
        var covariance = new double[data.Channels, data.Channels];
        var gradient = new double[data.Channels];
        for (int point = 0; point + span < data.Points; point += oddStep)
        {
            for (int i = 0; i < gradient.Length; i++)
            {
                gradient[i] = (data[point + span, i] / Range) - (data[point, i] / Range);
                for (int j = 0; j <= i; j++)
                {
                    covariance[i, j] += gradient[i] * gradient[j];
                    covariance[j, i] = covariance[i, j];
                }
            }
        }

        return covariance;
    }
}
