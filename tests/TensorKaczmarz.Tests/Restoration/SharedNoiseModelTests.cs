using static TensorKaczmarz.Tests.NoisyScenes;

namespace TensorKaczmarz.Tests.Restoration;

/// <summary>Deblurring goes by the same model of the noise as denoising.</summary>
public sealed class SharedNoiseModelTests
{
    [Fact]
    public void Without_a_blur_both_find_the_same_noise_and_a_given_model_is_used()
    {
        NamedArray noisy = Clean("yx", 80, 80).WithNoise(0.05);
        Expect.Close(Denoising.MeasureNoise(noisy).Levels[0], Deblurring.Restore(noisy, Psf.None).Parts[0].Noise);
        Expect.Close(0.2, Deblurring.Restore(noisy, Psf.Gaussian(1), new() { NoiseModel = new(0.2) }).Parts[0].Noise);
    }

    [Fact]
    public void Photon_noise_is_followed_so_that_dark_parts_gain_too()
    {
        NamedArray clean = Clean("yx", 160, 160).Map((value, _) => 5 + (2000 * Math.Pow(value - 0.1, 4)));
        NamedArray noisy = clean.WithNoise((value, _) => Math.Sqrt(value));
        NamedArray restored = Deblurring.Restore(noisy, Psf.None).Data;
        double InDark(NamedArray data) => data.Map((value, i) => clean.Samples[i] < 20 ? value : double.NaN).ErrorFrom(clean);

        Expect.AtMost(restored.ErrorFrom(clean), 0.95 * noisy.ErrorFrom(clean));
        Expect.AtMost(InDark(restored), 0.95 * InDark(noisy));

        // One level for all fits neither the dark parts nor the bright.
        NamedArray asEven = Deblurring.Restore(noisy, Psf.None, new() { Noise = noisy.ErrorFrom(clean) }).Data;
        Expect.AtMost(restored.ErrorFrom(clean), asEven.ErrorFrom(clean));
    }
}
