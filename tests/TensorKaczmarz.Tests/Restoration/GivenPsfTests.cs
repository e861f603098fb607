using TensorKaczmarz.Data;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.Restoration;

/// <summary>PSFs as users have them.</summary>
public sealed class GivenPsfTests
{
    private static readonly (NamedArray Sharp, NamedArray Observed) Photo =
        Captures.Take(Psf.Gaussian(2), 0.003, Captures.Leaves);
    private static readonly double IdealError = Deblurring.Restore(Photo.Observed, Psf.Gaussian(2)).Data.ErrorFrom(Photo.Sharp);

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_cameras_offset_is_taken_out_of_a_bead(double noise)
    {
        NamedArray bead = Bead(32, 32).Map((value, _) => 100 + (2000 * value)).WithNoise(noise);
        RestoreResult result = Deblurring.Restore(Photo.Observed, Psf.FromArray(bead.ToArray(), 65, 65));
        Expect.AtMost(result.Data.ErrorFrom(Photo.Sharp), 1.1 * IdealError);
        Assert.Contains("camera's offset", Assert.Single(result.Notes));
    }

    [Fact]
    public void A_halo_a_box_and_a_disk_that_fills_its_frame_are_no_pedestal()
    {
        Func<double, double>[] profiles =
        [
            radius => 1 / (1 + (radius * radius / 4)),
            radius => Math.Exp(-radius * radius / 8) + (0.01 * Math.Exp(-radius * radius / 1800)),
            radius => radius < 32 ? 1 : 0,
            _ => 1,
        ];
        Assert.All(profiles, profile =>
        {
            NamedArray psf = NoisyScenes.Create("yx", [65, 65], at => profile(double.Hypot(at('y') - 32, at('x') - 32)));
            Assert.Null(PsfPedestal.Remove([65, 65], Psf.FromArray(psf.WithNoise(3e-4).ToArray(), 65, 65).Values));
        });
    }

    [Theory]
    [InlineData(36, 29, "+4 in y, -3 in x")]
    [InlineData(0, 0, "-32 in y, -32 in x")]
    public void A_bead_off_centre_shifts_the_result_with_a_warning_unless_it_is_centred(int y, int x, string offset)
    {
        Psf psf = Psf.FromArray(Bead(y, x).Map((value, _) => value + 0.05).ToArray(), 65, 65);
        RestoreResult shifted = Deblurring.Restore(Photo.Observed, psf);
        Assert.Contains(offset, Assert.Single(shifted.Warnings));
        Assert.True(shifted.Data.ErrorFrom(Photo.Sharp) > 2 * IdealError);

        RestoreResult centred = Deblurring.Restore(Photo.Observed, psf, new() { CenterPsf = true });
        Expect.AtMost(centred.Data.ErrorFrom(Photo.Sharp), 1.05 * IdealError);
        Assert.Empty(centred.Warnings);
    }

    [Fact]
    public void A_PSF_larger_than_the_data_is_trimmed_about_its_origin()
    {
        var stack = new NamedArray(new double[6 * 20 * 20], "zyx", 6, 20, 20);
        (int[] lengths, double[] values) = PsfShapes.Gaussian([3, 1, 4]);
        PreparedPsf prepared = Prepare(Psf.FromArray(values, lengths), stack);
        Assert.Equal([20, 9, 11], prepared.Psf.Lengths);
        Assert.Equal((((10 * 9) + 4) * 11) + 5, Array.IndexOf(prepared.Psf.Values, prepared.Psf.Values.Max()));
        Assert.Contains("from 23×9×29 to 20×9×11", Assert.Single(prepared.Notes));

        Psf wide = Psf.FromArray([.. Enumerable.Repeat(1.0, 30)], 30, 1);
        Expect.Refused<ArgumentException>(() => Deblurring.Restore(stack, wide), "larger than the data");
    }

    [Theory]
    [InlineData("zyx", new[] { 3, 4, 2 })]
    [InlineData("xyz", new[] { 4, 3, 2 })]
    public void Named_axes_follow_those_of_the_data(string axes, int[] expected)
    {
        var data = new NamedArray(new double[1000], axes, 10, 10, 10);
        double[] weights = [.. Enumerable.Range(1, 24).Select(i => (double)i)];
        Psf array = Prepare(Psf.FromArray(weights, 2, 3, 4).WithAxes("zyx"), data).Psf;
        Assert.Equal(expected, array.Lengths);
        Expect.Close(13, array.Values[1] / array.Values[0]);
        Assert.Equal(expected.Select(width => (double)width), Prepare(Psf.Gaussian([2, 3, 4]).WithAxes("zyx"), data).Psf.Sigmas);
        Expect.Refused<ArgumentException>(() => array.WithAxes("zzx"), "each once");
    }

    [Fact]
    public void A_Gaussian_in_a_unit_follows_the_voxels_and_one_in_samples_gets_a_note()
    {
        var shape = new GridShape([20, 20, 6]);
        Psf truth = Psf.Gaussian([1.5, 1.5, 0.375]);
        (Tensor3 sharp, Tensor3 observed) = Scenes.Observe(shape, truth, 0.01, Scenes.Blocks);
        var spacing = new Dictionary<char, Spacing>
        {
            ['x'] = new(1, "mm"),
            ['y'] = new(1, "mm"),
            ['z'] = new(4, "mm"),
        };
        var scan = new NamedArray(observed.Values, "xyz", 20, 20, 6) { Spacing = spacing };
        NamedArray expected = Deblurring.Restore(scan, truth).Data;

        Expect.AtMost(expected.ErrorFrom(shape.Name(sharp.Values)), 0.7 * scan.ErrorFrom(shape.Name(sharp.Values)));
        Expect.AtMost(Deblurring.Restore(scan, Psf.Gaussian([1500], "µm")).Data.ErrorFrom(expected), 1e-4);
        Assert.Contains("1×1×4 mm", Assert.Single(Prepare(Psf.Gaussian(1.5), scan).Notes));
        Expect.Refused<ArgumentException>(() => Deblurring.Restore(Photo.Observed, Psf.Gaussian([1], "mm")), "no spacing");
        Expect.Refused<ArgumentException>(() => Deblurring.Restore(new double[20, 20], truth), "more widths");
        Expect.Refused<ArgumentException>(() => Psf.Gaussian([1], "inch"), "'inch'");
    }

    private static PreparedPsf Prepare(Psf psf, NamedArray data) => new(psf, GridView.PartsOf(data)[0], new RestoreOptions());

    // A Gaussian of deviation 2 that wraps round its frame.
    private static NamedArray Bead(int y, int x) =>
        NoisyScenes.Create("yx", [65, 65], at =>
            Math.Exp(-(Math.Pow(Math.IEEERemainder(at('y') - y, 65), 2) + Math.Pow(Math.IEEERemainder(at('x') - x, 65), 2)) / 8)
        );
}
