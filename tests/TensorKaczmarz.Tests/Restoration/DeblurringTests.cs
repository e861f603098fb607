namespace TensorKaczmarz.Tests.Restoration;

public sealed class DeblurringTests
{
    public static TheoryData<Prior> Priors => [Prior.TotalVariation, Prior.Smooth];

    [Theory]
    [MemberData(nameof(Priors))]
    public void Signals_images_and_volumes_come_back_nearer_and_the_noise_is_found(Prior prior) =>
        Assert.All(
            [
                new GridShape([3000]),
                new GridShape([90, 70], 3, interleaved: true),
                new GridShape([61, 83], 2),
                new GridShape([30, 27, 24]),
            ],
            shape =>
            {
                (Tensor3 sharp, Tensor3 observed) = Scenes.Observe(shape, Psf.Gaussian(1.5), 0.01, Scenes.Blocks);
                (double[] values, RestoreReport report) = Deblurring.Restore(
                    observed.Values,
                    shape,
                    Psf.Gaussian(1.5),
                    new RestoreOptions { Prior = prior }
                );
                Expect.AtMost(
                    (Oracle.Tube(values) - sharp).FrobeniusNorm(),
                    (prior == Prior.Smooth ? 0.9 : 0.7) * (observed - sharp).FrobeniusNorm(),
                    $"The error on {shape}"
                );
                Expect.Close(0.01, report.Noise, 0.15);
                Assert.True(report.Converged);
            }
        );

    [Theory]
    [MemberData(nameof(Priors))]
    public void A_cropped_ramp_does_not_ring_at_the_border(Prior prior) =>
        Assert.All(
            [
                Psf.Gaussian(2),
                Psf.FromArray(
                    new double[,]
                    {
                        { 5, 1, 0, 1 },
                        { 3, 0, 0, 2 },
                    }
                ),
            ],
            psf =>
            {
                var shape = new GridShape([48, 64]);
                (Tensor3 sharp, Tensor3 observed) = Scenes.Observe(shape, psf, 0.002, (point, _) =>
                    (point[0] / 200.0) + (point[1] / 90.0)
                );
                Tensor3 error = Tensor3.FromArray(
                    (
                        Oracle.Tube(Deblurring.Restore(observed.Values, shape, psf, new RestoreOptions { Prior = prior }).Values)
                        - sharp
                    ).Values,
                    48,
                    64,
                    1
                );
                Expect.AtMost(error.Values.Max(Math.Abs), 3 * Math.Max(0.001, error[8..^8, 8..^8, ..].Values.Max(Math.Abs)));
            }
        );

    [Theory]
    [InlineData(44, 3, 3, false)]
    [InlineData(45, 3, 3, false)]
    [InlineData(44, 4, 4, false)]
    [InlineData(45, 4, 4, false)]
    [InlineData(44, 3, 6, true)]
    [InlineData(45, 3, 6, true)]
    public void An_impulse_comes_back_where_it_was(int size, int height, int width, bool lopsided)
    {
        Psf psf = Psf.FromArray([.. Enumerable.Range(1, height * width).Select(at => lopsided ? 1.0 / at : 1)], height, width);
        var shape = new GridShape([size, size]);
        double[] restored = Deblurring
            .Restore(Scenes.Observe(shape, psf, 0, (point, _) => point is [20, 23] ? 1 : 0).Observed.Values, shape, psf)
            .Values;
        Assert.Equal((size * size, (20 * size) + 23), (restored.Length, Array.IndexOf(restored, restored.Max())));
        Assert.InRange(restored.Max(), 0.8, 1.05);
    }

    [Theory]
    [MemberData(nameof(Priors))]
    public void Black_one_bright_pixel_and_tiny_pictures_stay_finite(Prior prior)
    {
        var options = new RestoreOptions { Prior = prior };
        Assert.All(Deblurring.Restore(new double[20, 20], Psf.Disk(3), options).Values.Cast<double>(), value =>
            Assert.Equal(0, value)
        );
        Assert.All([(20, 20), (1, 1), (1, 2), (2, 2), (3, 1)], size =>
        {
            var image = new double[size.Item1, size.Item2];
            image[size.Item1 / 2, size.Item2 / 2] = 1;
            Assert.All(Deblurring.Restore(image, size.Item1 > 3 ? Psf.Disk(3) : Psf.None, options).Values.Cast<double>(), value =>
                Assert.True(double.IsFinite(value))
            );
        });
    }

    [Fact]
    public void Scaling_the_PSF_or_the_data_changes_nothing_else()
    {
        var shape = new GridShape([40, 40]);
        Psf Box(double weight) => Psf.FromArray([.. Enumerable.Repeat(weight, 9)], 3, 3);
        Tensor3 observed = Scenes.Observe(shape, Box(1), 0.01, Scenes.Blocks).Observed,
            restored = Oracle.Tube(Deblurring.Restore(observed.Values, shape, Box(1)).Values);
        Expect.Close(restored, Oracle.Tube(Deblurring.Restore(observed.Values, shape, Box(1.0 / 9)).Values), 1e-6);
        double[] shifted = Deblurring.Restore([.. observed.Values.Select(value => 1e9 + (1e3 * value))], shape, Box(1)).Values;
        Expect.Close(restored, Oracle.Tube([.. shifted.Select(value => (value - 1e9) / 1e3)]), 1e-4);
    }

    [Fact]
    public void The_reported_numbers_reproduce_the_result_and_a_larger_strength_smooths()
    {
        double[] observed = Scenes.Observe(new GridShape([500]), Psf.None, 0.05, Scenes.Blocks).Observed.Values;
        (double[] values, RestoreReport report) = Deblurring.Restore(observed, Psf.None);
        double[] With(double strength) =>
            Deblurring.Restore(observed, Psf.None, new RestoreOptions { Noise = report.Noise, Strength = strength }).Values;
        double Variation(double[] signal) => signal.Zip(signal.Skip(1), (x, y) => Math.Abs(x - y)).Sum();
        Expect.Close(Oracle.Tube(values), Oracle.Tube(With(report.Strength)), 1e-5);
        Expect.AtMost(Variation(With(10 * report.Strength)), 0.9 * Variation(values));
        Assert.Equal(observed, With(0));
    }

    [Fact]
    public void Motion_runs_anticlockwise_from_the_horizontal()
    {
        Assert.All(Psf.Motion(5, 0).Values, value => Expect.Close(0.2, value));
        Assert.Equal(
            [
                [1, 5],
                [5, 1],
            ],
            new[] { Psf.Motion(5, 0).Lengths, Psf.Motion(5, 90).Lengths }
        );
        Assert.Equal(
            [false, false, true, false, true, false, true, false, false],
            Psf.Motion(4, 45).Values.Select(value => value > 0)
        );
    }

    [Fact]
    public void Bad_input_is_refused_by_cause()
    {
        Expect.Refused<ArgumentException>(() => Psf.FromArray([1, -1]), "sums to zero");
        Assert.All([Psf.Disk(6), Psf.Gaussian(6)], psf =>
            Expect.Refused<ArgumentException>(() => Deblurring.Restore(new double[10, 40], psf), "larger than the data (10×40)")
        );
        Assert.Throws<OperationCanceledException>(() =>
            Deblurring.Restore([0, 1, 0, 1], Psf.None, new RestoreOptions { CancellationToken = new(true) })
        );
    }

    [Fact]
    public void Psnr_and_Ssim_agree_with_scikit_image()
    {
        Tensor3 truth = Tensor3.Create(20, 17, 3, (i, j, k) => 0.5 + (0.4 * Math.Sin((0.3 * i) + (0.2 * j * (k + 1)))));
        Tensor3 restored = Tensor3.Create(20, 17, 3, (i, j, k) => truth[i, j, k] + (0.1 * Math.Cos((i * j) + k)));
        Expect.Close(23.01594539412781, ImageQuality.Psnr(truth, restored));
        Expect.Close(0.9447388602605441, ImageQuality.Ssim(truth, restored));
    }
}
