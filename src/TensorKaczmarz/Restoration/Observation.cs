using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// The caller's values, seen as components that suit single precision and a shared prior: centred, scaled to a range of 1,
/// and rotated to the principal axes of their gradients. For a photo those are brightness and two colour differences.
/// The rotation is orthogonal, so white noise stays white. Each channel's overall slope is set aside too: a blur only shifts it,
/// and a prior would flatten it at the border.
/// </summary>
internal sealed class Observation<T>
    where T : unmanaged, INumberBase<T>
{
    private const int SampledPoints = 1 << 16;

    private readonly T[] values;
    private readonly GridShape shape;
    private readonly int[] size;
    private readonly double[] centers,
        drift;
    private readonly double[,] basis,
        slopes;

    /// <param name="values">The caller's array.</param>
    /// <param name="shape">Its layout.</param>
    /// <param name="size">Its axes as layers, rows and width.</param>
    /// <param name="drift">How far the blur's centre of mass lies from its origin, along each of them.</param>
    public Observation(T[] values, GridShape shape, int[] size, double[] drift)
    {
        (this.values, this.shape, this.size, this.drift, Width) = (values, shape, size, drift, size[2]);
        (centers, slopes) = (new double[shape.Channels], new double[shape.Channels, 3]);
        if (values.Length != shape.Size)
        {
            throw new ArgumentException($"{values.Length} values do not fill the shape {shape}.");
        }

        for (int channel = 0; channel < shape.Channels; channel++)
        {
            (double least, double most) = Extremes(channel);
            (centers[channel], Range) = ((least / 2) + (most / 2), Math.Max(Range, Math.Min(most - least, double.MaxValue)));
        }

        for (int channel = 0; channel < shape.Channels && Range > 0; channel++)
        {
            FitSlopes(channel);
        }

        basis =
            shape.Channels == 1 || Range == 0
                ? new double[,]
                {
                    { 1 },
                }
                : PrincipalAxes();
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
            (double center, double slope, double weight) = (
                Trend(channel, line, left),
                slopes[channel, 2],
                basis[channel, component] / Range
            );
            for (int i = 0, at = IndexOf((line * Width) + left, channel); i < target.Length; i++, at += stride)
            {
                target[i] += (float)((double.CreateTruncating(values[at]) - center - (slope * i)) * weight);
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
            (double center, double slope) = (Trend(channel, line, 0), slopes[channel, 2]);
            center += (slopes[channel, 0] * drift[0]) + (slopes[channel, 1] * drift[1]) + (slope * drift[2]);
            sums.Clear();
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
                values[at] = T.CreateTruncating(center + (slope * i) + sums[i]);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private int IndexOf(int point, int channel) => (point * shape.PointStride) + (channel * shape.ChannelStride);

    private double Offset(int axis, int index) => index - ((size[axis] - 1) / 2.0);

    private double Trend(int channel, int line, int left) =>
        centers[channel]
        + (slopes[channel, 0] * Offset(0, line / size[1]))
        + (slopes[channel, 1] * Offset(1, line % size[1]))
        + (slopes[channel, 2] * Offset(2, left));

    // On a full grid the least-squares slopes separate: Σ offset·value / Σ offset², with Σ offset² = points·(n² − 1)/12.
    [MethodImpl(Simd.Hot)]
    private void FitSlopes(int channel)
    {
        Span<double> moments = [0, 0, 0];
        (double center, double unit, double first, int stride) = (centers[channel], 1 / Range, Offset(2, 0), shape.PointStride);
        for (int line = 0; line < size[0] * size[1]; line++)
        {
            (double sum, double moment) = (0, 0);
            for (int i = 0, at = IndexOf(line * Width, channel); i < Width; i++, at += stride)
            {
                double value = (double.CreateTruncating(values[at]) - center) * unit;
                (sum, moment) = (sum + value, moment + (value * (first + i)));
            }

            (moments[0], moments[1], moments[2]) = (
                moments[0] + (sum * Offset(0, line / size[1])),
                moments[1] + (sum * Offset(1, line % size[1])),
                moments[2] + moment
            );
        }

        for (int axis = 0; axis < 3; axis++)
        {
            slopes[channel, axis] =
                size[axis] == 1 ? 0 : 12 * moments[axis] / shape.Points / (((double)size[axis] * size[axis]) - 1) * Range;
        }
    }

    [MethodImpl(Simd.Hot)]
    private (double Least, double Most) Extremes(int channel)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int point = 0, at = IndexOf(0, channel), stride = shape.PointStride; point < shape.Points; point++, at += stride)
        {
            double value = double.CreateTruncating(values[at]);
            (least, most) = double.IsFinite(value)
                ? (double.MinNative(least, value), double.MaxNative(most, value))
                : throw NotFinite(point, channel, value);
        }

        return (least, most);
    }

    private ArgumentException NotFinite(int point, int channel, double value)
    {
        int inner = shape.Points;
        string index = string.Join(", ", shape.Lengths.Select(length => point / (inner /= length) % length));
        return new(
            string.Create(
                CultureInfo.InvariantCulture,
                $"The value at [{index}]{(Components > 1 ? $" of channel {channel}" : "")} is {value}; every value must be finite. Fill in missing values first, as with 0 for a masked background."
            )
        );
    }

    [MethodImpl(Simd.Hot)]
    private double[,] PrincipalAxes()
    {
        // Differences over a few points, since neighbours in a blurred picture differ by little but noise.
        int gap = Math.Min(4, shape.Points - 1),
            count = shape.Channels;
        var (covariance, step) = (new double[count, count], new double[count]);
        for (int point = 0; point + gap < shape.Points; point += (shape.Points / SampledPoints) | 1)
        {
            for (int i = 0; i < count; i++)
            {
                step[i] =
                    (double.CreateTruncating(values[IndexOf(point + gap, i)]) / Range)
                    - (double.CreateTruncating(values[IndexOf(point, i)]) / Range);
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
