using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>How steep a spike must be before no star could have made it through a blur.</summary>
internal static class SpikeLimits
{
    // A spike's height must exceed its flank this many times, and more by twice the square of the PSF's own ratio.
    // That stays above the ratio of a Gaussian star of any width, wherever it lies between the pixels.
    private const double LeastRatio = 1.5;
    private const double RatioPerSquare = 2;

    // Steps below this share of the PSF's peak are its noise.
    private const double LeastHeight = 0.1;

    /// <summary>
    /// The axes to search along: those along which the PSF spreads, since along any other a star is a spike. A streak also needs
    /// one across it, to tell a spike at a border. That comes first.
    /// </summary>
    public static int[] AxesOf(Blur blur)
    {
        int[] spread = [.. blur.Axes.Where(axis => blur.PsfSize[axis] > 1)];
        return spread.Length == 1 ? [.. blur.Axes.Except(spread).Take(1), .. spread] : spread;
    }

    /// <summary>A ratio of height to flank for each <see cref="SpikeProbe"/>. It is infinite if the PSF has that shape.</summary>
    public static double[] For(Blur blur)
    {
        int[] axes = AxesOf(blur);
        if (axes is [])
        {
            return [];
        }

        using var arena = new Arena();
        FramedPlane star = Draw(blur, axes, arena);
        SpikeProbe[] probes = SpikeProbe.AllOn(star, axes);
        double[] centred = Steepest(star, probes);
        foreach (int axis in axes)
        {
            ShiftByHalf(star.Values, star.Strides[axis]);
        }

        double[] ratios = [.. centred.Zip(Steepest(star, probes), Math.Max)];

        // Stars side by side make a wider track that is as steep. Each cut follows the next narrower one.
        for (int i = 1; i < ratios.Length; i++)
        {
            ratios[i] = probes[i].Core.Length > 1 ? Math.Max(ratios[i], ratios[i - 1]) : ratios[i];
        }

        return [.. ratios.Select(ratio => LeastRatio + (RatioPerSquare * ratio * ratio))];
    }

    // The PSF on a dark ground.
    private static FramedPlane Draw(Blur blur, int[] axes, Arena arena)
    {
        var star = new FramedPlane([.. blur.PsfSize.Select((length, axis) => axes.Contains(axis) ? length + 1 : 1)], arena);
        star.Values.Clear();
        for (int at = 0; at < blur.Weights.Length; at++)
        {
            int[] index = Blur.IndexOf(at, blur.PsfSize);
            int offset = (index[0] * star.Strides[0]) + (index[1] * star.Strides[1]) + index[2];
            star.Values[star.StartOf(0) + offset] = blur.Weights[at];
        }

        return star;
    }

    private static void ShiftByHalf(Span<double> values, int stride)
    {
        for (int place = values.Length - 1; place >= stride; place--)
        {
            values[place] = (values[place] + values[place - stride]) / 2;
        }
    }

    private static double[] Steepest(FramedPlane star, SpikeProbe[] probes)
    {
        ReadOnlySpan<double> values = star.Values;
        double least = LeastHeight * values.ToArray().Max();
        var ratios = new double[probes.Length];
        for (int place = 0; place < values.Length; place++)
        {
            for (int i = 0; i < probes.Length && values[place] >= least; i++)
            {
                double height = probes[i].Height(values, place, sign: 1);
                if (height >= least)
                {
                    ratios[i] = Math.Max(ratios[i], height / probes[i].Flank(values, place));
                }
            }
        }

        return ratios;
    }
}
