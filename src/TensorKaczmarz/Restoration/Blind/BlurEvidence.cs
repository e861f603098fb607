using System.Runtime.CompilerServices;
using TensorKaczmarz.Kernels;

namespace TensorKaczmarz.Restoration;

/// <summary>
/// How unlikely a picture is under a PSF. Filtering by phase(H)⁻¹/√(|H|² + r·|∇|²) undoes the right PSF up to the noise, and
/// leaves gradients that are white and sparse: Laplacian, with a scale for each block. The filter's determinant makes this a
/// density, so PSFs can be compared, and no blur at all has no advantage.
/// </summary>
internal static class BlurEvidence
{
    private const int BlockSide = 8;

    // A block that is quite flat, as in a drawing, tells nothing.
    private const float LeastGradient = 1e-4f;

    // A zero of H has no phase, and is given that of this.
    private const float LeastTransfer = 1e-9f;

    // Each block takes the r that suits it best: the noise's variance over that of its scene.
    private static readonly float[] NoiseOverScene = [1e-4f, 1e-3f, 1e-2f, 0.1f, 1];

    /// <summary>The negative log-likelihood of a point in each block, or NaN where a block is not all known.</summary>
    /// <param name="sketch">Holds the picture, with its unknown points guessed.</param>
    /// <param name="kernel">The PSF.</param>
    public static GreyPicture Surprise(EdgeSketch sketch, BlurKernel kernel)
    {
        PlaneFourier fourier = sketch.Fourier;
        float[] scene = fourier.NewPicture();
        HalfSpectrum transfer = fourier.NewSpectrum();
        HalfSpectrum filtered = fourier.NewSpectrum();
        HalfSpectrum logGains = fourier.NewSpectrum();
        kernel.Transform(fourier, scene, transfer);

        int rows = (sketch.Picture.Height - 1) / BlockSide;
        int columns = (sketch.Picture.Width - 1) / BlockSide;
        var surprise = new float[rows * columns];
        Array.Fill(surprise, float.PositiveInfinity);
        foreach (float ratio in NoiseOverScene)
        {
            Whiten(sketch, transfer, ratio, filtered, logGains.Real);

            // The mean of a spectrum is its picture's value at the origin.
            fourier.Inverse(logGains, scene);
            float logDeterminant = scene[0];

            fourier.Inverse(filtered, scene);
            for (int block = 0; block < surprise.Length; block++)
            {
                (int row, int column) = Math.DivRem(block, columns);
                float gradient = MeanGradient(sketch, scene, row * BlockSide, column * BlockSide);
                surprise[block] = Math.Min(surprise[block], logDeterminant + MathF.Log(gradient + LeastGradient));
            }
        }

        return new GreyPicture(rows, columns, surprise);
    }

    [MethodImpl(Simd.Hot)]
    private static void Whiten(EdgeSketch sketch, HalfSpectrum transfer, float ratio, HalfSpectrum filtered, float[] logGains)
    {
        (float[] hr, float[] hi) = transfer;
        (float[] yr, float[] yi) = sketch.Observed;
        float[] roughness = sketch.Fourier.Roughness;
        for (int at = 0; at < hr.Length; at++)
        {
            float real = hr[at] + LeastTransfer;
            float power = (real * real) + (hi[at] * hi[at]);
            float gain = MathF.Sqrt(power + (ratio * roughness[at]));
            float scale = 1 / (gain * MathF.Sqrt(power));
            logGains[at] = MathF.Log(gain);
            filtered.Real[at] = scale * ((real * yr[at]) + (hi[at] * yi[at]));
            filtered.Imaginary[at] = scale * ((real * yi[at]) - (hi[at] * yr[at]));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static float MeanGradient(EdgeSketch sketch, float[] scene, int top, int left)
    {
        int width = sketch.Fourier.Width;
        float sum = 0;
        for (int row = top; row < top + BlockSide; row++)
        {
            for (int column = left; column < left + BlockSide; column++)
            {
                int at = (row * width) + column;
                float fall = scene[at + width] - scene[at];
                float run = scene[at + 1] - scene[at];
                sum += float.IsNaN(sketch.Picture[row, column]) ? float.NaN : MathF.Sqrt((fall * fall) + (run * run));
            }
        }

        return sum / (BlockSide * BlockSide);
    }
}
