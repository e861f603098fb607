using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.ML;

/// <summary><c>Restore</c> on flawed rows, and what its models keep for them.</summary>
public sealed class RestoreFlawTests
{
    private const int VersionAt = 8;

    private static readonly GridShape Shape = new([Captures.Side, Captures.Side]);
    private static readonly Psf Soft = Psf.Gaussian([1.5, 1]);

    private readonly MLContext ml = new();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_flawed_row_of_photon_counts_gives_what_the_plain_call_gives_also_after_saving(bool isBlurred)
    {
        Psf psf = isBlurred ? Soft : Psf.None;
        NamedArray blurred = Captures.Take(psf, 0, (point, _) => 5000 * Math.Pow(Captures.Leaves(point, 0), 2)).Observed;
        double[] row = blurred.WithNoise((value, _) => Math.Sqrt(value)).ToArray();
        row[700] = double.NaN;
        row[900] = 1e5;
        var options = new RestoreOptions { Mask = blurred.Map((_, at) => at == 900 ? 1 : 0) };
        var frame = new DataFrame(Oracle.Tube(row).ToDataFrameColumn("In"));
        NamedArray expected = Deblurring.Restore(Shape.Name(row), psf, options).Data;

        RestoreTransformer model = ml.Transforms.Restore("Out", "In", psf, Shape, options).Fit(frame);
        double[] restored = Output(model, frame);
        Expect.AtMost(Shape.Name(restored).ErrorFrom(expected), 0.01);
        Assert.True(double.IsNaN(restored[700]) && restored[900] < 5000);
        Assert.Contains(model.Notes, note => note.Contains("under the mask"));
        Assert.Equal(restored, Output(TensorTransformer.Load(new MemoryStream(Saved(model))), frame));
    }

    [Fact]
    public void A_version_1_model_keeps_a_spike_that_a_new_one_takes_out()
    {
        var shape = new GridShape([300]);
        double[] row = Scenes.Observe(shape, Psf.Gaussian(2), 0.01, Scenes.Blocks).Observed.Values;
        row[100] = 2;
        var frame = new DataFrame(Oracle.Tube(row).ToDataFrameColumn("In"));
        byte[] Fitted(bool plain) =>
            Saved(ml.Transforms.Restore("Out", "In", Psf.Gaussian(2), options: new() { Plain = plain, Noise = 0.01 }).Fit(frame));
        double Peak(byte[] model) => Output(TensorTransformer.Load(new MemoryStream(model)), frame).Max();

        Assert.Equal([1, 2], new[] { Fitted(plain: true)[VersionAt], Fitted(plain: false)[VersionAt] });
        Assert.True(Peak(Fitted(plain: true)) > 1.2 && Peak(Fitted(plain: false)) < 1);
    }

    [Fact]
    public void A_version_2_model_opens_with_the_settings_that_it_had()
    {
        var options = new RestoreOptions
        {
            Noise = 0.1,
            Strength = 0.02,
            NoiseModel = new NoiseModel(0.1) { Growth = [(-1, 0.5), (1, 1.5)] },
            Mask = new NamedArray(new double[12], "yx", 4, 3) { [2, 1] = 1 },
        };
        DataFrame input = SavedModelTests.Input;
        RestoreTransformer fresh = ml.Transforms.Restore("Out", "In", Psf.Gaussian([0.7, 0.5]), new([4, 3]), options).Fit(input);
        byte[] fixture = File.ReadAllBytes(Places.Fixture("v2/restore-flaws.tkz"));
        Assert.Equal(fixture, Saved(fresh));
        Assert.Equal(Output(fresh, input), Output(TensorTransformer.Load(new MemoryStream(fixture)), input));
    }

    [Theory]
    [InlineData(BlurVerdict.Blurred)]
    [InlineData(BlurVerdict.Sharp)]
    public void Fit_estimates_the_PSF_and_the_saved_model_keeps_it(BlurVerdict verdict)
    {
        double[] row = (verdict == BlurVerdict.Blurred ? Shaken.Grey.Observed : Shaken.Steady).ToArray();
        var frame = new DataFrame(Oracle.Tube(row).ToDataFrameColumn("In"));
        RestoreResult expected = Deblurring.Restore(Shape.Name(row), Psf.Auto);

        RestoreTransformer model = ml.Transforms.Restore("Out", "In", Psf.Auto, Shape).Fit(frame);
        var loaded = (RestoreTransformer)TensorTransformer.Load(new MemoryStream(Saved(model)));
        Expect.AtMost(Shape.Name(Output(model, frame)).ErrorFrom(expected.Data), verdict == BlurVerdict.Blurred ? 1e-3 : 0);
        Assert.Equal(Output(model, frame), Output(loaded, frame));
        Assert.Equal(verdict, loaded.Estimate?.Verdict);
        Assert.Equal(expected.Estimate?.Psf.Values, loaded.Estimate?.Psf.Values);
        Assert.Contains(expected.Notes[0], loaded.Notes);
    }

    [Fact]
    public void A_model_with_patches_is_saved_in_version_2_even_if_it_is_plain()
    {
        DataFrame input = SavedModelTests.Input;
        var options = new RestoreOptions { Prior = Prior.Patches, Plain = true };
        RestoreTransformer model = ml.Transforms.Restore("Out", "In", Psf.Gaussian(0.5), new([4, 3]), options).Fit(input);
        Assert.Equal(2, Saved(model)[VersionAt]);
        Assert.Equal(Output(model, input), Output(TensorTransformer.Load(new MemoryStream(Saved(model))), input));
    }

    private static double[] Output(ITransformer model, DataFrame frame) =>
        [.. model.Transform(frame).GetColumn<double[]>("Out").SelectMany(row => row)];

    private static byte[] Saved(RestoreTransformer model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return stream.ToArray();
    }
}
