using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.ML;

public sealed class LaggedFilterTests
{
    private const double Noise = 0.05;

    public static TheoryData<string> Solvers => ["tgdbek", "cgls", "trebk"];

    private static FirRecording Clean => new(400, seed: 2);

    [Fact]
    public void A_noiseless_filter_on_large_offsets_is_found_with_its_lengths()
    {
        var train = new FirRecording(1000, seed: 1, past: 12, future: 2);
        Array.ForEach([.. train.X, .. train.Y], channel => FirRecording.Shift(channel, 1e5));
        LaggedFilterTransformer model = train.Fit();
        Expect.Close(train.Taps, model.Coefficients, 1e-10);
        Expect.AtMost(train.ErrorOf(model), 1e-9);
        Assert.Empty(model.Notes);
    }

    [Theory]
    [InlineData(90, 96, 0)]
    [InlineData(-20, 0, 32)]
    [InlineData(-40, 0, 64)]
    [InlineData(-100, 0, 128)]
    public void A_long_pure_delay_or_lead_is_found(int delay, int past, int future)
    {
        var train = new FirRecording(2000, seed: 1, outputs: 4);
        for (int k = 0; k < 4; k++)
        {
            train.Y[k] = [.. Enumerable.Range(0, 2000).Select(t => train.X[k % 2][(t + 2000 - delay + (k / 2)) % 2000])];
        }

        Assert.All(train.Fit().Targets, fit => Assert.Equal((past, future, true), (fit.Past, fit.Future, fit.Error < 1e-6)));
    }

    [Fact]
    public void The_held_back_figures_are_those_of_new_data_and_a_poor_fit_is_warned_of()
    {
        var train = new FirRecording(3000, seed: 1, noise: 0.5);
        train.Y[1] = Tensor3.Random(3000, 1, 1, seed: 5).Values;
        LaggedFilterTransformer model = train.Fit();
        Assert.Equal(0.5, model.Targets[0].Error, 0.03);
        Assert.Equal(1 - (0.25 / train.Y[0].Average(y => y * y)), model.Targets[0].RSquared, 0.005);
        Assert.Equal(0, model.Targets[1].RSquared, 0.02);
        Assert.StartsWith("The fit of y1 is poor", Assert.Single(model.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Many_unknowns_are_fitted_without_keeping_a_matrix_for_each_fold()
    {
        var train = new FirRecording(4000, seed: 1, inputs: 18, outputs: 1, past: 100, future: 25);
        LaggedFilterTransformer model = train.Fit(new() { Past = 100, Future = 25, Ridge = 0 });
        Expect.Close(train.Taps, model.Coefficients, 1e-9);
        Expect.AtMost(model.Targets[0].Error, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void Any_solver_gives_the_same_filter_in_any_unit(string name)
    {
        var train = new FirRecording(600, seed: 1, noise: Noise);
        FirRecording.Shift(train.X[0], 0, 1e-13);
        Solver solver = name switch
        {
            "tgdbek" => new Tgdbek(),
            "cgls" => new Cgls(),
            _ => new Trebk(),
        };
        LaggedFilterTransformer model = train.Fit(new() { Solver = solver });
        Assert.Equal((name, true), (model.Result.Method, model.Result.Iterations > 0));
        Expect.Close(train.Fit().Transform(train.Frame).ToTensor("out1"), model.Transform(train.Frame).ToTensor("out1"), 1e-5);
    }

    [Fact]
    public void A_solve_that_stops_short_throws_with_its_model()
    {
        var options = new LaggedFilterOptions { Solver = new Trek(), SolveOptions = new() { MaxIterations = 2 } };
        var error = Assert.Throws<NotConvergedException>(() => Clean.Fit(options));
        Assert.False(Assert.IsType<LaggedFilterTransformer>(error.Model).Result.Converged);
    }

    [Fact]
    public void Bounds_hold_and_the_held_back_error_counts_them()
    {
        var train = new FirRecording(2000, seed: 1);
        LaggedFilterTransformer model = train.Fit(new() { SolveOptions = new() { Bounds = new(0, 1) } });
        Assert.Equal((0, 1), (model.Coefficients.Values.Min(), model.Coefficients.Values.Max()));
        Expect.Close(train.ErrorOf(model), model.Targets[0].Error, 0.05);
    }

    [Fact]
    public void A_known_noise_takes_the_largest_ridge_that_leaves_no_more()
    {
        LaggedFilterTransformer model = Clean.Fit(new() { Ridge = Ridge.FromNoise(0.5) });
        Assert.InRange(Clean.ErrorOf(model), 0.15, 0.5);
    }

    [Fact]
    public void Twin_and_constant_inputs_are_harmless_even_without_a_ridge()
    {
        var train = new FirRecording(500, seed: 1, inputs: 4, noise: Noise);
        var truth = new FirRecording(500, seed: 1, noise: Noise);
        truth.Y.CopyTo(train.Y, 0);
        train.X[2] = train.X[0];
        Array.Fill(train.X[3], 0.1);
        LaggedFilterTransformer model = train.Fit(new() { Ridge = 0 });
        Expect.AtMost(train.ErrorOf(model), 1.1 * Noise);
        Assert.Contains(model.Notes, note => note.EndsWith("no weight: x3.", StringComparison.Ordinal));
        Assert.Contains(model.Notes, note => note.Contains("a tiny one was added", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(0, 9999)]
    [InlineData(2, 9999)]
    [InlineData(0, -1e30)]
    public void Wild_values_are_named_and_a_robust_fit_is_the_clean_one(int column, double value)
    {
        var train = new FirRecording(2000, seed: 1, noise: Noise);
        double[] spoiled = column < 2 ? train.X[column] : train.Y[0];
        spoiled[700] = value;
        spoiled[1500] = value;
        Assert.Contains("rows 701, 1501,", train.Fit().Warnings[0], StringComparison.Ordinal);

        LaggedFilterTransformer robust = train.Fit(new() { Robust = true });
        Assert.Empty(robust.Warnings);
        Assert.Contains("rows 701, 1501,", robust.Notes[0], StringComparison.Ordinal);
        Expect.AtMost(Clean.ErrorOf(robust), 0.2 * Noise);
    }

    [Fact]
    public void A_robust_fit_leaves_out_many_wrong_targets_of_ordinary_size()
    {
        var train = new FirRecording(20_000, seed: 1, noise: Noise);
        var random = new Random(3);
        train.Y[0] = [.. train.Y[0].Select(y => random.NextDouble() < 0.2 ? y + 3 + random.NextDouble() : y)];
        Expect.AtMost(0.5, Clean.ErrorOf(train.Fit()));
        Expect.AtMost(Clean.ErrorOf(train.Fit(new() { Robust = true })), 0.1 * Noise);
    }

    [Fact]
    public void A_robust_fit_keeps_rare_pulses_that_the_target_answers()
    {
        var train = new FirRecording(3000, seed: 1, outputs: 1, noise: Noise);
        train.X[1] = [.. train.X[1].Select((_, t) => (t % 200 == 50 ? 1 : 0) + (1e-4 * Math.Sin(t * t)))];
        train.Y[0] = [.. train.X[0].Select((x, t) => x + (Noise * Math.Cos(t * t)) + (t % 200 == 52 ? 30 : 0))];
        LaggedFilterTransformer model = train.Fit(new() { Robust = true });
        Expect.AtMost(train.ErrorOf(model), Noise);
        Assert.Empty(model.Notes);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    public void A_robust_fit_keeps_sparse_spikes_that_stand_in_noise_and_drops_an_overload(double floor)
    {
        var train = new FirRecording(5000, seed: 1, outputs: 1, noise: 1);
        double[] spikes = [.. train.X[1].Select((jitter, t) => (t % 250 == 90 ? 8 : 0) + (floor * jitter))];
        train.X[0] = [.. train.X[0].Zip(spikes, (noise, spike) => (0.3 * noise) + spike)];
        train.Y[0] = spikes;
        LaggedFilterTransformer plain = train.Fit();

        double kept = train.X[1][2000];
        train.X[1][2000] = 9999;
        LaggedFilterTransformer robust = train.Fit(new() { Robust = true });
        train.X[1][2000] = kept;
        Expect.AtMost(train.ErrorOf(robust), 1.05 * train.ErrorOf(plain));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Many_glitches_or_dead_rows_are_not_taken_for_events(bool areDeadRows)
    {
        var train = new FirRecording(4000, seed: 1, noise: Noise);
        for (int t = 50; t < 4000; t += 130)
        {
            double[][] spoiled = areDeadRows ? [.. train.X, .. train.Y] : [train.X[0]];
            Array.ForEach(spoiled, column => column[t] = areDeadRows ? -999 : 200 + t);
        }

        Expect.AtMost(Clean.ErrorOf(train.Fit(new() { Robust = true })), 0.2 * Noise);
    }

    [Fact]
    public void A_code_in_a_trigger_is_wild()
    {
        var train = new FirRecording(5000, seed: 1, outputs: 1);
        train.X[0] = [.. train.X[0].Select(x => x > 2.3 ? 1.0 : 0)];
        train.Y[0] = [.. train.X[1].Select((x, t) => x + (Noise * Math.Sin(t * t)) + (60 * train.X[0][Math.Max(0, t - 2)]))];
        DataFrame clean = train.Frame;
        Array.ForEach([500, 2000, 3000], t => train.X[0][t] = -999);
        Assert.Contains(train.Fit().Warnings, warning => warning.Contains("far outside", StringComparison.Ordinal));

        LaggedFilterTransformer robust = train.Fit(new() { Robust = true });
        Assert.Contains("rows 501, 2001, 3001,", robust.Notes[0], StringComparison.Ordinal);
        Expect.AtMost(robust.Transform(clean.Tail(4900)).Rms(["out0"], ["y0"]), 2 * Noise);
    }

    [Fact]
    public void Scattered_gaps_cost_no_row_and_a_long_one_is_left_out()
    {
        var train = new FirRecording(6000, seed: 1, noise: Noise);
        for (int t = 7; t < 4000; t += 97)
        {
            train.X[t % 2][t] = double.NaN;
        }

        Array.Fill(train.X[0], double.NaN, 5000, 108);
        LaggedFilterTransformer model = train.Fit(new() { Past = 3, Future = 1 });
        Assert.Equal(4 + 100 + 4, model.RowsSkipped);
        Assert.Contains("Left out 104 of 6000 rows", Assert.Single(model.Warnings), StringComparison.Ordinal);
        Expect.AtMost(Clean.ErrorOf(model), 0.5 * Noise);
    }

    [Fact]
    public void The_ends_and_the_rows_beside_a_gap_are_predicted_from_guessed_inputs()
    {
        static double Tones(int t) => Math.Sin(0.3 * t) + Math.Cos(0.71 * t);
        var train = new FirRecording(1000, seed: 1, inputs: 1, outputs: 1, noise: 1e-4);
        train.X[0] = [.. train.X[0].Select((noise, t) => Tones(t) + (1e-4 * noise))];
        train.Y[0] = [.. Enumerable.Range(0, 1000).Select(t => Tones(t - 5) + Tones(t + 5))];
        LaggedFilterTransformer model = train.Fit(new() { Past = 8, Future = 8 });

        train.X[0][500] = double.NaN;
        double[] errors = [.. model.Transform(train.Frame).GetColumn<double>("out0").Zip(train.Y[0], (a, b) => Math.Abs(a - b))];
        Assert.Equal(500, Array.IndexOf(errors, double.NaN));
        Expect.AtMost(errors.Where((_, t) => t != 500).Max(), 0.005);
    }

    [Fact]
    public void With_no_future_rows_no_output_depends_on_a_later_row()
    {
        LaggedFilterTransformer model = Clean.Fit(new() { Future = 0 });
        Tensor3 whole = model.Transform(Clean.Frame).ToTensor("out0");
        Assert.All([1, 2, 50], rows =>
            Expect.SameBits(whole[..rows, .., ..], model.Transform(Clean.Frame.Head(rows)).ToTensor("out0"))
        );
    }

    [Fact]
    public void Integers_and_vectors_are_channels()
    {
        int[] counts = [.. Clean.X[0].Select(x => (int)(1000 * x))];
        var frame = new DataFrame(
            new Int32DataFrameColumn("Count", counts),
            Tensor3.Create(400, 2, 1, (t, k, _) => (k + 1) * counts[Math.Max(0, t - 1)]).ToDataFrameColumn("Label")
        );
        frame["Count"][390] = null;
        LaggedFilterEstimator estimator = new MLContext().Transforms.LaggedFilter(["Out"], ["Count"], ["Label"]);
        LaggedFilterTransformer model = estimator.Fit(frame.Head(380));
        Assert.Equal(["Label[0]", "Label[1]"], model.Targets.Select(target => target.Name));

        double[][] rows = [.. model.Transform(frame).GetColumn<double[]>("Out")];
        Assert.Equal(2 * counts[99], rows[100][1], 1e-6);
        Assert.Equal(390, Array.FindIndex(rows, row => double.IsNaN(row[0])));
    }

    [Fact]
    public void What_cannot_be_fitted_is_refused_by_cause()
    {
        Expect.Refused<ArgumentOutOfRangeException>(() => _ = new LaggedFilterOptions { Past = -1 }, "Past");
        Expect.Refused<ArgumentException>(() => Clean.Fit(new() { SolveOptions = new() { Start = Clean.Taps } }), "Start");
        Expect.Refused<ArgumentException>(() => Clean.Fit(new() { Past = 395 }), "Too few rows", "in 400");
        Expect.Refused<ArgumentOutOfRangeException>(() => Clean.Fit(new() { GroupColumnName = "subject" }), "'subject'", "group");

        FirRecording dead = Clean;
        Array.Fill(dead.X[1], double.NaN);
        Expect.Refused<ArgumentException>(() => dead.Fit(), "'x1' has no values");

        FirRecording huge = Clean;
        FirRecording.Shift(huge.X[0], 0, 1e200);
        Expect.Refused<OverflowException>(() => huge.Fit(), "too large");

        LaggedStatistics statistics = Clean.Estimator(new() { Past = 2 }).Gather(Clean.Frame);
        Expect.Refused<ArgumentException>(() => Clean.Estimator(new() { Past = 3 }).Fit(statistics), "other settings");
        LaggedStatistics other = new MLContext().Transforms.LaggedFilter(["out"], ["x0"], ["y0"]).Gather(Clean.Frame);
        Expect.Refused<ArgumentException>(() => statistics.Merge(other), "x0, x1", "cannot merge");
    }
}
