using FsCheck;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.Tests.ML;

public sealed class RegressionTests
{
    private static readonly string[] Leads = ["I", "II", "V1", "V2", "V3", "V4", "V5", "V6"];

    private readonly MLContext ml = new();

    [Fact]
    public void Every_solver_fits_the_least_squares_X()
    {
        Tensor3 a = Tensor3.Random(700, 3, 5, 1),
            b = (a * Tensor3.Random(3, 2, 5, 2)) + Tensor3.Random(700, 2, 5, 3),
            x = a.Solve(b).Solution;
        Assert.All(Methods.All(), solver =>
        {
            TensorRegressionTransformer model = ml
                .Transforms.TensorRegression("Out", samples: 5, solver: solver)
                .Fit(Examples(a, b));
            Expect.Close(x, model.Coefficients, 1e-5, what: solver.Name);
            Expect.Close(a * model.Coefficients, model.Transform(Examples(a, b)).ToTensor("Out"));
        });
    }

    [Seeded(MaxTest = 30)]
    public Property Shards_merge_in_any_order_into_the_single_pass(RandomSystem s) =>
        s.Holds(() =>
        {
            RandomSystem many = s with { Rows = 50 * s.Rows };
            TensorRegressionEstimator estimator = ml.Transforms.TensorRegression("Out", samples: s.Depth, ridge: Ridge.None);
            var random = new Random(s.Seed);
            RegressionStatistics merged = Enumerable
                .Range(0, many.Rows)
                .GroupBy(_ => random.Next(s.EtaTenths))
                .OrderBy(_ => random.Next())
                .Select(rows => Reloaded(estimator.Gather(Examples(many.A.SelectRows(rows), many.B.SelectRows(rows)))))
                .Aggregate((left, right) => left.Merge(right));
            Tensor3 both = many.A.Beside(many.B);
            Assert.Equal(many.Rows, merged.Examples);
            Expect.Close(both.MultiplyTransposed(both), merged.Gram(), 1e-10);
            Expect.Close(estimator.Fit(Examples(many.A, many.B)).Coefficients, estimator.Fit(merged).Coefficients, 1e-8);
        });

    [Fact]
    public void Recordings_on_different_offsets_merge_into_the_statistics_of_all_their_windows()
    {
        DataFrame[] recordings =
        [
            Recordings.Fir(2100, 1, offset: 1e3),
            Recordings.Fir(300, 2, offset: 1002),
            Recordings.Fir(64, 3, offset: 990),
        ];
        double[][] windows =
        [
            .. recordings.SelectMany(frame =>
                Enumerable
                    .Range(0, (((int)frame.Rows.Count - 16) / 4) + 1)
                    .Select(w =>
                        frame.Columns.SelectMany(column => Enumerable.Range(4 * w, 16).Select(t => (double)column[t])).ToArray()
                    )
            ),
        ];
        double[] means =
        [
            .. Enumerable
                .Range(0, 4)
                .Select(channel => windows.Average(window => window[(16 * channel)..(16 * (channel + 1))].Average())),
        ];
        Tensor3 all = Tensor3.Create(windows.Length, 4, 16, (i, j, k) => windows[i][(16 * j) + k] - means[j]);

        MultichannelFilterTransformer model = Filter(window: 16).Fit(recordings[2]).Update(recordings[0]).Update(recordings[1]);
        Expect.Close(all.MultiplyTransposed(all), model.Statistics.Gram(), 1e-10);
        Expect.Close(Oracle.Tube(means), Oracle.Tube([.. model.Statistics.Means]));
        Expect.Refused<ArgumentException>(
            () => model.Statistics.Merge(Filter(window: 32).Gather(recordings[0])),
            "16 samples",
            "32 samples"
        );
    }

    [Fact]
    public void Large_offsets_and_near_twins_keep_their_accuracy()
    {
        Tensor3 noise = Tensor3.Random(2000, 3, 4, 1),
            x = Tensor3.Random(3, 1, 4, 2);
        Tensor3 a = Tensor3.Create(2000, 3, 4, (i, j, k) =>
            1e3 + (j < 2 ? noise[i, j, k] : noise[i, 0, k] + (1e-5 * noise[i, 2, k]))
        );
        Expect.Close(x, ml.Transforms.TensorRegression("Out", samples: 4).Fit(Examples(a, a * x)).Coefficients, 1e-6);
        Expect.Close(
            Filter().Fit(Recordings.Fir(3000, 1, offset: 0)).Coefficients,
            Filter().Fit(Recordings.Fir(3000, 1, offset: 1e9)).Coefficients,
            1e-6
        );
    }

    [Theory]
    [InlineData(5, 1)]
    [InlineData(7, 1)]
    [InlineData(300, 1e-7)]
    public void Few_examples_or_twin_channels_give_no_wild_filter(int rows, double difference) =>
        Assert.All(Enumerable.Range(0, 10), seed =>
        {
            Tensor3 noise = Tensor3.Random(rows, 6, 8, seed),
                a = Tensor3.Create(rows, 6, 8, (i, j, k) =>
                    j < 5 ? noise[i, j, k] : noise[i, 0, k] + (difference * noise[i, 5, k])
                );
            Tensor3 x = Tensor3.Random(6, 1, 8, 100),
                b = (a * x) + (3 * Tensor3.Random(rows, 1, 8, 50 + seed));
            Assert.All<Ridge?>([null, Ridge.Auto], ridge =>
                Expect.AtMost(
                    ml.Transforms.TensorRegression("Out", samples: 8, ridge: ridge)
                        .Fit(Examples(a, b))
                        .Coefficients.FrobeniusNorm(),
                    1.5 * x.FrobeniusNorm()
                )
            );
        });

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(64)]
    public void The_identity_filter_gives_back_a_recording_of_any_length(int window)
    {
        MultichannelFilterTransformer model = ml
            .Transforms.MultichannelFilter(["p", "q"], ["a", "b"], ["b", "a"], window)
            .Fit(Recordings.Fir(900, 1));
        Assert.All([1, 2, 15, 63, 64, 65, 511, 512, 513, 2500], rows =>
            Expect.AtMost(model.Transform(Recordings.Fir(rows, 2)).Rms(["p", "q"], ["b", "a"]), 1e-8)
        );
    }

    [Fact]
    public void A_short_filter_is_recovered_under_large_offsets()
    {
        IDataView output = Filter().Fit(Recordings.Fir(4000, 1)).Transform(Recordings.Fir(1000, 2));
        Expect.AtMost(output.Rms(["y_out"], ["y"]), 0.1 * output.ToTensor("y").FrobeniusNorm() / Math.Sqrt(1000));
    }

    [Fact]
    public void Missing_values_are_counted_and_shift_no_row()
    {
        DataFrame frame = Recordings.Fir(1000, 1);
        (frame["a"][0], frame["b"][500], frame["b"][501], frame["a"][999]) = (null, null, double.NaN, null);
        MultichannelFilterTransformer model = ml
            .Transforms.MultichannelFilter(["p"], ["a", "b"], ["a"], window: 8, skipMissing: true)
            .Fit(frame);
        Assert.Equal((497 - 6, 6), (model.Statistics.Examples, model.Statistics.SkippedExamples));
        Assert.All(model.Transform(frame).ToTensor("p").Values.Index(), cell =>
            Assert.Equal(cell.Index is 0 or 500 or 501 or 999 ? double.NaN : (double)frame["a"][cell.Index], cell.Item, 1e-7)
        );
        Expect.Refused<ArgumentException>(() => Filter().Fit(Recordings.Fir(63, 1)), "Too few rows", "63", "64");
    }

    [Fact]
    public void A_saved_model_keeps_its_bounds_when_it_takes_more_data()
    {
        using var stream = new MemoryStream();
        Filter(window: 8, options: new SolveOptions { Bounds = Bounds.NonNegative }).Fit(Recordings.Fir(500, 1)).Save(stream);
        var loaded = (MultichannelFilterTransformer)TensorTransformer.Load(new MemoryStream(stream.ToArray()));
        Assert.Equal(0, loaded.Update(Recordings.Fir(500, 2)).Coefficients.Values.Min());
    }

    [Fact]
    public void A_known_noise_is_counted_over_all_the_examples()
    {
        Tensor3 a = Tensor3.Random(500, 3, 4, 1);
        Tensor3 b = (a * Tensor3.Random(3, 1, 4, 2)) + (0.1 * Tensor3.Random(500, 1, 4, 3));
        var options = new SolveOptions { Noise = 0.2 };
        Tensor3 x = ml.Transforms.TensorRegression("Out", samples: 4, options: options).Fit(Examples(a, b)).Coefficients;
        Expect.Close(0.2 * Math.Sqrt(2000), (b - (a * x)).FrobeniusNorm(), 1e-4);
    }

    [Fact]
    public void A_fit_that_stops_short_says_so_and_keeps_its_model()
    {
        var error = Assert.Throws<NotConvergedException>(() =>
            Filter(solver: new Trek(), options: new SolveOptions { MaxIterations = 2 }).Fit(Recordings.Fir(500, 1))
        );
        Assert.Equal(StopReason.IterationLimit, ((MultichannelFilterTransformer)error.Model).Result.StopReason);
    }

    [DataFact]
    public void Tgdbek_cleans_the_ECG()
    {
        string[] noisy = [.. Leads.Select(lead => lead + "_noisy")],
            cleaned = [.. Leads.Select(lead => lead + "_out")];
        MultichannelFilterTransformer model = ml
            .Transforms.MultichannelFilter(cleaned, noisy, Leads, solver: new Tgdbek())
            .Fit(Csv.Read(Places.Data("ecg/train.csv")));
        IDataView output = model.Transform(Csv.Read(Places.Data("ecg/test.csv")));
        Assert.Equal(0.1792, output.Rms(noisy, Leads), 1e-4);
        Expect.AtMost(output.Rms(cleaned, Leads), 0.035);
        Assert.Empty(model.Result.Notes);
    }

    private static DataFrame Examples(Tensor3 a, Tensor3 b) => new(a.ToDataFrameColumn("Features"), b.ToDataFrameColumn("Label"));

    private static RegressionStatistics Reloaded(RegressionStatistics statistics)
    {
        using var stream = new MemoryStream();
        statistics.Save(stream);
        return RegressionStatistics.Load(new MemoryStream(stream.ToArray()));
    }

    private MultichannelFilterEstimator Filter(int window = 64, Solver? solver = null, SolveOptions? options = null) =>
        ml.Transforms.MultichannelFilter(["x_out", "y_out"], ["a", "b"], ["x", "y"], window, solver, options: options);
}
