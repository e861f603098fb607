using FsCheck;
using TensorKaczmarz.Kernels;
using static TensorKaczmarz.Tests.NoisyScenes;

namespace TensorKaczmarz.Tests.Restoration;

public sealed class PatchDenoisingTests
{
    [Theory]
    [InlineData("yx", new[] { 96, 110 }, 1, 0.35)]
    [InlineData("yxc", new[] { 80, 90, 3 }, 1, 0.25)]
    [InlineData("cyx", new[] { 2, 80, 90 }, 1, 0.3)]
    [InlineData("yxc", new[] { 60, 60, 40 }, 1, 0.1)]
    [InlineData("zyx", new[] { 12, 40, 50 }, 1, 0.25)]
    [InlineData("tyxc", new[] { 6, 40, 40, 3 }, 1, 0.25)]
    [InlineData("xyzt", new[] { 20, 20, 6, 24 }, 1, 0.3)]
    [InlineData("nyx", new[] { 2, 80, 80 }, 2, 0.35)]
    public void The_noise_is_measured_and_most_of_it_removed(string axes, int[] lengths, int parts, double share)
    {
        NamedArray clean = Clean(axes, lengths);
        DenoiseResult result = Denoising.Denoise(clean.WithNoise(0.05));
        Assert.Equal((axes, parts), (result.Data.Axes, result.Noise.Count));
        Assert.All(result.Noise, noise => Assert.Equal(0.05, noise.Levels.Average(), 0.004));
        Assert.All(result.Noise, noise => Assert.Equal((0, 0), (noise.Spectrum.Count, noise.Growth.Count)));
        Expect.AtMost(result.Data.ErrorFrom(clean), share * 0.05);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(8)]
    [InlineData(30)]
    public void Channels_may_differ_in_unit_and_in_noise(int channels)
    {
        double Unit(int i) => Math.Pow(1e4, i % channels % 3);
        double Level(int i) => i % channels == 1 ? 0.15 : 0.03;

        NamedArray clean = Clean("yxc", 64, 64, channels);
        DenoiseResult result = Denoising.Denoise(clean.WithNoise((_, i) => Level(i)).Map((value, i) => value * Unit(i)));
        Assert.All(result.Noise[0].Levels, (level, i) => Assert.InRange(level / Unit(i) / Level(i), 0.85, 1.2));
        Expect.AtMost(result.Data.Map((value, i) => value / Unit(i)).ErrorFrom(clean), 0.015);
    }

    [Fact]
    public void Photon_noise_is_seen_to_grow_with_brightness()
    {
        NamedArray clean = Clean("yx", 160, 160).Map((value, _) => 20 + (5000 * Math.Pow(value - 0.1, 2)));
        NamedArray noisy = clean.WithNoise((value, _) => Math.Sqrt(value));
        DenoiseResult result = Denoising.Denoise(noisy);
        NoiseModel noise = result.Noise[0];
        Assert.NotEmpty(noise.Growth);
        Assert.All(noise.Growth, point => Assert.InRange(point.Factor * noise.Levels[0] / Math.Sqrt(point.Brightness), 0.8, 1.2));
        Expect.AtMost(result.Data.ErrorFrom(clean), 0.5 * noisy.ErrorFrom(clean));
    }

    [Fact]
    public void Correlated_noise_is_seen_and_removed_better_than_as_white()
    {
        // Each noise value is the mean of a small tent, as interpolation leaves it.
        NamedArray white = new NamedArray(new double[194 * 194], "yx", 194, 194).WithNoise(0.08);
        double Tent(int y, int x) =>
            Enumerable.Range(0, 9).Sum(i => white[y + (i / 3), x + (i % 3)] * (i / 3 == 1 ? 2 : 1) * (i % 3 == 1 ? 2 : 1)) / 16;

        NamedArray clean = Clean("yx", 192, 192);
        NamedArray noisy = clean.Map((value, i) => value + Tent(i / 192, i % 192));
        DenoiseResult result = Denoising.Denoise(noisy);
        Assert.Equal(0.03, result.Noise[0].Levels[0], 0.005);
        Expect.AtMost(3 * result.Noise[0].Spectrum[0], result.Noise[0].Spectrum[2]);

        NamedArray asWhite = Denoising.Denoise(noisy, new() { Noise = new NoiseModel(0.03) }).Data;
        Expect.AtMost(result.Data.ErrorFrom(clean), 0.7 * asWhite.ErrorFrom(clean));
    }

    [Fact]
    public void Clean_data_comes_back_almost_unchanged()
    {
        NamedArray strokes = Create("yx", [96, 96], at => ((at('x') * at('x')) + (7 * at('y'))) % 23 < 3 ? 0 : 1);
        NamedArray waves = Create("yx", [96, 96], at => Math.Sin(at('x') * at('y') / 150.0));
        NamedArray[] all = [Clean("yxc", 96, 96, 3), Clean("yxc", 40, 40, 20), Clean("zyx", 8, 40, 40), strokes, waves];
        Assert.All(all, clean => Expect.AtMost(Denoising.Denoise(clean).Data.ErrorFrom(clean), 2e-3));
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-5)]
    [InlineData(1e-8)]
    public void Faint_noise_is_never_made_worse(double level)
    {
        NamedArray clean = Clean("yxc", 64, 64, 3);
        NamedArray denoised = Denoising.Denoise(clean.WithNoise(level), new() { Noise = new NoiseModel(level) }).Data;
        Expect.AtMost(denoised.ErrorFrom(clean), 1.02 * level);
    }

    [Fact]
    public void Stars_are_not_taken_for_noise_and_a_rare_material_keeps_its_spectrum()
    {
        NamedArray sky = Create("yx", [128, 128], at => at('x') % 17 == 5 && at('y') % 19 == 7 ? 20 + at('x') : 0);
        DenoiseResult night = Denoising.Denoise(sky.WithNoise(1));
        Assert.Empty(night.Noise[0].Growth);
        Assert.Equal(sky[7, 22], night.Data[7, 22], 4.0);

        NamedArray cube = Clean("yxc", 100, 100, 30);
        cube[50, 50, 7] += 0.3;
        cube[50, 50, 21] -= 0.3;
        Assert.Equal(cube[50, 50, 7], Denoising.Denoise(cube.WithNoise(0.03)).Data[50, 50, 7], 0.12);
    }

    [Theory]
    [InlineData("yxc", new[] { 80, 80, 3 })]
    [InlineData("yxc", new[] { 60, 60, 20 })]
    [InlineData("yxz", new[] { 40, 40, 9 })]
    public void Gaps_stay_as_they_are_and_spoil_nothing_around_them(string axes, int[] lengths)
    {
        double[] codes = [double.NaN, double.PositiveInfinity, -3.4e38];
        bool IsGap(int i) => i % 37 == 0 || (i / lengths[2] % lengths[1] < 15 && i / lengths[2] / lengths[1] < 20);

        NamedArray clean = Clean(axes, lengths);
        NamedArray noisy = clean.WithNoise(0.05);
        DenoiseResult result = Denoising.Denoise(noisy.Map((value, i) => IsGap(i) ? codes[i % 3] : value));
        Assert.All(result.Data.ToArray(), (value, i) => Assert.True(IsGap(i) ? value.Equals(codes[i % 3]) : Math.Abs(value) < 2));
        Assert.StartsWith("Left ", Assert.Single(result.Notes));

        double withGaps = result.Data.Map((value, i) => IsGap(i) ? double.NaN : value).ErrorFrom(clean);
        Expect.AtMost(withGaps, 1.35 * Denoising.Denoise(noisy).Data.ErrorFrom(clean));
    }

    [Fact]
    public void Many_scattered_gaps_leave_white_noise_white_and_finding_no_noise_is_told()
    {
        var random = new Random(1);
        NamedArray noisy = Clean("yx", 160, 160).WithNoise(0.1).Map((value, _) => random.NextDouble() < 0.3 ? double.NaN : value);
        NoiseModel noise = Denoising.MeasureNoise(noisy);
        Assert.Empty(noise.Spectrum);
        Assert.Equal(0.1, noise.Levels[0], 0.015);
        Assert.StartsWith("No noise was found", Assert.Single(Denoising.Denoise(noisy.Map((_, i) => i % 2)).Notes));
    }

    [Fact]
    public void A_masked_background_hides_no_noise_and_a_constant_channel_is_left_alone()
    {
        NamedArray noisy = Clean("yxc", 96, 96, 2).WithNoise(0.05).Map((value, i) => i % 2 == 1 || i / 2 % 96 < 60 ? 0 : value);
        DenoiseResult result = Denoising.Denoise(noisy);
        Assert.Equal(0.05, result.Noise[0].Levels[0], 0.005);
        Assert.Equal(0, result.Noise[0].Levels[1]);
        Assert.All(result.Data.ToArray().Where((_, i) => i % 2 == 1), value => Assert.Equal(0, value));
    }

    [Seeded(MaxTest = 40)]
    public Property Scaling_or_offsetting_the_input_does_the_same_to_the_output(RandomSystem s) =>
        s.Holds(() =>
        {
            NamedArray noisy = AnyShape(s);
            double scale = Math.Pow(10, (s.Seed % 61 * 5) - 150) * 1.7;
            double offset = (s.Seed % 7) - 3;
            NamedArray moved = Denoising.Denoise(noisy.Map((value, _) => scale * (value + offset))).Data;
            Expect.AtMost(moved.Map((value, _) => (value / scale) - offset).ErrorFrom(Denoising.Denoise(noisy).Data), 1e-6);
            Assert.All(moved.ToArray(), value => Assert.True(double.IsFinite(value)));
        });

    [Seeded(MaxTest = 6)]
    public Property No_bit_depends_on_the_number_of_threads(RandomSystem s) =>
        s.Holds(() =>
        {
            NamedArray noisy = Clean("yxc", 130 + s.Rows, 130 + s.Columns, 1 + (s.Seed % 6)).WithNoise((value, _) => 0.1 * value);
            double[] onAll = Denoising.Denoise(noisy).Data.ToArray();
            using Workers.LimitScope one = Workers.Limit(1);
            Assert.Equal(onAll, Denoising.Denoise(noisy).Data.ToArray());
        });

    [Fact]
    public void A_measured_model_can_be_given_and_strength_scales_it()
    {
        NamedArray noisy = Clean("yxc", 64, 64, 3).WithNoise(0.05);
        NoiseModel model = Denoising.MeasureNoise(noisy);
        Assert.Equal(Denoising.Denoise(noisy).Data.ToArray(), Denoising.Denoise(noisy, new() { Noise = model }).Data.ToArray());
        Assert.Equal(noisy.ToArray(), Denoising.Denoise(noisy, new() { Strength = 0 }).Data.ToArray());
        NamedArray doubled = Denoising.Denoise(noisy, new() { Noise = new NoiseModel(0.05), Strength = 2 }).Data;
        Assert.Equal(doubled.ToArray(), Denoising.Denoise(noisy, new() { Noise = new NoiseModel(0.1) }).Data.ToArray());
        Expect.Refused<ArgumentException>(() => Denoising.Denoise(noisy, new() { Noise = new NoiseModel(1, 2) }), "2 levels");
        Expect.Refused<ArgumentException>(() => Denoising.Denoise(noisy, new() { Hum = 50 }), "recordings");
    }

    [Fact]
    public void Progress_rises_to_one_and_cancelling_leaves_the_data_as_it_was()
    {
        NamedArray noisy = Clean("yx", 70, 70).WithNoise(0.05);
        List<double> shares = [];
        Denoising.Denoise(noisy, new() { OnProgress = shares.Add });
        Assert.Equal(shares.Order(), shares);
        Assert.Equal(1, shares[^1]);

        using var source = new CancellationTokenSource();
        double[] before = noisy.ToArray();
        var options = new DenoiseOptions { OnProgress = _ => source.Cancel(), CancellationToken = source.Token };
        Assert.Throws<OperationCanceledException>(() => Denoising.DenoiseInPlace(noisy, options));
        Assert.Equal(before, noisy.ToArray());
    }

    [Fact]
    public void A_plain_image_is_denoised_as_its_named_array_is()
    {
        NamedArray noisy = Clean("yx", 40, 50).WithNoise(0.05);
        var image = new double[40, 50];
        noisy.ToArray().CopyTo(Tensor3.Flat(image));
        Assert.Equal(Denoising.Denoise(noisy).Data.ToArray(), Denoising.Denoise(image).Values.Cast<double>());
    }

    // From 2×2 up, with any depth and channels.
    private static NamedArray AnyShape(RandomSystem s) =>
        Clean("zyxc", 1 + (s.Depth % 4), 1 + s.Rows, 1 + (3 * s.Columns), 1 + (s.Seed % 9)).WithNoise(0.05);
}
