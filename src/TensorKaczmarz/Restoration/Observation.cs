using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The caller's values, seen as components that suit single precision and a shared prior: centred, scaled to a range of 1,
/// and rotated to the principal axes of their gradients. For a photo those are brightness and two colour differences.
/// The rotation is orthogonal, so white noise stays white.
/// </summary>
internal sealed class Observation<T>
    where T : unmanaged, INumberBase<T>
{
    private const int SampledPoints = 1 << 16;

    private readonly T[] values;
    private readonly GridShape shape;
    private readonly double[] centers;
    private readonly double[,] basis;

    public Observation(T[] values, GridShape shape, int width)
    {
        (this.values, this.shape, Width, centers) = (values, shape, width, new double[shape.Channels]);
        if (values.Length != shape.Size)
        {
            throw new ArgumentException($"{values.Length} values do not fill the shape {shape}.");
        }

        for (int channel = 0; channel < shape.Channels; channel++)
        {
            (double least, double most) = Extremes(channel);
            (centers[channel], Range) = ((least / 2) + (most / 2), Math.Max(Range, Math.Min(most - least, double.MaxValue)));
        }

        basis = shape.Channels == 1 || Range == 0 ? new double[,] { { 1 } } : PrincipalAxes();
    }

    /// <summary>The widest span of a channel, which is the unit of the components. It is 0 if every channel is constant.</summary>
    public double Range { get; }

    public int Components => shape.Channels;

    /// <summary>The points in a line.</summary>
    public int Width { get; }

    /// <summary>One component along part of a line.</summary>
    [MethodImpl(Simd.Hot)]
    public void Read(int component, int line, int left, Span<float> target)
    {
        target.Clear();
        for (int channel = 0, stride = shape.PointStride; channel < shape.Channels; channel++)
        {
            (double center, double weight) = (centers[channel], basis[channel, component] / Range);
            for (int i = 0, at = IndexOf((line * Width) + left, channel); i < target.Length; i++, at += stride)
            {
                target[i] += (float)((double.CreateTruncating(values[at]) - center) * weight);
            }
        }
    }

    /// <summary>Overwrites one line of the caller's values, from the same line of every component's plane.</summary>
    [MethodImpl(Simd.Hot)]
    public void Write(int line, FloatBuffer[] planes, int start)
    {
        using Arena arena = Arena.Borrow();
        Span<double> sums = arena.Take(Width);
        for (int channel = 0, stride = shape.PointStride; channel < shape.Channels; channel++)
        {
            sums.Fill(centers[channel]);
            for (int component = 0; component < planes.Length; component++)
            {
                ReadOnlySpan<float> source = planes[component].Span.Slice(start, Width);
                double weight = basis[channel, component] * Range;
                for (int i = 0; i < source.Length; i++)
                {
                    sums[i] += weight * source[i];
                }
            }

            for (int i = 0, at = IndexOf(line * Width, channel); i < sums.Length; i++, at += stride)
            {
                values[at] = T.CreateTruncating(sums[i]);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private int IndexOf(int point, int channel) => (point * shape.PointStride) + (channel * shape.ChannelStride);

    [MethodImpl(Simd.Hot)]
    private (double Least, double Most) Extremes(int channel)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int point = 0, at = IndexOf(0, channel), stride = shape.PointStride; point < shape.Points; point++, at += stride)
        {
            double value = double.CreateTruncating(values[at]);
            (least, most) = double.IsFinite(value) ? (double.MinNative(least, value), double.MaxNative(most, value)) : throw NotFinite(point, channel, value);
        }

        return (least, most);
    }

    private ArgumentException NotFinite(int point, int channel, double value)
    {
        int inner = shape.Points;
        string index = string.Join(", ", shape.Lengths.Select(length => point / (inner /= length) % length));
        return new(string.Create(CultureInfo.InvariantCulture, $"The value at [{index}]{(Components > 1 ? $" of channel {channel}" : "")} is {value}; every value must be finite."));
    }

    [MethodImpl(Simd.Hot)]
    private double[,] PrincipalAxes()
    {
        // Differences over a few points, since neighbours in a blurred picture differ by little but noise.
        int gap = Math.Min(4, shape.Points - 1), count = shape.Channels;
        var (covariance, step) = (new double[count, count], new double[count]);
        for (int point = 0; point + gap < shape.Points; point += (shape.Points / SampledPoints) | 1)
        {
            for (int i = 0; i < count; i++)
            {
                step[i] = (double.CreateTruncating(values[IndexOf(point + gap, i)]) / Range) - (double.CreateTruncating(values[IndexOf(point, i)]) / Range);
                for (int j = 0; j <= i; j++)
                {
                    covariance[j, i] = covariance[i, j] += step[i] * step[j];
                }
            }
        }

        // Math.NET lists eigenvalues in rising order.
        Matrix<double> axes = Matrix<double>.Build.DenseOfArray(covariance).Evd(Symmetricity.Symmetric).EigenVectors;
        return Matrix<double>.Build.Dense(count, count, (i, j) => axes[i, count - 1 - j]).ToArray();
    }
}
