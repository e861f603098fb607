using TensorKaczmarz.Restoration;
using static TensorKaczmarz.Tests.Shards;

namespace TensorKaczmarz.Tests.ML;

/// <summary>The fixture merges two recordings with hum, of which one has a dead channel. It is never rewritten.</summary>
public sealed class SavedDenoiseStatisticsTests
{
    private static readonly DenoiseEstimator Estimator = Denoiser(2, new DenoiseOptions { Hum = 50, Rate = Signals.Rate });

    private static byte[] Fixture => File.ReadAllBytes(Places.Fixture("v2/denoise-statistics.tkz"));

    [Fact]
    public void Version_2_statistics_open_fit_merge_and_are_saved_again_as_they_were()
    {
        DenoiseStatistics statistics = Loaded(Fixture);
        Assert.Equal((2, 10), (Fixture[8], Fixture[12]));
        Assert.Equal(Fixture, Saved(statistics.Save));
        Assert.Equal(1500, statistics.Rows);
        Assert.All(Estimator.Fit(statistics).Noise!.Levels, level => Assert.Equal(0.1, level, 0.01));

        DenoiseStatistics more = statistics.Merge(Estimator.Gather(Signals.Beats(2000, 2).Noisy(seed: 3).AsFrame()));
        Assert.Equal(3500, more.Rows);
        Assert.All(Estimator.Fit(more).Noise!.Levels, level => Assert.Equal(0.1, level, 0.01));
        Assert.Equal(Fixture, Saved(statistics.Save));
    }

    [Fact]
    public void Statistics_and_models_are_not_taken_for_each_other()
    {
        Expect.Refused<InvalidDataException>(() => TensorTransformer.Load(new MemoryStream(Fixture)), "DenoiseStatistics.Load");
        Expect.Refused<InvalidDataException>(() => Loaded(File.ReadAllBytes(Places.Fixture("v2/lagged.tkz"))), "of a denoiser");
        Expect.Refused<InvalidDataException>(() => Loaded(Fixture[..^1]), "truncated");
    }

    [Fact]
    public void Statistics_that_do_not_fit_together_are_refused()
    {
        RecordingSurvey survey = Loaded(Fixture).Survey;
        RecordingSummary good = survey.Summary;
        RecordingSummary[] faulty =
        [
            good with { Rows = -1 },
            good with { Observed = [1] },
            good with { Units = [1, -1] },
            good with { Quiet = [] },
            good with { Quiet = [QuietLevel.None, new QuietLevel(0, new LogHistogram(0, [(2, 1), (1, 1)]), null)] },
            good with { Steps = StepSums.Empty(3) },
            good with { Complete = good.Complete with { Counts = [0, 0] } },
            good with { Complete = good.Complete with { Rows = good.Rows } },
            good with { Partial = LagSums.Empty(2, 8) },
        ];
        Assert.All(faulty, one =>
        {
            byte[] bytes = Saved(new DenoiseStatistics(Names(2), survey with { Summary = one }).Save);
            Expect.Refused<InvalidDataException>(() => Loaded(bytes), "damaged");
        });
    }

    [Fact]
    public void Statistics_with_any_byte_changed_are_refused_or_give_a_model_that_opens()
    {
        byte[] good = Fixture;
        for (int at = ModelFormat.HeaderLength; at < good.Length - sizeof(int); at += at < 250 ? 1 : 53)
        {
            byte[] bad = [.. good];
            bad[at] ^= 0x41;
            System.IO.Hashing.Crc32.Hash(bad.AsSpan(..^sizeof(int))).CopyTo(bad.AsSpan(^sizeof(int)));
            DenoiseStatistics? statistics = null;
            Exception? error = Record.Exception(() => statistics = Loaded(bad));
            Assert.True(error is null or InvalidDataException, $"Byte {at}: {error}");
            if (statistics is not null && statistics.DifferenceFrom(Names(2), Signals.Rate, hum: 50) is null)
            {
                byte[] model = Saved(Estimator.Fit(statistics.Merge(statistics)).Save);
                error = Record.Exception(() => TensorTransformer.Load(new MemoryStream(model)));
                Assert.True(error is null, $"Byte {at}: {error}");
            }
        }
    }

    private static DenoiseStatistics Loaded(byte[] bytes) => DenoiseStatistics.Load(new MemoryStream(bytes));
}
