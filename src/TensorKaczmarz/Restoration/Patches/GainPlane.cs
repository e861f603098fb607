using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>The factor on the noise's variance in a patch around each point, from the brightness there.</summary>
internal static class GainPlane
{
    // Brightness is read from a small square, so that it is not mostly noise. The variance is then averaged over about a patch.
    private const int BrightnessRadius = 1;
    private const int PatchRadius = 4;

    /// <summary>Null if the noise is even.</summary>
    public static float[]? Of(ChannelPlanes data, NoiseModel model)
    {
        if (model.Growth is [])
        {
            return null;
        }

        // The plane holds brightness less its centre, in units of the largest scale, so that any data suits single precision.
        PlaneGrid grid = data.Grid;
        double unit = data.Scales.Max();
        double centre = data.Centres.Sum(value => value / data.Channels);
        var curve = GrowthCurve.Of(model, centre, unit);

        float[] plane = grid.NewPlane();
        grid.ForEachLine(2.0 * data.Channels, line => SetBrightness(data, unit, line, grid.Line(plane, line)));
        float[] scratch = grid.NewPlane();
        Blur(grid, plane, scratch, BrightnessRadius);
        grid.ForEachLine(stepsPerPoint: 20, line => Look(curve, grid.Line(plane, line)));

        // Noise that is confined to part of a patch is as strong there as if it filled it. So the variances weigh themselves.
        float[] squares = Array.ConvertAll(plane, gain => gain * gain);
        Blur(grid, plane, scratch, PatchRadius);
        Blur(grid, squares, scratch, PatchRadius);
        grid.ForEachLine(stepsPerPoint: 4, line => Divide(grid.Line(squares, line), grid.Line(plane, line)));
        return squares;
    }

    [MethodImpl(Simd.Hot)]
    private static void SetBrightness(ChannelPlanes data, double unit, int line, Span<float> target)
    {
        for (int channel = 0; channel < data.Channels; channel++)
        {
            AddScaled(target, data.Grid.Line(data.Planes[channel], line), (float)(data.Scales[channel] / unit / data.Channels));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Look(GrowthCurve curve, Span<float> line)
    {
        foreach (ref float value in line)
        {
            value = (float)curve.At(value);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Divide(Span<float> squares, ReadOnlySpan<float> gains)
    {
        for (int x = 0; x < squares.Length; x++)
        {
            squares[x] = gains[x] > 0 ? squares[x] / gains[x] : 0;
        }
    }

    // A mean over a square within each slice. The border's values go on beyond it.
    private static void Blur(PlaneGrid grid, float[] plane, float[] scratch, int radius)
    {
        int side = (2 * radius) + 1;
        grid.ForEachLine(side, line => BlurAlong(grid.Line(plane, line), grid.Line(scratch, line), radius));
        grid.ForEachLine(side, line =>
        {
            int y = line % grid.Height;
            Span<float> target = grid.Line(plane, line);
            target.Clear();
            for (int shift = -radius; shift <= radius; shift++)
            {
                int source = line - y + Math.Clamp(y + shift, 0, grid.Height - 1);
                AddScaled(target, grid.Line(scratch, source), 1f / (side * side));
            }
        });
    }

    [MethodImpl(Simd.Hot)]
    private static void BlurAlong(ReadOnlySpan<float> source, Span<float> sums, int radius)
    {
        for (int x = 0; x < source.Length; x++)
        {
            float sum = 0;
            for (int shift = -radius; shift <= radius; shift++)
            {
                sum += source[Math.Clamp(x + shift, 0, source.Length - 1)];
            }

            sums[x] = sum;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddScaled(Span<float> target, ReadOnlySpan<float> source, float factor)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }
}
