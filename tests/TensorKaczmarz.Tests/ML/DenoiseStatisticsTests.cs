using System.Globalization;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using TensorKaczmarz.Restoration;
using static TensorKaczmarz.Tests.Shards;

namespace TensorKaczmarz.Tests.ML;

/// <summary>One denoiser from the merged statistics of many recordings.</summary>
public sealed class DenoiseStatisticsTests
{
    private const int Channels = 4;

    private static readonly DenoiseOptions WithHum = new() { Hum = 50, Rate = Signals.Rate };
    private static readonly Excerpt Clean = Signals.Beats(12_000, Channels);
    private static readonly Excerpt Noisy = Clean.Noisy();
    private static readonly Excerpt Hum = Signals.Hum(Clean.Rows, Channels, 50, 0.1, [1, 2]);

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(40)]
    [InlineData(9000)]
    public void The_statistics_of_one_recording_give_the_bits_of_its_fit(int rows)
    {
        DataFrame data = Without(Noisy.Plus(Hum).Slice(0, rows), channel: 2).AsFrame();
        DenoiseEstimator estimator = Denoiser(Channels, WithHum with { Strength = 1.2 });
        var statistics = DenoiseStatistics.Load(new MemoryStream(Saved(Denoiser(Channels, WithHum).Gather(data).Save)));
        Assert.Equal(rows, statistics.Rows);
        Assert.Equal(Saved(estimator.Fit(data).Save), Saved(estimator.Fit(statistics).Save));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Uneven_recordings_give_a_model_as_good_as_one_of_all_their_rows(bool hum)
    {
        DenoiseEstimator estimator = Denoiser(Channels, hum ? WithHum : null);
        Excerpt all = hum ? Noisy.Plus(Hum) : Noisy;
        DenoiseStatistics merged = estimator.GatherAll(Uneven(all));
        DenoiseTransformer model = estimator.Fit(merged);
        Assert.Equal(all.Rows, merged.Rows);
        Assert.All(model.Noise!.Levels, level => Assert.Equal(0.1, level, 0.005));
        Expect.AtMost(HeldOutError(model), 1.03 * HeldOutError(estimator.Fit(all.AsFrame())));
        Assert.Contains(model.Notes, note => note.Contains("dead channel") && note.Contains("2500 of 12000"));
        Assert.Equal(hum, model.Notes.Any(note => note.Contains("too short to show hum") && note.Contains("2 of 9")));
    }

    [Fact]
    public void The_order_of_merging_changes_only_round_off()
    {
        DenoiseEstimator estimator = Denoiser(Channels);
        Excerpt[] shards = Uneven(Noisy);
        DenoiseStatistics forward = estimator.GatherAll(shards);
        Assert.Equal(Saved(forward.Save), Saved(estimator.GatherAll(shards).Save));

        DenoiseStatistics backward = estimator.GatherAll(Enumerable.Reverse(shards));
        DenoiseStatistics halves = estimator.GatherAll(shards[6..]).Merge(estimator.GatherAll(shards[..6]));
        Excerpt rows = Noisy.Slice(0, 1000);
        Excerpt expected = rows.DenoisedBy(estimator.Fit(forward));
        Assert.All([backward, halves], one => Expect.AtMost(rows.DenoisedBy(estimator.Fit(one)).ErrorFrom(expected), 1e-7));
    }

    [Fact]
    public void Short_recordings_leave_the_windows_long_and_a_dead_one_changes_nothing()
    {
        DenoiseEstimator estimator = Denoiser(Channels);
        DenoiseStatistics merged = estimator.GatherAll([Noisy.Slice(0, 30), Noisy, Noisy.Slice(0, 3)]);
        Assert.Equal(256, RecordingModel.Fit(merged.Survey, Names(Channels), new(), []).Filter.Bases[0].Window);

        DenoiseStatistics withDead = estimator.GatherAll([new Excerpt(500, Channels), Noisy]);
        Excerpt rows = Noisy.Slice(0, 500);
        Assert.Equal(rows.DenoisedBy(estimator.Fit(Noisy.AsFrame())).Values, rows.DenoisedBy(estimator.Fit(withDead)).Values);
    }

    [Fact]
    public void Every_channel_is_learned_though_no_recording_has_them_all()
    {
        DenoiseEstimator estimator = Denoiser(Channels);
        DenoiseTransformer model = estimator.Fit(estimator.GatherAll(Noisy.Cut(Channels).Select(Without)));
        Assert.All(model.Noise!.Levels, level => Assert.Equal(0.1, level, 0.01));
        Expect.AtMost(HeldOutError(model), 0.04);
    }

    [Fact]
    public void A_derived_channel_a_trigger_and_kept_hum_are_found_in_merged_statistics()
    {
        Excerpt humming = Noisy.Plus(Hum);
        Excerpt all = humming.With((t, c, value) => c switch
        {
            2 => humming[t, 1] - humming[t, 0],
            3 => t % 170 == 0 ? 1 : 0,
            _ => value,
        });
        DenoiseEstimator estimator = Denoiser(Channels, new DenoiseOptions { Rate = Signals.Rate });
        DenoiseTransformer model = estimator.Fit(estimator.GatherAll(Uneven(all)));
        Assert.Contains(model.Notes, note => note.Contains("combinations") && note.Contains("c2"));
        Assert.Contains(model.Notes, note => note.Contains("no noise") && note.Contains("c3"));
        Assert.Contains(model.Notes, note => note.Contains("line near 50 Hz"));
    }

    [Fact]
    public void Spikes_do_not_pass_for_noise_in_merged_statistics()
    {
        Excerpt spiky = Signals.Of(12_000, 1, (t, _) => t * t % 997 < 4 ? 20 : 0).Noisy();
        DenoiseEstimator estimator = Denoiser(1);
        double single = estimator.Fit(spiky.AsFrame()).Noise!.Levels[0];
        Assert.InRange(single, 0.09, 0.12);
        Assert.Equal(single, estimator.Fit(estimator.GatherAll(spiky.Cut(8))).Noise!.Levels[0], 0.01 * single);
    }

    [Fact]
    public void The_size_depends_on_neither_rows_nor_recordings()
    {
        DenoiseEstimator estimator = Denoiser(Channels);
        int size = Saved(estimator.Gather(Noisy.Slice(0, 100).AsFrame()).Save).Length;
        Assert.Equal(size, Saved(estimator.Gather(Noisy.AsFrame()).Save).Length);
        Assert.Equal(size, Saved(estimator.GatherAll(Noisy.Cut(20)).Save).Length);

        // Recordings with a dead channel share one more set of sums.
        DenoiseStatistics uneven = estimator.GatherAll(Uneven(Noisy));
        Expect.AtMost(Saved(uneven.Save).Length, 2 * size);
        Assert.Equal(Saved(uneven.Save).Length, Saved(uneven.Merge(uneven).Save).Length);
    }

    [Fact]
    public void Nothing_but_counts_is_saved_of_a_recording_too_short_to_learn_from()
    {
        DenoiseEstimator estimator = Denoiser(Channels);
        byte[] Bytes(int start) => Saved(estimator.Gather(Noisy.Slice(start, start + 15).AsFrame()).Save);
        Assert.Equal(Bytes(0), Bytes(50));
    }

    [Fact]
    public void Other_columns_rates_and_hum_are_refused_by_cause()
    {
        DataFrame data = Noisy.Slice(0, 100).AsFrame();
        DenoiseStatistics statistics = Denoiser(Channels, WithHum).Gather(data);
        (DenoiseEstimator Other, string Cause)[] cases =
        [
            (Denoiser(3, WithHum), "'c3'"),
            (Denoiser(Channels, WithHum with { Rate = 360 }), "rate of 360 Hz"),
            (Denoiser(Channels), "no rate"),
            (Denoiser(Channels, WithHum with { Hum = 60 }), "hum of 60 Hz"),
            (Denoiser(Channels, WithHum with { Hum = null }), "no hum"),
        ];
        Assert.All(cases, one =>
        {
            Expect.Refused<ArgumentException>(() => statistics.Merge(one.Other.Gather(data)), one.Cause);
            Expect.Refused<ArgumentException>(() => one.Other.Fit(statistics), one.Cause);
        });
    }

    [Fact]
    public void Vectors_and_empty_data_have_no_statistics()
    {
        Expect.Refused<ArgumentException>(() => Denoiser(1).Gather(new Excerpt(0, 1).AsFrame()), "Too few rows");

        var vectors = new DataFrame(Tensor3.Random(5, 1, 4, 1).ToDataFrameColumn("c0"));
        Expect.Refused<ArgumentOutOfRangeException>(() => Denoiser(1).Gather(vectors), "'c0'", "scalar columns");

        DenoiseEstimator ofVectors = new MLContext().Transforms.Denoise("Out", "c0", null, "t", [4]);
        DenoiseStatistics statistics = Denoiser(1).Gather(Noisy.Slice(0, 100).AsFrame());
        Expect.Refused<ArgumentOutOfRangeException>(() => ofVectors.Fit(statistics), "no axes");
    }

    [Fact]
    public void Gathering_reports_its_progress_and_stops_when_cancelled()
    {
        List<double> shares = [];
        Denoiser(Channels, new DenoiseOptions { OnProgress = shares.Add }).Gather(Noisy.AsFrame());
        Assert.Equal([0, 8192.0 / 12_000, 1], shares);

        using var source = new CancellationTokenSource();
        var options = new DenoiseOptions { CancellationToken = source.Token, OnProgress = _ => source.Cancel() };
        Assert.Throws<OperationCanceledException>(() => Denoiser(Channels, options).Gather(Noisy.AsFrame()));
    }

    [Fact]
    public void The_inputs_the_rate_and_the_hum_are_enough_to_gather_elsewhere()
    {
        DenoiseEstimator given = Denoiser(Channels, WithHum with { Strength = 2, Noise = new NoiseModel(0.3) });
        var options = new DenoiseOptions { Hum = given.Options.Hum, Rate = given.Options.Rate };
        DenoiseEstimator rebuilt = new MLContext().Transforms.Denoise(given.Inputs, given.Inputs, options);
        DataFrame data = Noisy.Plus(Hum).Slice(0, 1000).AsFrame();
        Assert.Equal(Saved(given.Gather(data).Save), Saved(rebuilt.Gather(data).Save));
    }

    [DataFact]
    public void The_published_ecg_in_pieces_comes_close_to_its_single_fit()
    {
        double[][] table =
        [
            .. from part in (string[])["train", "test"]
            from line in File.ReadLines(Places.Data($"ecg/{part}.csv")).Skip(1)
            select Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)),
        ];
        Excerpt clean = Signals.Of(table.Length, 8, (t, c) => table[t][1 + c]);
        Excerpt noisy = Signals.Of(table.Length, 8, (t, c) => table[t][9 + c]);
        DenoiseEstimator estimator = Denoiser(8, WithHum);
        double Error(int pieces) => noisy.DenoisedBy(estimator.Fit(estimator.GatherAll(noisy.Cut(pieces)))).ErrorFrom(clean);
        double single = Error(1);
        Expect.AtMost(Error(4), 1.02 * single);

        // Pieces of 2.4 seconds do not show the baseline's slow wander.
        Expect.AtMost(Error(16), 1.06 * single);
    }

    private static double HeldOutError(DenoiseTransformer model)
    {
        Excerpt clean = Clean.Slice(0, 4000);
        return clean.Noisy(seed: 2).DenoisedBy(model).ErrorFrom(clean);
    }

    private static Excerpt Without(Excerpt rows, int channel) => rows.With((_, c, value) => c == channel ? double.NaN : value);

    // Each has an offset of its own. Three are very short, one has gaps, and two have a dead channel.
    private static Excerpt[] Uneven(Excerpt all)
    {
        int[] starts = [0, 1, 7, 47, 3000, 5000, 6500, 7500, 7800, all.Rows];
        Excerpt Piece(int at) => all.Slice(starts[at], starts[at + 1]).With((_, c, value) => value + (100 * at * (c + 1)));
        Excerpt[] shards = [.. Enumerable.Range(0, starts.Length - 1).Select(Piece)];
        shards[4] = shards[4].With((t, c, value) => (t + (7 * c)) % 41 == 0 || (c == 1 && t / 300 == 2) ? double.NaN : value);
        shards[5] = Without(shards[5], channel: 0);
        shards[6] = shards[6].With((_, c, value) => c == 1 ? 5 : value);
        return shards;
    }
}
