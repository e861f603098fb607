using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.ML;

/// <summary>What the first rows decide, and what a model says of all that it skips, guesses and clamps.</summary>
public sealed class NotesTests
{
    private const int Side = 24;

    private static readonly Psf Blur = Psf.Gaussian(1);
    private static readonly GridShape Shape = new([Side, Side]);
    private static readonly double[] Scene = Scenes.Observe(Shape, Blur, 0.01, Scenes.Blocks).Observed.Values;
    private static readonly double[] Bright = [.. Scene.Select(value => 4000 * value)];
    private static readonly double[] Bytes = [.. Scene.Select(value => Math.Clamp(Math.Round(600 * value), 0, 255))];

    private readonly MLContext ml = new();

    [Theory]
    [InlineData(0, 16)]
    [InlineData(255, 40)]
    [InlineData(0.5, 3)]
    public void Blank_rows_decide_nothing(double level, int count) =>
        Assert.All([Bright, Bytes], image =>
        {
            IDataView data = Images([.. Enumerable.Repeat(Plain(level), count), image]);
            RestoreTransformer model = Fit(data);
            RestoreTransformer without = Fit(Images(image));
            Assert.Equal((without.Noise, without.Strength), (model.Noise, model.Strength));
            Assert.Equal(Last(without, Images(image)), Last(model, data));
            Says(model, $"passed over {count} of its first {count + 1} rows");
        });

    [Fact]
    public void A_frame_of_one_colour_is_blank_too()
    {
        double[] colour = [.. Plain(10), .. Plain(200)];
        Tensor3 rows = Tensor3.FromArray([.. colour, .. Bright, .. Scene], 2, 1, colour.Length);
        var frame = new DataFrame(rows.ToDataFrameColumn("In"));
        Says(ml.Transforms.Restore("Out", "In", Blur, new GridShape([Side, Side], channels: 2)).Fit(frame), "passed over 1 of");
    }

    [Fact]
    public void A_model_that_saw_only_blank_rows_measures_each_later_one()
    {
        RestoreTransformer model = Fit(Images(Plain(0), Plain(0)));
        Says(model, "Every row");
        Assert.Equal(Deblurring.Restore(Bright, Shape, Blur).Values, Last(model, Images(Bright)));
    }

    [Fact]
    public void Dark_first_rows_do_not_round_or_clamp_brighter_ones_even_after_saving()
    {
        RestoreTransformer fitted = Fit(Images(Bytes));
        Assert.All([fitted, Reloaded(fitted)], model =>
        {
            Assert.All(Last(model, Images(Bytes)), value => Assert.Equal((byte)value, value));
            Assert.True(Last(model, Images(Bright)).Max() > 2000);
            Assert.DoesNotContain(Last(model, Images(Scene)), double.IsInteger);
            Says(model, "taken for 8-bit pixels", "Values clamped to 0…255", "neither rounded nor clamped, so far: 2.");
        });
    }

    [Fact]
    public void Each_clamped_value_is_counted()
    {
        int outside = Last(Fit(Images(Bright)), Images(Bright)).Count(value => value is < 100 or > 2000);
        RestoreTransformer model = ml.Transforms.Restore("Out", "In", Blur, clamp: new Bounds(100, 2000)).Fit(Images(Bright));
        Assert.DoesNotContain(model.Notes, note => note.Contains("clamped", StringComparison.Ordinal));
        Last(model, Images(Bright));
        Says(model, $"Values clamped to 100…2000 so far: {outside}.", "24×24 was taken as yx (rows, columns)");
    }

    [Fact]
    public void Blank_rows_do_not_choose_the_ridge_of_a_tensor()
    {
        Tensor3 a = Oracle.WithCondition(20, 20, 2, 1e8, 1);
        double[] scan = ((a * Tensor3.Random(20, 1, 2, 2)) + (1e-3 * Tensor3.Random(20, 1, 2, 3))).Values;
        DataFrame Scans(int blank) =>
            new(Tensor3.FromArray([.. new double[40 * blank], .. scan], blank + 1, 1, 40).ToDataFrameColumn("In"));
        Assert.All<Ridge?>([null, Ridge.Auto, Ridge.FromNoise(1e-3)], ridge =>
        {
            RestoreEstimator estimator = ml.Transforms.Restore("Out", "In", a, ridge: ridge);
            Assert.Equal(estimator.Fit(Scans(0)).Strength, estimator.Fit(Scans(20)).Strength);
        });

        RestoreEstimator byNoise = ml.Transforms.Restore("Out", "In", a, ridge: Ridge.FromNoise(1e-3));
        Expect.Refused<ArgumentException>(() => byNoise.Fit(Scans(20).Head(20)), "blank");
    }

    [Fact]
    public void A_regression_says_what_it_skipped_and_guessed_even_after_saving()
    {
        Tensor3 a = Tensor3.Random(20, 3, 4, 1);
        a[7, 0, 0] = double.NaN;
        var examples = new DataFrame(a.ToDataFrameColumn("Features"), Tensor3.Random(20, 1, 4, 2).ToDataFrameColumn("Label"));
        TensorTransformer model = ml.Transforms.TensorRegression("Out", skipMissing: true).Fit(examples);
        Says(model, "Left out 1 of 20 examples", "taken as 12×1 (channels, samples)", "ridge of");
        Assert.Equal(model.Notes, Reloaded(model).Notes);
    }

    [Fact]
    public void A_fit_that_loses_nothing_has_no_notes() =>
        Assert.Empty(ml.Transforms.MultichannelFilter(["Out"], ["a", "b"], ["x"]).Fit(Recordings.Fir(3000, seed: 1)).Notes);

    private static double[] Plain(double level) => [.. Enumerable.Repeat(level, Side * Side)];

    private static double[] Last(ITransformer model, IDataView data) => model.Transform(data).GetColumn<double[]>("Out").Last();

    private static void Says(TensorTransformer model, params string[] phrases) =>
        Assert.All(phrases, phrase => Assert.Contains(model.Notes, note => note.Contains(phrase, StringComparison.Ordinal)));

    private static TensorTransformer Reloaded(TensorTransformer model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return TensorTransformer.Load(new MemoryStream(stream.ToArray()));
    }

    private IDataView Images(params double[][] images) =>
        ml.Data.LoadFromEnumerable(images.Select(image => new Image { In = image }));

    private RestoreTransformer Fit(IDataView data) => ml.Transforms.Restore("Out", "In", Blur).Fit(data);

    private sealed class Image
    {
        [VectorType(Side, Side)]
        public double[] In { get; set; } = [];
    }
}
