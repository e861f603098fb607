using FsCheck;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using static TensorKaczmarz.Tests.ML.InterceptTests;

namespace TensorKaczmarz.Tests.ML;

/// <summary>A plain regression says when it lacks an intercept, and only then.</summary>
public sealed class InterceptNoteTests
{
    private const string Option = "TensorRegressionOptions.Intercept";

    private static readonly Tensor3 A = Tensor3.Random(600, 3, 4, 1);
    private static readonly Tensor3 X = Tensor3.Random(3, 2, 4, 2);
    private static readonly Tensor3 B = (A * X) + (0.1 * Tensor3.Random(600, 2, 4, 3));
    private static readonly Tensor3 Offset = Tensor3.Random(1, 2, 4, 4);

    private readonly MLContext ml = new();

    [Theory]
    [InlineData(1)]
    [InlineData(1e200)]
    [InlineData(1e-200)]
    public void An_offset_on_the_labels_is_noted_and_logged_in_any_unit(double unit)
    {
        List<string> log = [];
        ml.Log += (_, entry) => log.Add(entry.Message);
        Assert.False(IsNoted(Fit(unit * A, unit * B)));
        Assert.DoesNotContain(log, NamesOption);
        Assert.True(IsNoted(Fit(unit * A, unit * Shifted(B, Offset))));
        Assert.Single(log, NamesOption);
    }

    [Fact]
    public void Every_solver_notes_it_unless_it_has_an_intercept() =>
        Assert.All(Methods.All(), solver =>
        {
            var options = new TensorRegressionOptions { Samples = 4, Solver = solver };
            DataFrame data = Examples(A, Shifted(B, Offset));
            Assert.True(IsNoted(ml.Transforms.TensorRegression(options).Fit(data)));
            Assert.False(IsNoted(ml.Transforms.TensorRegression(options with { Intercept = true }).Fit(data)));
        });

    // The residual then has a mean of nearly zero, since X is bent to imitate the intercept.
    [Theory]
    [InlineData(10)]
    [InlineData(1e5)]
    public void An_offset_on_the_inputs_is_noted_unless_the_labels_follow_it(double size)
    {
        Tensor3 offset = size * Tensor3.Random(1, 3, 4, 5);
        Assert.True(IsNoted(Fit(Shifted(A, offset), B)));
        Assert.False(IsNoted(Fit(Shifted(A, offset), Shifted(B, offset * X))));
    }

    [Fact]
    public void A_small_output_is_judged_on_its_own()
    {
        Tensor3 b = Tensor3.Create(600, 2, 4, (i, j, k) => j == 0 ? 1e6 * B[i, j, k] : B[i, j, k] + 1);
        Assert.True(IsNoted(Fit(A, b)));
    }

    [Fact]
    public void Fewer_examples_than_inputs_are_judged_too()
    {
        Tensor3 a = Tensor3.Random(30, 200, 1, 1);
        Tensor3 b = a * Tensor3.Random(200, 1, 1, 2);
        Assert.False(IsNoted(Fit(a, b)));
        Assert.True(IsNoted(Fit(a, Shifted(b, 1000 * Tensor3.Identity(1, 1)))));
    }

    [Fact]
    public void A_slight_offset_a_constant_channel_and_blank_data_are_not_noted()
    {
        Tensor3 units = Tensor3.Create(600, 1, 4, (_, _, k) => k == 0 ? 1 : 0);
        Assert.False(IsNoted(Fit(A, Shifted(B, 0.02 * Offset))));
        Assert.False(IsNoted(Fit(A.Beside(units), Shifted(B, Offset))));
        Assert.False(IsNoted(Fit(A.Beside(units), Shifted(A * X, Offset))));
        Assert.False(IsNoted(Fit(0 * A, 0 * B)));
    }

    [Seeded(MaxTest = 200)]
    public Property Neither_noise_nor_an_exact_fit_is_noted(RandomSystem s) =>
        s.Holds(() => Assert.All([s.B, s.A * s.X, (s.A * s.X) + (0.1 * s.B)], b => Assert.False(IsNoted(Fit(s.A, b)))));

    [Fact]
    public void Merged_shards_are_judged_together()
    {
        TensorRegressionEstimator estimator = ml.Transforms.TensorRegression("Score", samples: 4);
        TensorRegressionTransformer above = estimator.Fit(Examples(A, Shifted(B, Offset)));
        Assert.True(IsNoted(estimator.Fit(above.Statistics.Merge(above.Statistics))));
        Assert.False(IsNoted(above.Update(Examples(A, Shifted(B, -1 * Offset)))));
    }

    [Fact]
    public void A_loaded_model_keeps_its_verdict_through_an_update()
    {
        Assert.True(IsNoted(Reloaded(Fit(A, Shifted(B, Offset))).Update(Examples(A, Shifted(B, Offset)))));
        Assert.False(IsNoted(Reloaded(Fit(A, B)).Update(Examples(A, B))));
    }

    [DataFact]
    public void An_ECG_lead_on_an_offset_is_noted_and_mended()
    {
        IDataView train = Ecg("train", offset: 1);
        IDataView test = Ecg("test", offset: 1);
        TensorRegressionTransformer plain = ml.Transforms.TensorRegression("Score").Fit(train);
        var options = new TensorRegressionOptions { Intercept = true };
        TensorRegressionTransformer mended = ml.Transforms.TensorRegression(options).Fit(train);
        Assert.True(IsNoted(plain));
        Assert.False(IsNoted(ml.Transforms.TensorRegression("Score").Fit(Ecg("train", offset: 0))));
        Assert.Equal(-203, ml.Regression.Evaluate(plain.Transform(test)).RSquared, 0.5);
        Assert.Equal(0.77, ml.Regression.Evaluate(mended.Transform(test)).RSquared, 0.005);
    }

    private static bool NamesOption(string text) => text.Contains(Option, StringComparison.Ordinal);

    private static bool IsNoted(TensorRegressionTransformer model) => model.Notes.Any(NamesOption);

    private static TensorRegressionTransformer Reloaded(TensorRegressionTransformer model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return (TensorRegressionTransformer)TensorTransformer.Load(new MemoryStream(stream.ToArray()));
    }

    private TensorRegressionTransformer Fit(Tensor3 a, Tensor3 b) =>
        ml.Transforms.TensorRegression("Score", samples: a.Depth).Fit(Examples(a, b));

    // The eight noisy leads, and the Frank lead VX, as floats.
    private IDataView Ecg(string part, double offset)
    {
        DataFrame frame = Csv.Read(Places.Data($"ecg/{part}.csv"));
        IEnumerable<string> names = frame.Columns.Select(lead => lead.Name);
        string[] noisy = [.. names.Where(name => name.EndsWith("_noisy", StringComparison.Ordinal))];
        frame["VX"] += offset;
        return ml
            .Transforms.Concatenate("Features", noisy)
            .Append(ml.Transforms.Conversion.ConvertType([new("Features"), new("Label", "VX")]))
            .Fit(frame)
            .Transform(frame);
    }
}
