using MathNet.Numerics.LinearAlgebra;
using TensorKaczmarz.Kernels;
using TensorKaczmarz.Restoration;

namespace TensorKaczmarz.Tests.Restoration;

public sealed class GapFillingTests
{
    private static readonly Excerpt Mixed = Gappy.Mixed(2000, 5);

    [Fact]
    public void The_banded_solve_is_the_least_squares_solution_up_to_either_end()
    {
        var moments = new TermMoments([new(0, 1, 1), new(1, 1, 1), new(1, 2, 2), new(0, 3, 6)], channels: 2);
        moments.Add(Gappy.Mixed(500, 2));
        Autoregression model = moments.Solve(ridge: 0);
        Excerpt gappy = Gappy.Mixed(24, 2).Scattered(0.4).Without((t, _) => t is 0 or 23);
        int[] cells = GapSystem.CellsOf(gappy);

        // The innovations are affine in the gaps, so a unit in each gives a column of the dense problem.
        Vector<double> InnovationsWith(int unit) =>
            CreateVector.Dense(
                model.Innovations(gappy.With((t, c, x) => (2 * t) + c == unit ? 1 : double.IsNaN(x) ? 0 : x)).All.ToArray()
            );
        Vector<double> atZero = InnovationsWith(-1);
        Vector<double> expected = CreateMatrix.DenseOfColumnVectors(cells.Select(cell => InnovationsWith(cell) - atZero))
            .QR()
            .Solve(-atZero);

        using Arena arena = Arena.Borrow();
        Excerpt mean = new GapSystem(model, gappy, double.PositiveInfinity, arena).Mean();
        Assert.All(cells.Index(), cell => Assert.Equal(expected[cell.Index], mean.Values[cell.Item], 1e-9));
    }

    [Fact]
    public void A_long_gap_in_a_random_walk_is_filled_about_as_well_as_by_a_straight_line()
    {
        double byModel = 0;
        double byLine = 0;
        for (int seed = 0; seed < 10; seed++)
        {
            Excerpt walks = Gappy.Walks(2000, 3, seed);
            Excerpt gappy = walks.Without((t, c) => c == 0 && t is >= 700 and < 1400);
            byModel += gappy.Filled().GapError(gappy, walks);
            byLine += StraightLines.Through(gappy).GapError(gappy, walks);
        }

        Expect.AtMost(byModel, 1.15 * byLine);
    }

    [Fact]
    public void A_channel_that_returns_to_its_level_does_so_in_a_long_gap()
    {
        Excerpt gappy = Gappy.Wandering(3000, 2).Without((t, c) => c == 0 && t is >= 1000 and < 1600);
        Excerpt filled = gappy.With((t, c, x) => c == 0 && t is 999 or 1600 ? 2 : x).Filled();
        Assert.Equal(0, filled.Channel(0)[1100..1500].Average(), 0.4);
    }

    [Fact]
    public void Random_walks_seldom_show_a_cycle() =>
        Expect.AtMost(Enumerable.Range(0, 200).Count(seed => CycleSearch.Find([Gappy.Walks(600, 1, seed)]) is not null), 2);

    [Theory]
    [InlineData("dropouts", 0.085)]
    [InlineData("half scattered", 0.15)]
    [InlineData("dead first half", 0.085)]
    [InlineData("dead second half", 0.085)]
    [InlineData("slow rate", 0.085)]
    [InlineData("ends", 0.1)]
    [InlineData("short outages", 0.35)]
    public void Gaps_of_any_shape_are_filled_from_the_other_channels_and_rows(string shape, double most)
    {
        Excerpt gappy = shape switch
        {
            "dropouts" => Mixed.Dropping(),
            "half scattered" => Mixed.Scattered(0.5),
            "dead first half" => Mixed.Without((t, c) => c == 1 && t < 1000),
            "dead second half" => Mixed.Without((t, c) => c == 1 && t >= 1000),
            "slow rate" => Mixed.Without((t, c) => c == 1 && t % 10 > 0),
            "ends" => Mixed.Without((t, c) => (c == 0 && t < 50) || (c == 1 && t >= 1950)),
            _ => Mixed.Without((t, _) => t % 100 is >= 50 and < 53),
        };
        GapModel model = gappy.Model();
        double error = model.Fill(gappy).Values.GapError(gappy, Mixed);
        Expect.AtMost(error, most);
        Assert.InRange(model.Channels[1].Error / error, 0.6, 1.8);
    }

    [Fact]
    public void No_result_depends_on_units_or_offsets()
    {
        double[] units = [1e-150, 1e150, 3, 1e-6, 1];
        Excerpt gappy = Mixed.Dropping();
        Excerpt filled = gappy.With((_, c, x) => units[c] * (x + (1000 * c))).Filled();
        Expect.AtMost(filled.With((_, c, x) => (x / units[c]) - (1000 * c)).ErrorFrom(gappy.Filled()), 1e-6);
    }

    [Fact]
    public void Channels_that_lag_by_tens_of_rows_fill_one_another()
    {
        Excerpt source = Gappy.Wandering(2100, 1, memory: 0.5);
        Excerpt truth = Signals.Of(2000, 3, (t, c) => source[t + 90 - (37 * c), 0]).Noisy(0.05, 2);
        Expect.AtMost(truth.Dropping().Filled().GapError(truth.Dropping(), truth), 0.09);
    }

    [Fact]
    public void A_dependent_channel_and_a_constant_one_come_back_exactly_and_an_empty_one_stays_empty()
    {
        Excerpt free = Gappy.Wandering(1200, 2);
        Excerpt truth = Signals.Of(1200, 5, (t, c) => ((double[])[free[t, 0], free[t, 1], free[t, 0] - free[t, 1], 0.3, 0])[c]);
        Excerpt gappy = truth.Dropping().Without((_, c) => c == 4);
        (Excerpt filled, GapTally tally) = gappy.Model().Fill(gappy);
        Expect.AtMost(filled.ErrorFrom(truth), 1e-4);
        Assert.All(filled.Channel(3), value => Assert.Equal(0.3, value));
        Assert.Equal(1200, filled.Values.Count(double.IsNaN));
        Assert.Equal(["These channels have no data, so they stay missing: e."], tally.Describe(["a", "b", "c", "d", "e"]));
    }

    [Theory]
    [InlineData(10, 1)]
    [InlineData(10, 4)]
    [InlineData(30, 3)]
    [InlineData(3000, 1)]
    [InlineData(300, 64)]
    public void Unrelated_walks_are_filled_about_as_well_as_by_straight_lines(int rows, int channels)
    {
        double Ratio(int seed)
        {
            Excerpt truth = Gappy.Wandering(rows, channels, memory: 0.999, seed).With((t, _, x) => x + (0.01 * t));
            Excerpt gappy = truth.Without((t, c) => (t + (3 * c)) % 9 is 4 or 5);
            return gappy.Filled().GapError(gappy, truth) / StraightLines.Through(gappy).GapError(gappy, truth);
        }

        // A short table has so few gaps that one says little.
        Expect.AtMost(Enumerable.Range(1, rows < 100 ? 8 : 1).Average(Ratio), 1.15);
    }

    [Theory]
    [InlineData(50, 4)]
    [InlineData(200, 70)]
    [InlineData(30, 170)]
    public void Short_and_wide_tables_gain_from_related_channels(int rows, int channels)
    {
        Excerpt truth = Gappy.Mixed(rows, channels);
        Excerpt gappy = truth.Scattered(0.1);
        Expect.AtMost(gappy.Filled().GapError(gappy, truth), 0.6 * StraightLines.Through(gappy).GapError(gappy, truth));
    }

    [Fact]
    public void A_daily_cycle_carries_across_a_lost_day_at_any_hour_of_later_data()
    {
        Excerpt Days(int start) =>
            Gappy
                .Wandering(2000, 2, seed: start)
                .With((t, c, x) => (0.1 * x) + double.SinPi(((t + start) / 144.0) + c) + double.CosPi((t + start) / 72.0));

        GapModel model = Days(0).Model();
        Excerpt gappy = Days(77).Without((t, _) => t is >= 900 and < 1188);
        Assert.Contains("a cycle of 288 rows", model.Method);
        Expect.AtMost(model.Fill(gappy).Values.GapError(gappy, Days(77)), 0.16);
    }

    [Fact]
    public void A_model_of_data_without_gaps_serves_later_data_at_other_levels()
    {
        Excerpt later = Mixed.With((_, c, x) => x + (40 * c));
        Expect.AtMost(Mixed.Model().Fill(later.Dropping()).Values.GapError(later.Dropping(), later), 0.09);
    }

    [Fact]
    public void The_depth_of_a_long_outage_stays_missing()
    {
        Excerpt gappy = Gappy.Mixed(14_000, 2).Without((t, _) => t is >= 2000 and < 12_000);
        (Excerpt filled, GapTally tally) = gappy.Model().Fill(gappy);
        (int start, int end) = Assert.Single(Series.Gaps(filled.Channel(1)));
        Assert.InRange(start, 2100, 2600);
        Assert.Equal(14_000 - start, end);
        Assert.StartsWith($"Left {2 * (end - start)} values missing", Assert.Single(tally.Describe(["a", "b"])));
    }

    [Fact]
    public void A_long_stream_is_sampled_and_filled_within_bounds_and_a_brief_channel_is_not_missed()
    {
        Excerpt truth = Gappy.Mixed(60_000, 4).With((t, c, x) => x + (c * t * 1e-5));
        Excerpt gappy = truth.Without((t, c) => c == 0 && t is not (>= 13_000 and < 15_000));
        var sample = new RowSample(gappy.AsStream(), 4);
        Assert.InRange(sample.Stretches().Sum(stretch => stretch.Rows), 28_000, 40_000);

        int read = 0;
        double worst = 0;
        var stream = new GapStream(GapModel.Fit(sample, false, _ => { }), gappy.AsStream(row => read = row));
        for (int row = 0; stream.MoveNext(); row++)
        {
            Assert.True(read - row < 3 * RowSample.PieceRows(4));
            worst = Math.Max(worst, Math.Abs(stream.Values[0] - truth[row, 0]));
        }

        Assert.Equal(60_000, stream.Tally.Rows);
        Expect.AtMost(worst, 1.5);
    }

    [Fact]
    public void The_bits_do_not_depend_on_the_threads()
    {
        Excerpt gappy = Mixed.Dropping().Without((t, c) => c == 0 && t is > 800 and < 1100);
        Excerpt shared = gappy.Filled();
        using Workers.LimitScope alone = Workers.Limit(1);
        Assert.Equal(shared.Values, gappy.Filled().Values);
    }

    [Theory]
    [InlineData(1, 1.5)]
    [InlineData(5, -6)]
    [InlineData(1, 9999)]
    [InlineData(40, 9999)]
    public void Spikes_are_found_by_row_and_channel_and_replaced(int length, double size)
    {
        bool IsSpike(int t, int c) => t % 130 >= 60 && t % 130 < 60 + length && t / 130 % 5 == c;
        Excerpt spiked = Mixed.Scattered(0.02).With((t, c, x) => !IsSpike(t, c) ? x : size == 9999 ? size : Mixed[t, c] + size);
        Excerpt filled = spiked.Model(outliers: true).Fill(spiked).Values;
        Assert.Equal(
            from t in Enumerable.Range(0, 2000) from c in Enumerable.Range(0, 5) where IsSpike(t, c) select (t, c),
            filled.ChangedFrom(spiked)
        );
        Expect.AtMost(filled.ErrorFrom(Mixed, IsSpike), 0.1);
    }

    [Theory]
    [InlineData("beats")]
    [InlineData("sharp peaks")]
    [InlineData("steps")]
    [InlineData("noise")]
    public void Clean_data_keeps_its_peaks_and_steps(string kind)
    {
        Excerpt levels = new Excerpt(20, 2).Noisy(1);
        Excerpt clean = kind switch
        {
            "beats" => Signals.Beats(3000, 2),
            "sharp peaks" => Signals.Of(3000, 2, (t, c) => (1 + c) * Math.Exp(-Math.Pow(((t % 100.37) - 50) / 1.5, 2))),
            "steps" => Signals.Of(3000, 2, (t, c) => levels[t / 150, c]),
            _ => new Excerpt(3000, 2),
        };
        Excerpt noisy = clean.Noisy(0.01, 2);
        Assert.Empty(noisy.Model(outliers: true).Fill(noisy).Values.ChangedFrom(noisy));
    }

    [Fact]
    public void An_overload_that_is_kept_spoils_neither_the_model_nor_its_neighbours()
    {
        Excerpt gappy = Mixed.Dropping().With((t, c, x) => t == 100 && c == 2 ? 9999 : x);
        (Excerpt filled, GapTally tally) = gappy.Model().Fill(gappy);
        Expect.AtMost(filled.GapError(gappy, Mixed), 0.085);
        Assert.StartsWith("Kept 1 values that lie far out, in c,", Assert.Single(tally.Describe(["a", "b", "c", "d", "e"])));
    }
}
