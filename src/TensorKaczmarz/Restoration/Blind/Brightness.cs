using System.Runtime.CompilerServices;
using TensorKaczmarz.Data;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>Reads the mean of a picture's channels, and leaves out what no blur explains: gaps, lamps and hot pixels.</summary>
internal static class Brightness
{
    // Values this near a channel's top, as a share of its span, count as clipped: compression makes a flat top ripple.
    private const float NearTop = 0.015f;

    // A channel was clipped if so many of those values, and this share of them, are the very top.
    private const int LeastPile = 8;
    private const double LeastPileShare = 0.25;

    // A lamp's streak goes on past what is clipped of it, and would pass for a sharp line.
    private const int GlareReach = 5;

    // A top that covers more of the picture than this is its background, as the paper behind a text, and holds its edges.
    private const double MostClipped = 0.25;

    // A hot pixel stands out from its neighbours by this many times their own span, and so many times the noise more.
    private const float SpikeOverSpan = 2;
    private const float SpikeOverNoise = 6;

    /// <summary>Null if no channel varies.</summary>
    /// <param name="view">The picture.</param>
    /// <param name="mask">Not zero at its bad values.</param>
    public static GreyPicture? Of(GridView view, GridView? mask)
    {
        var data = new ChannelPlanes(view);
        double unit = data.Scales.Max();
        if (unit == 0)
        {
            return null;
        }

        PlaneGrid grid = data.Grid;
        var sum = new GreyPicture(grid.Height, grid.Width, new float[grid.Points]);
        foreach (int channel in Enumerable.Range(0, data.Channels).Where(channel => data.Scales[channel] > 0))
        {
            GreyPicture own = Read(data, mask is null ? null : new DataLines(mask), channel);
            BridgeThinGaps(own);
            FlattenSpikes(own);
            DropClipped(own);
            float share = (float)(data.Scales[channel] / unit);
            for (int at = 0; at < own.Values.Length; at++)
            {
                sum.Values[at] += share * own.Values[at];
            }
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private static GreyPicture Read(ChannelPlanes data, DataLines? mask, int channel)
    {
        PlaneGrid grid = data.Grid;
        var values = new float[grid.Points];
        var marks = new double[grid.Width];
        for (int row = 0; row < grid.Height; row++)
        {
            mask?.Read(channel, row, 0, marks);
            for (int column = 0; column < grid.Width; column++)
            {
                int at = grid.At(0, row, column);
                bool isKnown = marks[column] == 0 && !data.IsGap(channel, at);
                values[(row * grid.Width) + column] = isKnown ? data.Planes[channel][at] : float.NaN;
            }
        }

        return new GreyPicture(grid.Height, grid.Width, values);
    }

    // Scattered gaps would leave no tile whole, and in a blurred picture the mean of two opposite neighbours is nearly right.
    [MethodImpl(Simd.Hot)]
    private static void BridgeThinGaps(GreyPicture picture)
    {
        float[] values = picture.Values;
        int width = picture.Width;
        ReadOnlySpan<int> steps = [1, width, width - 1, width + 1];
        for (int at = width + 1; at < values.Length - width - 1; at++)
        {
            for (int i = 0; i < steps.Length && float.IsNaN(values[at]); i++)
            {
                values[at] = (values[at - steps[i]] + values[at + steps[i]]) / 2;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void FlattenSpikes(GreyPicture picture)
    {
        float least = SpikeOverNoise * (float)picture.Noise();
        float[] values = picture.Values;
        int width = picture.Width;
        for (int at = width; at < values.Length - width; at++)
        {
            float low = float.MinNative(values[at - 1], values[at + 1]);
            float high = float.MaxNative(values[at - 1], values[at + 1]);
            low = float.MinNative(low, float.MinNative(values[at - width], values[at + width]));
            high = float.MaxNative(high, float.MaxNative(values[at - width], values[at + width]));
            if (float.MaxNative(values[at] - high, low - values[at]) > least + (SpikeOverSpan * (high - low)))
            {
                values[at] = (low + high) / 2;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void DropClipped(GreyPicture picture)
    {
        float[] values = picture.Values;
        float bottom = float.PositiveInfinity;
        float top = float.NegativeInfinity;
        foreach (float value in values)
        {
            bottom = value < bottom ? value : bottom;
            top = value > top ? value : top;
        }

        float limit = top - (NearTop * (top - bottom));
        var isClipped = new bool[values.Length];
        for (int at = 0; at < values.Length; at++)
        {
            isClipped[at] = values[at] >= limit;
        }

        int clipped = isClipped.AsSpan().Count(true);
        bool isPile = values.AsSpan().Count(top) >= Math.Max(LeastPile, LeastPileShare * clipped);
        if (!isPile || clipped > MostClipped * values.Length)
        {
            return;
        }

        bool[] isNear = Widened(Widened(isClipped, step: 1), step: picture.Width);
        for (int at = 0; at < values.Length; at++)
        {
            values[at] = isNear[at] ? float.NaN : values[at];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static bool[] Widened(bool[] marks, int step)
    {
        var wider = new bool[marks.Length];
        for (int at = 0; at < marks.Length; at++)
        {
            for (int i = -GlareReach; marks[at] && i <= GlareReach; i++)
            {
                wider[Math.Clamp(at + (i * step), 0, marks.Length - 1)] = true;
            }
        }

        return wider;
    }
}
