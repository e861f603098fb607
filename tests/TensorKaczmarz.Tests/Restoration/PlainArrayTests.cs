namespace TensorKaczmarz.Tests.Restoration;

/// <summary>Denoising, filling and deblurring take the same plain arrays.</summary>
public sealed class PlainArrayTests
{
    private static readonly Psf Soft = Psf.Gaussian(1);

    private static readonly Tensor3 Noisy =
        Tensor3.Create(20, 24, 3, (y, x, c) => (y / 10) + (x / 12) + c) + (0.1 * Tensor3.Random(20, 24, 3, seed: 1));

    [Theory]
    [InlineData("yxc")]
    [InlineData("yxn")]
    public void A_tensor_and_a_block_give_what_a_named_array_does(string axes)
    {
        Tensor3 holed = Noisy.Clone();
        holed[4, 5, 1] = double.NaN;
        double[] before = holed.AsSpan().ToArray();
        var named = new NamedArray([.. before], axes, 20, 24, 3);

        double[] denoised = Denoising.Denoise(named).Data.ToArray();
        Assert.Equal(denoised, Denoising.Denoise(holed, axes: axes).Values.AsSpan().ToArray());
        Assert.Equal(denoised, Denoising.Denoise(holed.ToArray(), axes: axes).Values.Cast<double>());

        double[] filled = Filling.Fill(named).Data.ToArray();
        Assert.Equal(filled, Filling.Fill(holed, axes: axes).Values.AsSpan().ToArray());
        Assert.Equal(filled, Filling.Fill(holed.ToArray(), axes: axes).Values.Cast<double>());

        double[] restored = Deblurring.Restore(named, Soft).Data.ToArray();
        Assert.Equal(restored, Deblurring.Restore(holed, Soft, axes: axes).Values.AsSpan().ToArray());
        Assert.Equal(restored, Deblurring.Restore(holed.ToArray(), Soft, axes: axes).Values.Cast<double>());

        Assert.Equal(before, holed.AsSpan().ToArray());
    }

    [Fact]
    public void Axes_that_are_left_out_are_guessed_and_noted()
    {
        Assert.Contains("taken as yxc", Denoising.Denoise(Noisy).Result.Notes[0]);
        Assert.Contains("taken as yxc", Filling.Fill(Noisy).Result.Notes[0]);
        Assert.Contains("taken as yxc", Deblurring.Restore(Noisy, Soft).Result.Notes[0]);
    }

    [Fact]
    public void A_number_serves_as_the_noise_of_both_denoising_and_deblurring()
    {
        Assert.Equal([0.2], Denoising.Denoise(Noisy, new() { Noise = 0.2 }).Result.Noise[0].Levels.Distinct());
        Assert.Equal(0.2, Deblurring.Restore(Noisy, Soft, new() { Noise = 0.2 }).Result.Parts[0].Noise);
    }
}
