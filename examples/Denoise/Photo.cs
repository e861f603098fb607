using Deblur;
using TensorKaczmarz;
using TensorKaczmarz.IO;

namespace Denoise;

/// <summary>Denoises a made-up colour picture from the noisy copy alone. The clean one serves only to score the result.</summary>
internal static class Photo
{
    private const double Deviation = 0.1;
    private const int Gutter = 8;

    public static void Run(string path)
    {
        Tensor3 truth = TestCard.Sharp();
        (int height, int width, int colors) = (truth.Rows, truth.Columns, truth.Depth);
        Tensor3 noisy = truth + (Deviation * Tensor3.Random(height, width, colors, seed: 1));

        DenoiseResult result = Denoising.Denoise(new NamedArray(noisy.AsSpan().ToArray(), "yxc", height, width, colors));

        Tensor3 clean = Tensor3.FromArray(result.Data.ToArray(), height, width, colors);
        Console.WriteLine($"Measured the noise of a picture as {result.Noise[0]}. What was added is {Deviation}.");
        double before = ImageQuality.Psnr(truth, noisy);
        double after = ImageQuality.Psnr(truth, clean);
        Console.WriteLine($"PSNR of the picture: {before:0.0} dB before, {after:0.0} dB after.");
        Picture.FromTensor(SideBySide(noisy, clean)).Save(path);
        Console.WriteLine($"Wrote {path}.");
    }

    private static Tensor3 SideBySide(Tensor3 left, Tensor3 right) =>
        Tensor3.Create(left.Rows, (2 * left.Columns) + Gutter, left.Depth, (i, j, k) =>
        {
            (int side, int column) = Math.DivRem(j, left.Columns + Gutter);
            Tensor3 shown = side == 0 ? left : right;
            return column < left.Columns ? Math.Clamp(shown[i, column, k], 0, 1) : 1;
        });
}
