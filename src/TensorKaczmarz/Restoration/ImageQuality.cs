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
    public static double Psnr(Tensor3 truth, Tensor3 restored, double range = 1) =>
        20 * Math.Log10(Range(range) / (restored - truth).FrobeniusNorm() * Math.Sqrt(truth.Values.Length));

    /// <summary>The mean structural similarity (Wang et al., 2004) over every whole 7×7 window of every channel.</summary>
    /// <inheritdoc cref="Psnr"/>
    public static double Ssim(Tensor3 truth, Tensor3 restored, double range = 1)
    {
        Tensor3 gap = restored - truth;
        if (gap.Rows < Window || gap.Columns < Window)
        {
            throw new ArgumentException($"SSIM takes {Window}×{Window} windows, and the pictures are {gap.Shape}.");
        }

        double c1 = Math.Pow(LuminanceFloor * Range(range), 2);
        double c2 = Math.Pow(ContrastFloor * range, 2);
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
        double meanX = 0;
        double meanY = 0;
        double squares = 0;
        double products = 0;
        for (int i = top; i < top + Window; i++)
        {
            for (int j = left; j < left + Window; j++)
            {
                double x = truth[i, j, channel];
                double y = restored[i, j, channel];
                meanX += x / Count;
                meanY += y / Count;
                squares = squares + (x * x) + (y * y);
                products += x * y;
            }
        }

        double squaredMeans = (meanX * meanX) + (meanY * meanY);
        double variances = (squares - (Count * squaredMeans)) / (Count - 1);
        double covariance = (products - (Count * meanX * meanY)) / (Count - 1);
        return ((2 * meanX * meanY) + c1) * ((2 * covariance) + c2) / ((squaredMeans + c1) * (variances + c2));
    }

    private static double Range(double range) =>
        Setting.Require(range, range is > 0 and < double.PositiveInfinity, nameof(range), "finite and above 0");
}
