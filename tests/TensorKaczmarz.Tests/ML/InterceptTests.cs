using FsCheck;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.Tests.ML;

public sealed class InterceptTests
{
    private static readonly Tensor3 A = Shifted(Tensor3.Random(700, 3, 5, 1), Tensor3.Random(1, 3, 5, 2));
    private static readonly Tensor3 X = Tensor3.Random(3, 2, 5, 3);
    private static readonly Tensor3 C = 10 * Tensor3.Random(1, 2, 5, 4);
    private static readonly Tensor3 B = Shifted(A * X, C) + Tensor3.Random(700, 2, 5, 5);
    private static readonly TensorRegressionOptions Options = new() { Samples = 5, Intercept = true };

    private readonly MLContext ml = new();

    [Fact]
    public void Every_solver_fits_what_a_channel_of_unit_tubes_would()
    {
        Tensor3 units = Tensor3.Create(A.Rows, 1, 5, (_, _, k) => k == 0 ? 1 : 0);
        Tensor3 both = A.Beside(units).Solve(B).Solution;
        Assert.All(Methods.All(), solver =>
        {
            TensorRegressionTransformer model = Fit(Options with { Solver = solver }, A, B);
            Expect.Close(both[..3, .., ..], model.Coefficients, 1e-5, what: solver.Name);
            Expect.Close(both[3.., .., ..], model.Intercept, 1e-5, what: solver.Name);
            Expect.Close(Shifted(A * model.Coefficients, model.Intercept), Predict(model, A));
        });
    }

    [Fact]
    public void Neither_the_ridge_nor_the_bounds_hold_the_intercept_back()
    {
        TensorRegressionTransformer damped = Fit(Options with { Ridge = 1e15 }, A, B);
        Expect.Close(MeanOf(B), damped.Intercept, 1e-9);

        var narrow = new SolveOptions { Bounds = new Bounds(0, 0.1) };
        TensorRegressionTransformer bounded = Fit(Options with { SolveOptions = narrow }, A, B);
        Assert.All(bounded.Coefficients.Values, value => Assert.InRange(value, 0, 0.1));
        Expect.Close(MeanOf(B), MeanOf(Predict(bounded, A)));
    }

    [Theory]
    [InlineData(700, false)]
    [InlineData(700, true)]
    [InlineData(3, false)]
    [InlineData(3, true)]
    public void Large_offsets_change_only_the_intercept(int rows, bool kaczmarz)
    {
        TensorRegressionOptions options = Options with { Ridge = Ridge.None, Solver = kaczmarz ? new Tgdbek() : null };
        Tensor3 a = A[..rows, .., ..];
        Tensor3 b = B[..rows, .., ..];
        Tensor3 inputOffset = 1e9 * Tensor3.Random(1, 3, 5, 6);
        TensorRegressionTransformer near = Fit(options, a, b);
        TensorRegressionTransformer far = Fit(options, Shifted(a, inputOffset), Shifted(b, 1e8 * C));
        Expect.Close(near.Coefficients, far.Coefficients, 1e-5);
        Expect.Close(Predict(near, A), Shifted(Predict(far, Shifted(A, inputOffset)), -1e8 * C), 1e-5);
    }

    [Fact]
    public void One_example_is_all_intercept() =>
        Assert.All([Solver.Default, new Cgls(), new Tgdbek()], solver =>
        {
            TensorRegressionTransformer model = Fit(Options with { Solver = solver }, A[..1, .., ..], B[..1, .., ..]);
            Assert.Equal(0, model.Coefficients.FrobeniusNorm());
            Expect.Close(B[..1, .., ..], model.Intercept);
        });

    [Seeded(MaxTest = 30)]
    public Property Saved_shards_on_different_offsets_merge_into_the_single_pass(RandomSystem s) =>
        s.Holds(() =>
        {
            int rows = 50 * s.Rows;
            int cut = 1 + (s.Seed % (rows - 1));
            Tensor3 step = Tensor3.Create(rows, s.Columns, s.Depth, (i, j, k) => i < cut ? j - k : 3);
            Tensor3 a = Tensor3.Random(rows, s.Columns, s.Depth, s.Seed) + step;
            Tensor3 b = Shifted(Tensor3.Random(rows, s.RightHandSides, s.Depth, s.Seed + 1), s.B[..1, .., ..]);
            TensorRegressionEstimator estimator = ml.Transforms.TensorRegression(Options with { Samples = s.Depth, Ridge = 1 });
            DataFrame first = Examples(a[..cut, .., ..], b[..cut, .., ..]);
            DataFrame second = Examples(a[cut.., .., ..], b[cut.., .., ..]);

            TensorRegressionTransformer whole = estimator.Fit(Examples(a, b));
            TensorRegressionTransformer merged = estimator.Fit(Reloaded(estimator.Gather(second)).Merge(estimator.Gather(first)));
            Assert.All([merged, estimator.Fit(first).Update(second)], model =>
            {
                Expect.Close(whole.Coefficients, model.Coefficients, 1e-9);
                Expect.Close(whole.Intercept, model.Intercept, 1e-9);
            });
        });

    // At one sample a channel, a filter's statistics have as many means as a regression's.
    [Fact]
    public void Statistics_with_an_intercept_do_not_mix_with_others()
    {
        DataFrame data = Examples(A, B);
        TensorRegressionEstimator centred = ml.Transforms.TensorRegression(Options with { Samples = 1 });
        TensorRegressionEstimator plain = ml.Transforms.TensorRegression("Score", samples: 1);
        MultichannelFilterEstimator filter = ml.Transforms.MultichannelFilter(["Score"], ["Features"], ["Label"], window: 1);
        RegressionStatistics statistics = Reloaded(centred.Gather(data));
        Expect.Refused<ArgumentException>(() => statistics.Merge(plain.Gather(data)), "with an intercept cannot merge");
        Expect.Refused<ArgumentException>(() => statistics.Merge(filter.Gather(data)), "with an intercept cannot merge");
        Expect.Refused<ArgumentException>(() => plain.Fit(statistics), "with an intercept", "other settings");
        Expect.Refused<ArgumentException>(() => centred.Fit(plain.Gather(data)), "other settings");
    }

    [Fact]
    public void Missing_rows_are_left_out_of_the_intercept()
    {
        Tensor3 gappy = A.Clone();
        gappy[0, 1, 2] = double.NaN;
        TensorRegressionTransformer model = Fit(Options with { SkipMissing = true }, gappy, B);
        Expect.SameBits(Fit(Options, A[1.., .., ..], B[1.., .., ..]).Intercept, model.Intercept);
        Assert.Equal(10, Predict(model, gappy).Values.Count(double.IsNaN));
    }

    [Fact]
    public void Without_the_option_both_overloads_give_the_same_bits()
    {
        TensorRegressionTransformer model = Fit(Options with { Intercept = false }, A, B);
        TensorRegressionEstimator released = ml.Transforms.TensorRegression("Score", samples: 5);
        Expect.SameBits(released.Fit(Examples(A, B)).Coefficients, model.Coefficients);
        Expect.SameBits(new Tensor3(1, 2, 5), model.Intercept);
    }

    [Fact]
    public void Calls_with_untyped_arguments_still_reach_the_overload_that_takes_names()
    {
        TensorRegressionEstimator[] estimators =
        [
            ml.Transforms.TensorRegression("Score"),
            ml.Transforms.TensorRegression("Score", options: null),
            ml.Transforms.TensorRegression("Score", options: new() { MaxIterations = 5 }),
            ml.Transforms.TensorRegression("Score", "Features", "Label", null),
            ml.Transforms.TensorRegression("Score", "Features", "Label", default, null),
        ];
        Assert.All(estimators, estimator => Assert.Empty(estimator.Gather(Examples(A, B)).Means));
    }

    [Fact]
    public void Bad_options_are_refused()
    {
        Assert.Throws<ArgumentNullException>("options", () => ml.Transforms.TensorRegression(options: null!));
        Expect.Refused<ArgumentException>(() => ml.Transforms.TensorRegression(Options with { Samples = 0 }), "samples");
        Expect.Refused<ArgumentException>(() => ml.Transforms.TensorRegression(Options with { LabelColumnName = "" }), "name");
    }

    internal static Tensor3 Shifted(Tensor3 rows, Tensor3 offset) =>
        Tensor3.Create(rows.Rows, rows.Columns, rows.Depth, (i, j, k) => rows[i, j, k] + offset[0, j, k]);

    internal static DataFrame Examples(Tensor3 a, Tensor3 b) =>
        new(a.ToDataFrameColumn("Features"), b.ToDataFrameColumn("Label"));

    private static Tensor3 MeanOf(Tensor3 rows) =>
        Tensor3.Create(1, rows.Columns, rows.Depth, (_, j, k) => Enumerable.Range(0, rows.Rows).Average(i => rows[i, j, k]));

    private static Tensor3 Predict(TensorRegressionTransformer model, Tensor3 a) =>
        model.Transform(new DataFrame(a.ToDataFrameColumn("Features"))).ToTensor("Score");

    private static RegressionStatistics Reloaded(RegressionStatistics statistics)
    {
        using var stream = new MemoryStream();
        statistics.Save(stream);
        return RegressionStatistics.Load(new MemoryStream(stream.ToArray()));
    }

    private TensorRegressionTransformer Fit(TensorRegressionOptions options, Tensor3 a, Tensor3 b) =>
        ml.Transforms.TensorRegression(options).Fit(Examples(a, b));
}
