using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.ML;

/// <summary><c>Denoise</c> on vector columns, where a row is a whole signal, image or volume.</summary>
public sealed class DenoiseRowTests : FileTests
{
    private const int Side = 40;

    private readonly MLContext ml = new();

    [Fact]
    public void Each_large_row_is_denoised_by_its_own_noise_as_the_plain_call_does()
    {
        double[][] rows = [Image(0.1), Image(0.01)];
        DenoiseTransformer fitted = ml.Transforms.Denoise("Out", "In", lengths: [Side, Side]).Fit(Frame(rows[0]));
        Assert.InRange(fitted.Noise!.Levels.Single(), 0.08, 0.12);
        Assert.Contains(fitted.Notes, note => note.Contains("40×40 was taken as yx", StringComparison.Ordinal));
        Assert.All([fitted, Reloaded(fitted)], model =>
        {
            Assert.Equal(rows.Select(row => Plain(row, "yx", [Side, Side])), Rows(model, Frame(rows)));
            Assert.Equal(fitted.Noise.Levels, model.Noise!.Levels);
        });
    }

    [Fact]
    public void Small_rows_share_the_noise_that_the_fit_measured()
    {
        double[][] rows = [.. Image(0.1).Chunk(Side * 10)];
        DenoiseTransformer model = ml.Transforms.Denoise("Out", "In", axes: "yx", lengths: [10, Side]).Fit(Frame(rows));
        Assert.Contains("the first 4", model.Notes[0], StringComparison.Ordinal);
        var shared = new DenoiseOptions { Noise = model.Noise };
        Assert.Equal(rows.Select(row => Plain(row, "yx", [10, Side], shared)), Rows(Reloaded(model), Frame(rows)));
    }

    [Fact]
    public void Values_that_are_not_finite_stay_and_are_counted()
    {
        double[] row = Image(0.1);
        row[0] = double.PositiveInfinity;
        row[700] = double.NaN;
        DenoiseTransformer model = ml.Transforms.Denoise("Out", "In", lengths: [Side, Side]).Fit(Frame(row));
        double[][] rows = [row, Image(0.1), row];
        Assert.Equal(rows.Select(one => Plain(one, "yx", [Side, Side])), Rows(model, Frame(rows)));
        Assert.Matches("2 of 1600 values.*so far: 2", model.Notes[^1]);
    }

    [Fact]
    public void Given_options_are_saved()
    {
        var noise = new NoiseModel(0.1) { Spectrum = [0.8, 1.5], Growth = [(0, 0.5), (1, 2)] };
        var options = new DenoiseOptions { Noise = noise, Strength = 1.5 };
        DenoiseEstimator estimator = ml.Transforms.Denoise("Out", "In", options, "yx", [Side, Side]);
        DenoiseTransformer model = Reloaded(estimator.Fit(Frame(Image(0.1))));
        Assert.Equal(noise.Spectrum, model.Noise!.Spectrum);
        Assert.Equal(noise.Growth, model.Noise.Growth);
        Assert.Equal(Plain(Image(0.1), "yx", [Side, Side], options), Rows(model, Frame(Image(0.1))).Single());
    }

    [Fact]
    public void Several_columns_are_the_channels_of_one_image()
    {
        double[] both = Image(0.1, channels: 2);
        double[][] halves = [.. both.Chunk(Side * Side)];
        var frame = new DataFrame(Oracle.Tube(halves[0]).ToDataFrameColumn("p"), Oracle.Tube(halves[1]).ToDataFrameColumn("q"));
        IDataView output = ml.Transforms.Denoise(["p", "q"], ["p", "q"], lengths: [Side, Side]).Fit(frame).Transform(frame);
        double[] joined = [.. output.ToTensor("p").Values, .. output.ToTensor("q").Values];
        Assert.Equal(Plain(both, "cyx", [2, Side, Side]), joined);
    }

    [Fact]
    public void Blank_rows_decide_nothing_and_only_rows_of_bytes_come_back_as_bytes()
    {
        double[] bytes = [.. Image(0.05).Select(value => Math.Clamp(Math.Round(500 * value), 0, 255))];
        double[] bright = [.. Image(0.05).Select(value => 4000 * value)];
        DataFrame Padded(double[] row) => Frame([.. Enumerable.Repeat(new double[row.Length], 20), row]);
        DenoiseEstimator estimator = ml.Transforms.Denoise("Out", "In", lengths: [Side, Side]);
        Assert.Equal(Plain(bright, "yx", [Side, Side]), Rows(estimator.Fit(Padded(bright)), Frame(bright)).Single());

        DenoiseTransformer model = estimator.Fit(Padded(bytes));
        Assert.Contains(model.Notes, note => note.Contains("passed over 20 of its first 21", StringComparison.Ordinal));
        Assert.All(Rows(Reloaded(model), Frame(bytes)).Single(), value => Assert.Equal((byte)value, value));
        Assert.True(Rows(model, Frame(bright)).Single().Max() > 2000);
        Assert.Null(estimator.Fit(Frame(new double[Side * Side])).Noise);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_works_between_ExtractPixels_and_ConvertToImage(bool interleaved)
    {
        var shape = new GridShape([40, 56], 3, interleaved: true);
        (Tensor3 clean, Tensor3 noisy) = Scenes.Observe(shape, Psf.None, 0.06, (point, _) => 0.2 + Scenes.Blocks(point, 0));
        Picture.FromTensor(Tensor3.FromArray(noisy.Values, 40, 56, 3)).Save(At("noisy.png"));
        var files = new DataFrame(new StringDataFrameColumn("Path", [At("noisy.png")]));
        IDataView output = ml
            .Transforms.LoadImages("Image", null, "Path")
            .Append(ml.Transforms.ResizeImages("Image", 56, 40))
            .Append(ml.Transforms.ExtractPixels("Pixels", "Image", interleavePixelColors: interleaved))
            .Append(ml.Transforms.Denoise("Clean", "Pixels"))
            .Append(ml.Transforms.ConvertToImage(40, 56, "Result", "Clean", interleavedColors: interleaved))
            .Fit(files)
            .Transform(files);
        byte[] pixels = output.GetColumn<MLImage>("Result").Select(image => image.Pixels.ToArray()).Single();
        Tensor3 denoised = Oracle.Tube([.. pixels.Where((_, at) => at % 4 < 3).Select(value => value / 255.0)]);
        Expect.AtMost((denoised - clean).FrobeniusNorm(), 0.5 * (noisy - clean).FrobeniusNorm());
    }

    [Fact]
    public void What_does_not_fit_the_columns_is_refused_by_the_fit()
    {
        DataFrame frame = Frame(Image(0.1));
        frame.Columns.Add(new DoubleDataFrameColumn("One", [1.0]));
        (Func<DenoiseEstimator> Estimator, string Cause)[] cases =
        [
            (() => ml.Transforms.Denoise("Out", "In", lengths: [30, 30]), "1600 values"),
            (() => ml.Transforms.Denoise("Out", "In", lengths: [-40, -40]), "positive lengths"),
            (() => ml.Transforms.Denoise("Out", "In", axes: "yx"), "one letter for each length"),
            (() => ml.Transforms.Denoise("Out", "In", axes: "c"), "neighbour"),
            (() => ml.Transforms.Denoise("Out", "In", new DenoiseOptions { Hum = 50 }), "Rate"),
            (() => ml.Transforms.Denoise("Out", "In", new() { Hum = 50, Rate = 250 }, lengths: [40, 40]), "axes of space"),
            (() => ml.Transforms.Denoise("Out", "In", new() { Noise = new NoiseModel(1, 2) }), "2 levels"),
            (() => ml.Transforms.Denoise(["a", "b"], ["In", "In"], axes: "tc", lengths: [800, 2]), "interleaved"),
        ];
        Assert.All(cases, one => Expect.Refused<ArgumentException>(() => one.Estimator().Fit(frame), one.Cause));
        Expect.Refused<ArgumentOutOfRangeException>(() => ml.Transforms.Denoise(["a", "b"], ["In", "One"]).Fit(frame), "alike");
        Expect.Refused<ArgumentOutOfRangeException>(() => ml.Transforms.Denoise("a", "One", axes: "t").Fit(frame), "time step");
    }

    private static double[] Image(double noise, int channels = 1) =>
        Scenes.Observe(new GridShape([Side, Side], channels), Psf.None, noise, Scenes.Blocks).Observed.Values;

    private static DataFrame Frame(params double[][] rows) =>
        new(Tensor3.FromArray([.. rows.SelectMany(row => row)], rows.Length, 1, rows[0].Length).ToDataFrameColumn("In"));

    private static double[] Plain(double[] row, string axes, int[] lengths, DenoiseOptions? options = null) =>
        Denoising.Denoise(new NamedArray(row, axes, lengths), options).Data.ToArray();

    private static double[][] Rows(DenoiseTransformer model, IDataView data) =>
        [.. model.Transform(data).GetColumn<double[]>("Out")];

    private static DenoiseTransformer Reloaded(DenoiseTransformer model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return (DenoiseTransformer)TensorTransformer.Load(new MemoryStream(stream.ToArray()));
    }
}
