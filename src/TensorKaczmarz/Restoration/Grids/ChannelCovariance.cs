using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>How channels vary together, on a sample of the points.</summary>
/// <param name="Matrix">A row and a column for each channel.</param>
/// <param name="Points">How many it was taken from.</param>
internal sealed record ChannelCovariance(Matrix<double> Matrix, int Points)
{
    private const int LeastSampled = 1 << 14;
    private const int SampledPerChannel = 100;

    /// <summary>Of the values.</summary>
    public static ChannelCovariance OfValues(PlaneGrid grid, float[][] planes) => Of(grid, planes, height: 1, width: 1, [1]);

    /// <summary>Of the means of 3×3 points.</summary>
    public static ChannelCovariance OfMeans(PlaneGrid grid, float[][] planes)
    {
        int height = Math.Min(3, grid.Height);
        int width = Math.Min(3, grid.Width);
        return Of(grid, planes, height, width, [.. Enumerable.Repeat(1.0 / (height * width), height * width)]);
    }

    /// <summary>Of the differences between points so far apart in a row. White noise has its own variance in it.</summary>
    public static ChannelCovariance OfSteps(PlaneGrid grid, float[][] planes, int span)
    {
        var stencil = new double[Math.Min(span + 1, grid.Width)];
        stencil[0] = -Math.Sqrt(0.5);
        stencil[^1] = Math.Sqrt(0.5);
        return Of(grid, planes, height: 1, stencil.Length, stencil);
    }

    /// <summary>
    /// Orthonormal axes for a few channels in the given units: for a photo, brightness and two colour differences.
    /// They part best in short steps, which the large areas of one colour do not sway.
    /// </summary>
    public static double[][] ColorAxes(PlaneGrid grid, float[][] planes, double[] units)
    {
        if (planes.Length == 1)
        {
            return [[1]];
        }

        return [.. OfSteps(grid, planes, span: 2).InUnits(units).PrincipalAxes().Select(part => part.Axis)];
    }

    /// <summary>Of the channels once each is divided by a unit.</summary>
    public ChannelCovariance InUnits(double[] units) =>
        this with
        {
            Matrix = Matrix.MapIndexed((i, j, value) => value / units[i] / units[j]),
        };

    /// <summary>With the strongest first.</summary>
    public (double[] Axis, double Variance)[] PrincipalAxes()
    {
        // Math.NET lists eigenvalues in rising order.
        var parts = Matrix.Evd(Symmetricity.Symmetric);
        IEnumerable<int> strongestFirst = Enumerable.Range(0, Matrix.RowCount).Reverse();
        return [.. strongestFirst.Select(k => (parts.EigenVectors.Column(k).ToArray(), parts.EigenValues[k].Real))];
    }

    // Of the weighted sums over a small box within a slice, about their means.
    private static ChannelCovariance Of(PlaneGrid grid, float[][] planes, int height, int width, double[] weights)
    {
        int rows = grid.Height - height + 1;
        int columns = grid.Width - width + 1;
        long all = (long)grid.Depth * rows * columns;
        int count = (int)Math.Min(all, Math.Max(LeastSampled, SampledPerChannel * planes.Length));
        int Place(long point) => grid.At((int)(point / columns / rows), (int)(point / columns % rows), (int)(point % columns));

        int[] places = [.. Sampling.Spread(all, count).Select(Place)];
        int[] offsets = [.. Enumerable.Range(0, weights.Length).Select(i => grid.At(0, i / width, i % width))];
        var values = new double[(long)planes.Length * count];
        for (int channel = 0; channel < planes.Length; channel++)
        {
            FillRow(planes[channel], places, offsets, weights, values.AsSpan(channel * count, count));
        }

        return new ChannelCovariance(Gram(values, planes.Length, count), count);
    }

    [MethodImpl(Simd.Hot)]
    private static void FillRow(float[] plane, int[] places, int[] offsets, double[] weights, Span<double> row)
    {
        double sum = 0;
        for (int i = 0; i < row.Length; i++)
        {
            for (int k = 0; k < offsets.Length; k++)
            {
                row[i] += weights[k] * plane[places[i] + offsets[k]];
            }

            sum += row[i];
        }

        double mean = sum / row.Length;
        double scale = 1 / Math.Sqrt(row.Length);
        foreach (ref double value in row)
        {
            value = (value - mean) * scale;
        }
    }

    private static Matrix<double> Gram(double[] values, int channels, int count)
    {
        var gram = new double[channels, channels];
        Workers.For(channels, (double)channels * channels * count, gram, (gram, i) =>
        {
            for (int j = 0; j <= i; j++)
            {
                gram[i, j] = Dot(values.AsSpan(i * count, count), values.AsSpan(j * count, count));
                gram[j, i] = gram[i, j];
            }
        });
        return Matrix<double>.Build.DenseOfArray(gram);
    }

    [MethodImpl(Simd.Hot)]
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sums = Vector256<double>.Zero;
        int i = 0;
        for (; i + 4 <= a.Length; i += 4)
        {
            sums += Vector256.Create(a[i..]) * Vector256.Create(b[i..]);
        }

        double sum = Vector256.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }
}
