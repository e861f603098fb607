using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.Tests.ML;

/// <summary>Data so large or so small that its ridge, which is of the size of its square, does not fit in a double.</summary>
public sealed class ExtremeScaleTests
{
    private static readonly Tensor3 A = Oracle.WithCondition(40, 30, 3, 1e8, 1);
    private static readonly Tensor3 B = (A * Tensor3.Random(30, 2, 3, 2)) + (1e-3 * Tensor3.Random(40, 2, 3, 3));

    private readonly MLContext ml = new();

    public static TheoryData<double, string> Cases
    {
        get
        {
            TheoryData<double, string> cases = [];
            foreach (double unit in (double[])[1e160, 1e-160, 1e-200, 1e290])
            {
                cases.Add(unit, "default");
                cases.Add(unit, "auto");
                cases.Add(unit, "noise");
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_regression_fits_saves_and_updates_as_at_scale_1(double unit, string rule)
    {
        DataFrame Examples(double by) => new((by * A).ToDataFrameColumn("Features"), (by * B).ToDataFrameColumn("Label"));
        TensorRegressionTransformer Fit(double by) =>
            ml.Transforms.TensorRegression("Out", samples: 3, ridge: RidgeOf(rule, by)).Fit(Examples(by));

        TensorRegressionTransformer plain = Fit(1);
        var scaled = (TensorRegressionTransformer)Reloaded(Fit(unit));
        Assert.True(plain.Result.Ridge > 0 && scaled.Result.Ridge > 0);
        Assert.Contains(scaled.Result.Notes, note => note.Contains("cannot hold", StringComparison.Ordinal));
        Expect.Close(plain.Coefficients, scaled.Coefficients, 1e-4);
        Expect.Close(plain.Update(Examples(1)).Coefficients, scaled.Update(Examples(unit)).Coefficients, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_restoration_fits_and_saves_as_at_scale_1(double unit, string rule)
    {
        DataFrame Scan(double by) => new(Oracle.Tube((by * B).Values).ToDataFrameColumn("In"));
        RestoreTransformer Fit(double by) => ml.Transforms.Restore("Out", "In", by * A, ridge: RidgeOf(rule, by)).Fit(Scan(by));

        RestoreTransformer scaled = Fit(unit);
        Tensor3 restored = scaled.Transform(Scan(unit)).ToTensor("Out");
        Expect.Close(Fit(1).Transform(Scan(1)).ToTensor("Out"), restored, 1e-4);
        Expect.SameBits(restored, Reloaded(scaled).Transform(Scan(unit)).ToTensor("Out"));
    }

    [Theory]
    [InlineData(1e160)]
    [InlineData(1e-200)]
    public void A_filter_on_twin_channels_is_as_tame_as_at_scale_1(double unit)
    {
        DataFrame recording = Recordings.Fir(600, seed: 1, offset: 3);
        recording["b"] = recording["a"] + (recording["b"] * 1e-9);
        var scaled = new DataFrame(recording.Columns.Select(column => column * unit));
        MultichannelFilterEstimator estimator = ml.Transforms.MultichannelFilter(["Out"], ["a", "b"], ["x"], window: 16);
        Tensor3 filtered = estimator.Fit(scaled).Transform(scaled).ToTensor("Out");
        Expect.Close(estimator.Fit(recording).Transform(recording).ToTensor("Out"), 1 / unit * filtered, 1e-4);
    }

    private static Ridge? RidgeOf(string rule, double unit) =>
        rule switch
        {
            "auto" => Ridge.Auto,
            "noise" => Ridge.FromNoise(1e-3 * unit),
            _ => (Ridge?)null,
        };

    private static TensorTransformer Reloaded(TensorTransformer model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        stream.Position = 0;
        return TensorTransformer.Load(stream);
    }
}
