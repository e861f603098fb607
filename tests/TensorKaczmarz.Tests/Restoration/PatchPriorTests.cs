using TensorKaczmarz.Kernels;
using static TensorKaczmarz.Tests.Captures;

namespace TensorKaczmarz.Tests.Restoration;

/// <summary>Deblurring with <see cref="Prior.Patches"/>.</summary>
public sealed class PatchPriorTests
{
    private const double Noise = 0.01;

    // A texture that fills the picture passes for noise, so the noise is given.
    private static readonly RestoreOptions Usual = new() { Noise = Noise };
    private static readonly RestoreOptions Patches = Usual with { Prior = Prior.Patches };
    private static readonly Psf Shake = Psf.FromArray([0, 1, 2, 0, 0, 0, 0, 3, 1, 0, 0, 0, 0, 2, 2], 3, 5);
    private static readonly (NamedArray Sharp, NamedArray Observed) Grey = Take(Shake, Noise, Weave);
    private static readonly NamedArray Restored = Deblurring.Restore(Grey.Observed, Shake, Patches).Data;

    [Fact]
    public void A_texture_comes_back_nearer_than_under_total_variation()
    {
        double usual = Deblurring.Restore(Grey.Observed, Shake, Usual).Data.ErrorFrom(Grey.Sharp);
        Expect.AtMost(Restored.ErrorFrom(Grey.Sharp), Math.Min(Noise, 0.7 * usual));
    }

    [Theory]
    [InlineData(3, new[] { 40, 44 })]
    [InlineData(1, new[] { 20, 18, 16 })]
    [InlineData(1, new[] { 30, 30, 3 })]
    public void So_it_does_in_colour_and_in_a_volume(int channels, int[] lengths)
    {
        var shape = new GridShape(lengths, channels);
        (Tensor3 sharp, Tensor3 observed) = Scenes.Observe(shape, Shake, Noise, Weave);
        double Error(RestoreOptions options) =>
            shape.Name(Deblurring.Restore(observed.Values, shape, Shake, options).Values).ErrorFrom(shape.Name(sharp.Values));

        Expect.AtMost(Error(Patches), 0.85 * Error(Usual));
    }

    [Fact]
    public void A_hole_a_mask_and_a_clipped_lamp_do_no_harm_further_off()
    {
        double Lit(int[] point, int channel) => point is [30, 30] ? 40 : Weave(point, channel);
        double Flawed(double value, int at) => (at / Side, at % Side) switch
        {
            ( >= 90 and < 96, >= 20 and < 26) => double.NaN,
            ( >= 60 and < 64, >= 100 and < 104) => 0,
            _ => Math.Min(value, 1),
        };
        NamedArray flawed = Take(Shake, Noise, Lit).Observed.Map(Flawed);
        RestoreOptions masked = Patches with { Mask = flawed.Map((value, _) => value == 0 ? 1 : 0) };
        NamedArray result = Deblurring.Restore(flawed, Shake, masked).Data;

        static bool IsAway(int y, int x) =>
            double.Hypot(y - 30, x - 30) > 10 && double.Hypot(y - 93, x - 23) > 10 && double.Hypot(y - 62, x - 102) > 10;

        Expect.AtMost(result.ErrorWhere(Grey.Sharp, IsAway), 1.15 * Restored.ErrorWhere(Grey.Sharp, IsAway));
        Assert.True(double.IsNaN(result[92, 22, 0]));
        Assert.InRange(result[62, 102, 0] - Grey.Sharp[62, 102, 0], -0.15, 0.15);
    }

    [Theory]
    [InlineData(1e150)]
    [InlineData(1e-150)]
    public void The_unit_does_not_matter(double unit)
    {
        RestoreOptions scaled = Patches with { Noise = unit * Noise };
        NamedArray result = Deblurring.Restore(Grey.Observed.Map((value, _) => unit * value), Shake, scaled).Data;
        Expect.AtMost(result.Map((value, _) => value / unit).ErrorFrom(Restored), 0.1 * Noise);
    }

    [Fact]
    public void One_thread_gives_the_same_bits_and_the_progress_ends_at_1()
    {
        List<double> shares = [];
        using Workers.LimitScope one = Workers.Limit(1);
        NamedArray alone = Deblurring.Restore(Grey.Observed, Shake, Patches with { OnProgress = shares.Add }).Data;
        Assert.Equal(Restored.ToArray(), alone.ToArray());
        Assert.Equal(1, shares[^1]);
    }

    [Theory]
    [InlineData(2, 2)]
    [InlineData(3, 50)]
    [InlineData(9, 5)]
    public void A_picture_smaller_than_a_patch_stays_near_itself(int height, int width)
    {
        NamedArray tiny = NoisyScenes.Create("yx", [height, width], at => 1 + (0.1 * at('x'))).WithNoise(Noise);
        Expect.AtMost(Deblurring.Restore(tiny, Psf.Gaussian(0.4), Patches).Data.ErrorFrom(tiny), 5 * Noise);
    }

    [Fact]
    public void A_signal_is_refused() =>
        Expect.Refused<ArgumentException>(() => Deblurring.Restore(new double[50], Psf.Gaussian(1), Patches), "signal", "tv");

    // Slanted stripes that change direction, which total variation flattens.
    private static double Weave(int[] point, int channel)
    {
        double slant = (point[1] + 100) / 32 % 2 == 0 ? 0.5 : -0.3;
        return 0.4 + (0.05 * channel) + (0.15 * Math.Sin((0.9 * point[1]) + (slant * point[0]) + (0.2 * point[^1])));
    }
}
