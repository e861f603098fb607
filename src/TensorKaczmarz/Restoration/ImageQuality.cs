using TensorKaczmarz.Checks;

namespace TensorKaczmarz;

/// <summary>How close a restored picture is to the true one, as scikit-image measures it. Each frontal slice is a channel.</summary>
public static class ImageQuality
{
    private const int Window = 7;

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

        (double c1, double c2, double sum) = (Math.Pow(0.01 * Range(range), 2), Math.Pow(0.03 * range, 2), 0);
        (int down, int across) = (gap.Rows - Window + 1, gap.Columns - Window + 1);
        for (int at = 0; at < down * across * gap.Depth; at++)
        {
            const double Count = Window * Window;
            (int top, int left, int k) = (at / gap.Depth / across, at / gap.Depth % across, at % gap.Depth);
            (double x, double y, double squares, double product) = (0, 0, 0, 0);
            for (int i = 0; i < Count; i++)
            {
                (double p, double q) = (
                    truth[top + (i / Window), left + (i % Window), k],
                    restored[top + (i / Window), left + (i % Window), k]
                );
                (x, y, squares, product) = (x + (p / Count), y + (q / Count), squares + (p * p) + (q * q), product + (p * q));
            }

            double variances = (squares - (Count * ((x * x) + (y * y)))) / (Count - 1),
                covariance = (product - (Count * x * y)) / (Count - 1);
            sum += ((2 * x * y) + c1) * ((2 * covariance) + c2) / (((x * x) + (y * y) + c1) * (variances + c2));
        }

        return sum / (down * across * gap.Depth);
    }

    private static double Range(double range) =>
        Setting.Require(range, range is > 0 and < double.PositiveInfinity, nameof(range), "finite and above 0");
}
