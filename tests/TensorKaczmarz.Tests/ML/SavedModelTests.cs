using System.Globalization;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.Tests.ML;

/// <summary>The models in Fixtures/v1 were saved by format version 1. They are never rewritten: every later release must open them.</summary>
public sealed class SavedModelTests
{
    public static TheoryData<string> Kinds => ["regression", "filter", "restore-tensor", "restore-sparse", "restore-psf"];

    internal static DataFrame Input =>
        new(
            Tensor3.Create(40, 3, 4, (i, j, k) => Math.Sin((i * i) + (5 * j * k) + j + k)).ToDataFrameColumn("In"),
            Tensor3.Create(40, 2, 4, (i, j, k) => Math.Sin((i * i) + j + (2 * k))).ToDataFrameColumn("Label")
        );

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_version_1_model_opens_and_predicts_what_it_did(string kind)
    {
        using FileStream payload = File.OpenRead(Places.Fixture($"v1/{kind}.tkz"));
        Assert.All(
            [new MLContext().Model.Load(Places.Fixture($"v1/{kind}.zip"), out _), TensorTransformer.Load(payload)],
            model => Expect.Close(Npy.Read(Places.Fixture($"v1/{kind}.npy")), model.Transform(Input).ToTensor("Out"), 1e-4)
        );
    }

    // A row is denoised by the release that reads the model, so what must last is the settings, and not the bits of a result.
    [Fact]
    public void A_version_2_denoiser_of_rows_opens_with_the_settings_that_it_had()
    {
        var noise = new NoiseModel(0.1, 0.2, 0.3) { Spectrum = [0.9, 1.4], Growth = [(-1, 0.5), (1, 1.5)] };
        var options = new DenoiseOptions { Noise = noise, Strength = 1.25, Rate = 100 };
        DenoiseEstimator estimator = new MLContext().Transforms.Denoise("Out", "In", options, "tc", [4, 3], new(-0.9, 0.9));
        DenoiseTransformer fresh = estimator.Fit(Input);
        using var saved = new MemoryStream();
        fresh.Save(saved);
        Assert.Equal(File.ReadAllBytes(Places.Fixture("v2/denoise-rows.tkz")), saved.ToArray());

        using FileStream payload = File.OpenRead(Places.Fixture("v2/denoise-rows.tkz"));
        Assert.All(
            [new MLContext().Model.Load(Places.Fixture("v2/denoise-rows.zip"), out _), TensorTransformer.Load(payload)],
            model => Expect.SameBits(fresh.Transform(Input).ToTensor("Out"), model.Transform(Input).ToTensor("Out"))
        );
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_version_1_model_is_saved_again_as_it_was(string kind)
    {
        byte[] bytes = File.ReadAllBytes(Places.Fixture($"v1/{kind}.tkz"));
        using var saved = new MemoryStream();
        TensorTransformer.Load(new MemoryStream(bytes)).Save(saved);
        Assert.Equal(bytes, saved.ToArray());
    }

    [Fact]
    public void Version_1_statistics_open_and_merge()
    {
        using FileStream file = File.OpenRead(Places.Fixture("v1/statistics.tkz"));
        RegressionStatistics saved = RegressionStatistics.Load(file),
            fresh = new MLContext().Transforms.TensorRegression("Out", "In", samples: 4).Gather(Input);
        Expect.Close(2 * fresh.Gram(), saved.Merge(fresh).Gram());
    }

    [Fact]
    public void A_version_1_regression_takes_more_examples_and_stays_in_version_1()
    {
        using FileStream file = File.OpenRead(Places.Fixture("v1/regression.tkz"));
        var model = (TensorRegressionTransformer)TensorTransformer.Load(file);
        TensorRegressionTransformer updated = model.Update(Input);
        Assert.Equal(model.Statistics.Examples + 40, updated.Statistics.Examples);
        Expect.Close(2 * model.Statistics.Gram(), updated.Statistics.Gram());
        Assert.Equal(0, updated.Intercept.FrobeniusNorm());

        using var saved = new MemoryStream();
        updated.Save(saved);
        Assert.Equal(1, saved.ToArray()[8]);
    }

    [Fact]
    public void A_version_2_regression_with_an_intercept_opens_predicts_and_takes_more_examples()
    {
        var options = new TensorRegressionOptions { InputColumnName = "In", Samples = 4, Intercept = true, Ridge = Ridge.None };
        Tensor3 labels = Tensor3.Create(40, 2, 4, (i, j, k) => Math.Sin((i * i) + j + (2 * k)) + (10 * j) + k);
        var data = new DataFrame(Input["In"], labels.ToDataFrameColumn("Label"));
        TensorRegressionTransformer fresh = new MLContext().Transforms.TensorRegression(options).Fit(data);
        byte[] bytes = File.ReadAllBytes(Places.Fixture("v2/regression-intercept.tkz"));
        var model = (TensorRegressionTransformer)TensorTransformer.Load(new MemoryStream(bytes));
        Assert.Equal(2, bytes[8]);
        Expect.Close(Npy.Read(Places.Fixture("v2/regression-intercept.npy")), model.Transform(Input).ToTensor("Score"));
        Expect.Close(fresh.Intercept, model.Update(data).Intercept, 1e-9);

        using var saved = new MemoryStream();
        model.Save(saved);
        Assert.Equal(bytes, saved.ToArray());
    }

    // The fixtures are of two groups with baselines of their own, a gap and a wild target.
    [Fact]
    public void A_version_2_lagged_filter_and_its_statistics_open_and_give_what_they_did()
    {
        FirRecording[] subjects = [new(120, seed: 1, noise: 0.1), new(150, seed: 2, noise: 0.1)];
        FirRecording.Shift(subjects[1].X[0], 30);
        subjects[0].X[1][40] = double.NaN;
        subjects[1].Y[0][70] = 999;
        DataFrame data = FirRecording.Joined(subjects);
        var options = new LaggedFilterOptions { Past = 4, Future = 2, GroupColumnName = "group", Robust = true };

        using FileStream payload = File.OpenRead(Places.Fixture("v2/lagged.tkz"));
        using FileStream statistics = File.OpenRead(Places.Fixture("v2/lagged-statistics.tkz"));
        LaggedFilterTransformer[] models =
        [
            (LaggedFilterTransformer)new MLContext().Model.Load(Places.Fixture("v2/lagged.zip"), out _),
            (LaggedFilterTransformer)TensorTransformer.Load(payload),
            subjects[0].Estimator(options).Fit(LaggedStatistics.Load(statistics)),
        ];

        Tensor3 expected = Npy.Read(Places.Fixture("v2/lagged.npy"));
        Assert.All(models, model =>
        {
            Expect.Close(expected, model.Transform(data).ToTensor("out1")[41.., .., ..], 1e-9);
            Assert.Equal((257, 13), (model.RowsUsed, model.RowsSkipped));
            Assert.Equal(("group", "y1"), (model.GroupColumnName, model.Targets[1].Name));
            Assert.Contains(model.Notes, note => note.Contains("row 191", StringComparison.Ordinal));
        });
    }

    [Theory]
    [InlineData("lagged")]
    [InlineData("lagged-statistics")]
    public void A_lagged_payload_with_any_byte_changed_is_refused_or_still_works(string name)
    {
        byte[] good = File.ReadAllBytes(Places.Fixture($"v2/{name}.tkz"));
        for (int at = ModelFormat.HeaderLength; at < good.Length - sizeof(int); at += at < 400 ? 1 : 7)
        {
            byte[] bad = [.. good];
            bad[at] ^= 0x41;
            System.IO.Hashing.Crc32.Hash(bad.AsSpan(..^sizeof(int))).CopyTo(bad.AsSpan(^sizeof(int)));
            Exception? error = Record.Exception(() => UseLagged(name, new MemoryStream(bad)));
            Assert.True(error is null or InvalidDataException, $"Byte {at}: {error}");
        }
    }

    [Fact]
    public void A_truncated_foreign_damaged_or_newer_payload_is_refused_by_cause()
    {
        byte[] good = File.ReadAllBytes(Places.Fixture("v1/filter.tkz"));
        (byte[] Bytes, string Cause)[] cases =
        [
            (good[..^1], "truncated"),
            (good[..10], "truncated"),
            ([], "not a TensorKaczmarz model"),
            ("hello, world"u8.ToArray(), "not a TensorKaczmarz model"),
            (File.ReadAllBytes(Places.Fixture("v1/filter.zip")), "Model.Load"),
            (File.ReadAllBytes(Places.Fixture("v1/statistics.tkz")), "statistics"),
            (
                [.. good[..8], ModelFormat.Version + 1, .. good[9..]],
                string.Create(CultureInfo.InvariantCulture, $"version {ModelFormat.Version + 1}, which is newer")
            ),
            ([.. good[..200], (byte)~good[200], .. good[201..]], "checksum"),
        ];
        Assert.All(cases, one =>
            Expect.Refused<InvalidDataException>(() => TensorTransformer.Load(new MemoryStream(one.Bytes)), one.Cause)
        );
    }

    private static void UseLagged(string name, Stream stream)
    {
        if (name == "lagged")
        {
            LiveFilter live = ((LaggedFilterTransformer)TensorTransformer.Load(stream)).StartLive();
            live.Push([1, double.NaN, 2, 3], new double[4]);
            live.Flush(new double[4]);
            return;
        }

        LaggedStatistics statistics = LaggedStatistics.Load(stream);
        statistics.Merge(statistics);
    }
}
