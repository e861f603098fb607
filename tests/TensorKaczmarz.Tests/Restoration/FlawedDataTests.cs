using static TensorKaczmarz.Tests.Captures;

namespace TensorKaczmarz.Tests.Restoration;

/// <summary>Hot pixels, rays, lamps, holes and photons, which deblurring handles unasked.</summary>
public sealed class FlawedDataTests
{
    private const double Noise = 0.003;

    private static readonly Psf Soft = Psf.Gaussian(1.5);
    private static readonly (NamedArray Sharp, NamedArray Observed) Grey = Take(Soft, Noise, Leaves);
    private static readonly (NamedArray Sharp, NamedArray Observed) Color = Take(Soft, Noise, Leaves, channels: 3);

    [Theory]
    [InlineData(1)]
    [InlineData(1e150)]
    [InlineData(1e-150)]
    public void Hot_and_dead_pixels_and_a_ray_are_counted_and_do_no_harm(double scale)
    {
        NamedArray flawed = Color.Observed.Clone();
        flawed[0, 0, 0] = 20;
        flawed[30, 127, 1] = 20;
        flawed[50, 41, 2] = 0.9;
        flawed[90, 20, 0] = -0.1;
        for (int step = 0; step < 10; step++)
        {
            flawed[70 + step, 80 + (step / 2), 1] += 2 + step;
        }

        RestoreResult result = Deblurring.Restore(flawed.Map((value, _) => scale * value), Soft);
        NamedArray clean = Deblurring.Restore(Color.Observed, Soft).Data;
        Expect.AtMost(result.Data.Map((value, _) => value / scale).ErrorFrom(Color.Sharp), 1.02 * clean.ErrorFrom(Color.Sharp));
        Assert.StartsWith("Replaced 14 values as outliers", Assert.Single(result.Notes));
    }

    [Theory]
    [InlineData(0.8)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_star_keeps_its_flux_wherever_it_lies_between_the_pixels(double sigma)
    {
        (double Y, double X, double Flux)[] stars = [(16, 16, 3e3), (16.5, 48, 3e4), (48.5, 16.5, 3e5), (48.3, 47.8, 1e4)];
        double Light(int y, int x) =>
            stars.Sum(star => star.Flux * Math.Exp(-(Math.Pow(y - star.Y, 2) + Math.Pow(x - star.X, 2)) / (2 * sigma * sigma)));

        double area = 2 * Math.PI * sigma * sigma;
        NamedArray sky = NoisyScenes.Create("yx", [64, 64], at => 100 + (Light(at('y'), at('x')) / area));
        RestoreResult result = Deblurring.Restore(sky.WithNoise((value, _) => Math.Sqrt(value) / 3), Psf.Gaussian(sigma));
        Assert.Empty(result.Notes);
        Assert.All(stars, star =>
        {
            bool IsNear(int at) => double.Hypot((at / 64) - star.Y, (at % 64) - star.X) < 14;
            Expect.Close(star.Flux, result.Data.ToArray().Where((_, at) => IsNear(at)).Sum(value => value - 100), 0.1);
        });
    }

    [Theory]
    [InlineData(Prior.TotalVariation, 1, true)]
    [InlineData(Prior.TotalVariation, 3, false)]
    [InlineData(Prior.Smooth, 1, false)]
    public void A_clipped_lamp_does_not_ring_whether_or_not_the_file_tells_its_range(Prior prior, int channels, bool hasRange)
    {
        Psf disk = Psf.Disk(4);
        double Lit(int[] point, int channel) => Leaves(point, channel) + (point is [40, 50] && channel < 2 ? 400 : 0);
        (NamedArray sharp, NamedArray unlit) = Take(disk, Noise, Leaves, channels);
        double[] clipped = [.. Take(disk, Noise, Lit, channels).Observed.ToArray().Select(value => Math.Min(value, 1))];
        var lit = new NamedArray(clipped, "yxc", Side, Side, channels) { Range = hasRange ? (0, 1) : null };
        static bool IsFar(int y, int x) => double.Hypot(y - 40, x - 50) > 20;
        NamedArray Restored(NamedArray observed, bool plain) =>
            Deblurring.Restore(observed, disk, new() { Prior = prior, Plain = plain }).Data;

        NamedArray without = Restored(unlit, plain: false);
        NamedArray with = Restored(lit, plain: false);
        Expect.AtMost(with.ErrorWhere(sharp, IsFar), 1.15 * without.ErrorWhere(sharp, IsFar));
        Expect.AtMost(with.ErrorWhere(without, IsFar), 0.5 * Restored(lit, plain: true).ErrorWhere(without, IsFar));
    }

    [Fact]
    public void A_shape_on_a_white_page_loses_nothing_by_the_white_being_a_limit()
    {
        Psf streak = Psf.Motion(9, 0);
        static double Page(int[] point, int channel) => double.Hypot(point[0] - 32, point[1] - 32) < 45 ? 0.2 : 1;
        (NamedArray sharp, NamedArray observed) = Take(streak, 0.01, Page);
        NamedArray scan = observed.Map((value, _) => Math.Min(value, 1));
        double Error(bool plain) =>
            Deblurring.Restore(scan, streak, new() { Plain = plain }).Data.Map((value, _) => Math.Min(value, 1)).ErrorFrom(sharp);

        Expect.AtMost(Error(plain: false), 1.1 * Error(plain: true));
    }

    [Fact]
    public void A_signal_that_was_clipped_at_both_ends_rises_past_them()
    {
        NamedArray wave = NoisyScenes.Create("t", [600], at => Math.Sin(at('t') / 5.0));
        NamedArray clipped = wave.WithNoise(0.005).Map((value, _) => Math.Clamp(value, -0.8, 0.8));
        RestoreResult result = Deblurring.Restore(clipped, Psf.Gaussian(1));
        Expect.AtMost(result.Data.ErrorFrom(wave), 0.8 * clipped.ErrorFrom(wave));
        Assert.Contains("saturated", Assert.Single(result.Notes));
    }

    [Theory]
    [InlineData(Prior.TotalVariation)]
    [InlineData(Prior.Smooth)]
    public void NaN_stays_and_a_mask_is_filled_in_and_neither_harms_the_rest(Prior prior)
    {
        static bool IsBad(int y, int x) => (y is >= 40 and < 60 && x is >= 30 and < 70) || ((7 * y) + (x * x)) % 53 == 0;
        static bool IsFar(int y, int x) => y is < 34 or > 66 || x is < 24 or > 76;
        NamedArray Spoiled(double bad) => Color.Observed.Map((value, at) => IsBad(at / 3 / Side, at / 3 % Side) ? bad : value);

        var options = new RestoreOptions { Prior = prior };
        NamedArray mask = NoisyScenes.Create("yx", [Side, Side], at => IsBad(at('y'), at('x')) ? 255 : 0);
        RestoreResult holed = Deblurring.Restore(Spoiled(double.NaN), Soft, options);
        RestoreResult masked = Deblurring.Restore(Spoiled(-9999), Soft, options with { Mask = mask });

        double whole = Deblurring.Restore(Color.Observed, Soft, options).Data.ErrorWhere(Color.Sharp, IsFar);
        Expect.AtMost(masked.Data.ErrorWhere(Color.Sharp, IsFar), 1.1 * whole);
        Expect.AtMost(masked.Data.ErrorWhere(Color.Sharp, IsBad), 0.2);
        Expect.AtMost(holed.Data.ErrorFrom(masked.Data), Noise);
        Assert.Equal(Spoiled(double.NaN).ToArray().Select(double.IsNaN), holed.Data.ToArray().Select(double.IsNaN));
        Assert.Contains("NaN", Assert.Single(holed.Notes));
        Assert.Collection(
            masked.Notes,
            note => Assert.StartsWith("The mask marks", note),
            note => Assert.Contains("under the mask", note)
        );
    }

    [Fact]
    public void A_mask_has_the_shape_of_the_data_or_of_its_space()
    {
        NamedArray series = NoisyScenes.Clean("tzyx", 2, 9, 10, 11).WithNoise(0.01);
        series[0, 3, 4, 5] = 50;
        series[1, 3, 4, 5] = 50;
        var space = new NamedArray(new double[9 * 10 * 11], "zyx", 9, 10, 11) { [3, 4, 5] = 1 };
        var whole = new NamedArray(new double[2 * 9 * 10 * 11], "tzyx", 2, 9, 10, 11) { [1, 3, 4, 5] = 1 };
        bool[] AreMended(NamedArray mask)
        {
            NamedArray restored = Deblurring.Restore(series, Psf.None, new() { Mask = mask, Noise = 0.01 }).Data;
            return [restored[0, 3, 4, 5] < 1, restored[1, 3, 4, 5] < 1];
        }

        Assert.Equal([true, true], AreMended(space));
        Assert.Equal([false, true], AreMended(whole));
        Assert.Equal([true, true], AreMended(new NamedArray(new double[110], "yx", 10, 11) { [4, 5] = 1 }));
        Expect.Refused<ArgumentException>(() => AreMended(new NamedArray(new double[110], "yx", 11, 10)), "11×10", "9×10×11");
    }

    [Fact]
    public void Nothing_is_lost_when_all_is_missing_or_the_work_is_cancelled()
    {
        var gaps = new NamedArray([.. Enumerable.Repeat(double.NaN, 400)], "yx", 20, 20);
        Assert.All(Deblurring.Restore(gaps, Soft).Data.ToArray(), value => Assert.True(double.IsNaN(value)));
        NamedArray all = Grey.Observed.Map((_, _) => 1);
        Expect.Refused<ArgumentException>(() => Deblurring.Restore(Grey.Observed, Soft, new() { Mask = all }), "wrong way");

        NamedArray flawed = Grey.Observed.Clone();
        flawed[9, 9, 0] = double.PositiveInfinity;
        flawed[30, 9, 0] = 40;
        double[] before = flawed.ToArray();
        using var source = new CancellationTokenSource();
        var options = new RestoreOptions { OnProgress = _ => source.Cancel(), CancellationToken = source.Token };
        Assert.Throws<OperationCanceledException>(() => Deblurring.RestoreInPlace(flawed, Soft, options));
        Assert.Equal(before, flawed.ToArray());
    }

    [Theory]
    [InlineData(Prior.TotalVariation)]
    [InlineData(Prior.Smooth)]
    public void The_floor_at_zero_does_better_than_cutting_off_afterwards(Prior prior)
    {
        static double Beads(int[] point, int channel) => ((point[0] * 31) + (point[1] * point[1])) % 293 == 0 ? 1 + channel : 0;
        (NamedArray sharp, NamedArray noisy) = Take(Soft, 2e-4, Beads, channels: 2);
        NamedArray observed = noisy.Map((value, _) => Math.Max(value, 0));
        NamedArray floored = Deblurring.Restore(observed, Soft, new() { Prior = prior }).Data;
        NamedArray plain = Deblurring.Restore(observed, Soft, new() { Prior = prior, Plain = true }).Data;

        Assert.True(floored.ToArray().Min() >= 0 && plain.ToArray().Min() < 0);
        Expect.AtMost(floored.ErrorFrom(sharp), 0.9 * plain.Map((value, _) => Math.Max(value, 0)).ErrorFrom(sharp));
        Expect.Close(sharp.ToArray().Sum(), floored.ToArray().Sum(), 0.15);
    }

    [Fact]
    public void Photon_noise_is_weighted()
    {
        (NamedArray sharp, NamedArray blurred) = Take(Soft, 0, (point, _) => 10 + (3e4 * Math.Pow(Leaves(point, 0), 6)));
        NamedArray counts = blurred.WithNoise((value, _) => Math.Sqrt(value));
        RestoreResult weighted = Deblurring.Restore(counts, Soft);
        NamedArray even = Deblurring.Restore(counts, Soft, new() { Noise = weighted.Parts[0].Noise }).Data;
        Expect.AtMost(weighted.Data.ErrorFrom(sharp), 0.99 * even.ErrorFrom(sharp));
    }

    [Fact]
    public void Without_a_blur_correlated_noise_goes_to_the_denoiser()
    {
        NamedArray clean = NoisyScenes.Clean("yx", Side, Side);
        double[] white = Tensor3.Random(1, 1, Side * (Side + 2), seed: 2).Values;
        NamedArray noisy = clean.Map((value, at) =>
            value + (0.03 * (white[at] + white[at + 1] + white[at + Side] + white[at + Side + 1]))
        );
        RestoreResult result = Deblurring.Restore(noisy, Psf.None);
        Expect.AtMost(result.Data.ErrorFrom(clean), 0.6 * noisy.ErrorFrom(clean));
        Assert.Contains("as denoise does", Assert.Single(result.Notes));
    }
}
