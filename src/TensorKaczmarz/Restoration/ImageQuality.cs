using TensorKaczmarz.Algebra;
using TensorKaczmarz.Checks;

namespace TensorKaczmarz;

/// <summary>
/// How close a restored picture is to the true one, as scikit-image measures it. Each frontal slice is a channel.
/// </summary>
public static class ImageQuality
{
    private const int Window = 7;

    // K₁ and K₂ of Wang et al., as shares of the range.
    private const double LuminanceFloor = 0.01;
    private const double ContrastFloor = 0.03;

    /// <summary>The peak signal-to-noise ratio in decibels. It is infinite for equal pictures.</summary>
    /// <param name="truth">The true picture.</param>
    /// <param name="restored">One of the same shape.</param>
    /// <param name="range">The distance from black to white.</param>
    /// <exception cref="ArgumentException">The shapes differ, or an entry is not finite.</exception>
    public static double Psnr(Tensor3 truth, Tensor3 restored, double range = 1)
    {
        var scale = Scale.For(LargestEntry(truth, restored));
        Tensor3 gap = scale.Apply(restored) - scale.Apply(truth);
        double scaledError = gap.FrobeniusNorm() / Math.Sqrt(gap.Values.Length);

        // The logarithms are taken apart, since the ratio itself may not fit in a double.
        double logError = Math.Log10(scaledError) + (scale.Exponent * Math.Log10(2));
        return 20 * (Math.Log10(Range(range)) - logError);
    }

    /// <summary>The mean structural similarity (Wang et al., 2004) over every whole 7×7 window of every channel.</summary>
    /// <inheritdoc cref="Psnr"/>
    public static double Ssim(Tensor3 truth, Tensor3 restored, double range = 1)
    {
        // A common factor changes no ratio, and this one keeps the squares in range.
        var scale = Scale.For(Math.Max(LargestEntry(truth, restored), Range(range)));
        truth = scale.Apply(truth);
        restored = scale.Apply(restored);
        range = Math.ScaleB(range, -scale.Exponent);

        Tensor3 gap = restored - truth;
        if (gap.Rows < Window || gap.Columns < Window)
        {
            throw new ArgumentException($"SSIM takes {Window}×{Window} windows, and the pictures are {gap.Shape}.");
        }

        // Neither floor may underflow, or a blank window would score 0/0.
        double c1 = Math.Max(Math.Pow(LuminanceFloor * range, 2), double.Epsilon);
        double c2 = Math.Max(Math.Pow(ContrastFloor * range, 2), double.Epsilon);
        int down = gap.Rows - Window + 1;
        int across = gap.Columns - Window + 1;
        double sum = 0;
        for (int top = 0; top < down; top++)
        {
            for (int left = 0; left < across; left++)
            {
                for (int channel = 0; channel < gap.Depth; channel++)
                {
                    sum += Similarity(truth, restored, top, left, channel, c1, c2);
                }
            }
        }

        return sum / (down * across * gap.Depth);
    }

    // (2·μx·μy + c1)(2·σxy + c2) / ((μx² + μy² + c1)(σx² + σy² + c2)) in one window.
    private static double Similarity(Tensor3 truth, Tensor3 restored, int top, int left, int channel, double c1, double c2)
    {
        const double Count = Window * Window;

        // Values are taken from the window's first, so that a large offset cannot swamp the variances.
        double originX = truth[top, left, channel];
        double originY = restored[top, left, channel];
        double meanX = 0;
        double meanY = 0;
        double squares = 0;
        double products = 0;
        for (int i = top; i < top + Window; i++)
        {
            for (int j = left; j < left + Window; j++)
            {
                double x = truth[i, j, channel] - originX;
                double y = restored[i, j, channel] - originY;
                meanX += x / Count;
                meanY += y / Count;
                squares = squares + (x * x) + (y * y);
                products += x * y;
            }
        }

        double variances = (squares - (Count * ((meanX * meanX) + (meanY * meanY)))) / (Count - 1);
        double covariance = (products - (Count * meanX * meanY)) / (Count - 1);
        meanX += originX;
        meanY += originY;
        double luminance = ((2 * meanX * meanY) + c1) / ((meanX * meanX) + (meanY * meanY) + c1);
        double structure = ((2 * covariance) + c2) / (variances + c2);
        return luminance * structure;
    }

    private static double LargestEntry(Tensor3 truth, Tensor3 restored)
    {
        ArgumentNullException.ThrowIfNull(truth);
        ArgumentNullException.ThrowIfNull(restored);
        return Math.Max(Scale.LargestEntry(truth, nameof(truth)), Scale.LargestEntry(restored, nameof(restored)));
    }

    private static double Range(double range) =>
        Setting.Require(range, range is > 0 and < double.PositiveInfinity, nameof(range), "finite and above 0");
}
