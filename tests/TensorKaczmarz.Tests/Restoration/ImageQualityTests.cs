namespace TensorKaczmarz.Tests.Restoration;

public sealed class ImageQualityTests
{
    // The upper windows are blank in both.
    private static readonly Tensor3 Truth = Tensor3.Create(16, 9, 2, (i, j, k) => i < 8 ? 0 : Math.Sin(i + (j * j) + k));
    private static readonly Tensor3 Restored = Tensor3.Create(16, 9, 2, (i, j, k) => Truth[i, j, k] * Math.Cos(i * j));

    [Theory]
    [InlineData(1e150)]
    [InlineData(1e-150)]
    [InlineData(1e308)]
    [InlineData(1e-300)]
    public void No_score_depends_on_the_unit(double unit)
    {
        Expect.Close(ImageQuality.Ssim(Truth, Restored), ImageQuality.Ssim(unit * Truth, unit * Restored, unit));
        Expect.Close(ImageQuality.Psnr(Truth, Restored), ImageQuality.Psnr(unit * Truth, unit * Restored, unit));
    }

    [Fact]
    public void A_range_far_from_the_data_still_gives_a_number()
    {
        Expect.Close(ImageQuality.Ssim(Truth, Restored, 1e-20), ImageQuality.Ssim(1e200 * Truth, 1e200 * Restored));
        Expect.Close(ImageQuality.Psnr(Truth, Restored) + 8000, ImageQuality.Psnr(1e-200 * Truth, 1e-200 * Restored, 1e200));
    }

    [Fact]
    public void An_offset_does_not_swamp_the_structure()
    {
        double Ssim(double offset)
        {
            Tensor3 level = Tensor3.Create(16, 9, 2, (_, _, _) => offset);
            return ImageQuality.Ssim(Truth + level, Restored + level);
        }

        Expect.Close(Ssim(1e4), Ssim(1e9), 1e-6);
    }

    [Fact]
    public void A_missing_value_is_refused_by_place() =>
        Expect.Refused<ArgumentException>(() => ImageQuality.Ssim(Truth, double.NaN * Restored), "restored[0, 0, 0]");
}
