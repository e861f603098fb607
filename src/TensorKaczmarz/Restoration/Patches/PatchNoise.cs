namespace TensorKaczmarz.Restoration;

/// <summary>The noise of one component, as a patch sees it.</summary>
internal sealed class PatchNoise
{
    // Where a frequency has less than this share of the strongest noise, it is given that much. Trusting it more would let
    // round-off and aliasing decide which patches are alike.
    private const double LeastShare = 0.03;

    // The flattest blocks understate correlated noise, and overlapping patches share theirs. Fitted on a simulated camera.
    private const double FittedCorrelatedWeight = 1.5;

    // The middle of the finest octave, as a share of the highest frequency along an axis.
    private const double FinestOctave = 0.85;

    // A patch's mean holds the frequencies up to about this many half cycles across it.
    private const double MeanFrequency = 0.45;

    /// <param name="variances">By octave, from the finest. White noise has one.</param>
    /// <param name="patch">Its shape.</param>
    public PatchNoise(double[] variances, PatchShape patch)
    {
        if (variances.Length == 1)
        {
            Variance = (float)variances[0];
            return;
        }

        double weight = double.Lerp(FittedCorrelatedWeight, 1, variances.Min() / variances.Max());
        Variance = (float)(weight * variances.Max());
        Metric = InverseCovariance([.. variances.Select(variance => variance / variances.Max())], patch);
    }

    public float Variance { get; }

    /// <summary>For correlated noise, the inverse of its covariance over <see cref="Variance"/>, within a patch.</summary>
    public float[]? Metric { get; }

    // Cosines nearly diagonalise any stationary covariance, so its inverse is Σ f·fᵀ / power(f), within each slice.
    private static float[] InverseCovariance(double[] octaves, PatchShape patch)
    {
        (int depth, int height, int width) = patch.Size;
        int area = height * width;
        var metric = new float[patch.Columns * patch.Columns];
        for (int frequency = 0; frequency < area; frequency++)
        {
            (int u, int v) = Math.DivRem(frequency, width);
            double radius = Math.Max(double.Hypot((double)u / height, (double)v / width), MeanFrequency / width);
            double power = Math.Max(LeastShare, PowerAt(octaves, Math.Log2(FinestOctave / radius)));
            double Wave(int i) => Cosines.At(u, i / width, height) * Cosines.At(v, i % width, width);

            double[] wave = [.. Enumerable.Range(0, area).Select(Wave)];
            for (int first = 0; first < depth * area; first += area)
            {
                for (int i = 0; i < area * area; i++)
                {
                    (int row, int column) = Math.DivRem(i, area);
                    metric[((first + row) * patch.Columns) + first + column] += (float)(wave[row] * wave[column] / power);
                }
            }
        }

        return metric;
    }

    private static double PowerAt(double[] octaves, double octave)
    {
        double place = Math.Clamp(octave, 0, octaves.Length - 1);
        int finer = Math.Min((int)place, octaves.Length - 2);
        return double.Lerp(octaves[finer], octaves[finer + 1], place - finer);
    }
}
