using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace TensorKaczmarz.Tests.ML;

public sealed class NoiseCancellerModelTests
{
    private readonly MLContext ml = new(seed: 1);

    [Fact]
    public void From_a_fitted_filter_it_is_right_from_the_first_rows_and_follows_a_change()
    {
        LaggedFilterTransformer fitted = new FirRecording(2000, seed: 1, noise: 0.05).Fit(new() { Past = 3, Future = 1 });
        var later = new FirRecording(2000, seed: 2, noise: 0.05);
        foreach (ref double value in later.Y[0].AsSpan(1000))
        {
            value *= -1;
        }

        NoiseCancellerTransformer model = fitted.ToCanceller(later.Outputs);
        Expect.SameBits(fitted.Coefficients, model.StartLive().Coefficients);
        double[] cleaned = model.Transform(later.Frame).ToTensor("out0").Values;
        Assert.Equal(later.Y[0][0] - fitted.Transform(later.Frame).ToTensor("out0")[0, 0, 0], cleaned[0], 1e-12);
        Assert.All([3..40, 40..1000, 1100..1999], rows => Assert.InRange(Rms(cleaned[rows]), 0.04, 0.07));
    }

    [Fact]
    public void From_a_filter_of_recordings_with_their_own_baselines_no_offset_is_left()
    {
        FirRecording[] subjects = [.. Enumerable.Range(1, 3).Select(seed => new FirRecording(500, seed, noise: 0.05))];
        FirRecording.Shift(subjects[1].X[0], 30);
        FirRecording.Shift(subjects[2].Y[0], 1000);
        var options = new LaggedFilterOptions { Past = 3, Future = 1, GroupColumnName = "group" };
        LaggedFilterTransformer fitted = subjects[0].Estimator(options).Fit(FirRecording.Joined(subjects[..2]));

        double[] cleaned = fitted.ToCanceller(subjects[2].Outputs).Transform(subjects[2].Frame).ToTensor("out0").Values;
        Expect.AtMost(cleaned.Max(Math.Abs), 10);
        Expect.AtMost(Rms(cleaned[10..^1]), 0.07);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Each_group_is_cleaned_as_if_it_were_alone_and_as_it_is_live(int future)
    {
        FirRecording[] subjects = [new(200, seed: 1), new(2, seed: 2), new(150, seed: 3)];
        var options = new NoiseCancellerOptions { Past = 3, Future = future, GroupColumnName = "group" };
        DataFrame joined = FirRecording.Joined(subjects);
        NoiseCancellerTransformer model = ml.Transforms.CancelNoise(["out"], ["x0"], ["y1"], options).Fit(joined);

        IEnumerable<double> alone = subjects.SelectMany(each => NoisePath.Clean(model.StartLive(), each.X[0], each.Y[1]));
        Assert.Equal(alone, model.Transform(joined).ToTensor("out").Values);
    }

    [Fact]
    public void Columns_that_make_no_sense_are_refused_by_cause()
    {
        var recording = new FirRecording(2000, seed: 1);
        DataFrame data = recording.Frame;
        LaggedFilterTransformer denoising = ml.Transforms.Denoise(["out"], ["x0"]).Fit(data).ToFilter(future: 2);
        NoiseCancellerEstimator With(NoiseCancellerOptions options) =>
            ml.Transforms.CancelNoise(["out"], ["x0"], ["y0"], options);

        Expect.Refused<ArgumentException>(() => ml.Transforms.CancelNoise(["out"], ["x0"], ["x0"]), "'x0'", "cancel itself");
        Expect.Refused<ArgumentException>(() => denoising.ToCanceller(["out"]), "'x0'", "cancel itself");
        Expect.Refused<ArgumentException>(() => recording.Fit().ToCanceller(["out"]), "2 primary columns");
        Expect.Refused<ArgumentException>(() => With(new() { GroupColumnName = "subject" }).Fit(data), "'subject'");
        Expect.Refused<ArgumentException>(() => With(new() { Past = 5000 }).Fit(data), "at most 4096");
        Expect.Refused<ArgumentException>(() => With(new()).Fit(data).Transform(new DataFrame(data["x0"])), "primary", "'y0'");
    }

    // The fixture starts from the filter of v2/lagged.tkz.
    [Fact]
    public void A_version_2_canceller_opens_and_gives_what_it_did()
    {
        byte[] bytes = File.ReadAllBytes(Places.Fixture("v2/canceller.tkz"));
        var model = (NoiseCancellerTransformer)TensorTransformer.Load(new MemoryStream(bytes));
        Tensor3 cleaned = model.Transform(new FirRecording(100, seed: 3, noise: 0.1).Frame).ToTensor("clean1");
        Expect.Close(Npy.Read(Places.Fixture("v2/canceller.npy")), cleaned, 1e-9);
        Assert.Equal(["x0", "x1", "y0", "y1"], model.InputColumnNames);
        Assert.Equal(("group", 0.99), (model.GroupColumnName, model.StartLive().Forgetting));

        using var saved = new MemoryStream();
        model.Save(saved);
        Assert.Equal(bytes, saved.ToArray());
    }

    [Fact]
    public void A_payload_with_any_byte_changed_is_refused_or_still_works()
    {
        byte[] good = File.ReadAllBytes(Places.Fixture("v2/canceller.tkz"));
        for (int at = ModelFormat.HeaderLength; at < good.Length - sizeof(int); at++)
        {
            byte[] bad = [.. good];
            bad[at] ^= 0x41;
            System.IO.Hashing.Crc32.Hash(bad.AsSpan(..^sizeof(int))).CopyTo(bad.AsSpan(^sizeof(int)));
            Exception? error = Record.Exception(() =>
            {
                NoiseCanceller live = ((NoiseCancellerTransformer)TensorTransformer.Load(new MemoryStream(bad))).StartLive();
                live.Push([1, double.NaN, 2, 3, 4, 5, 6, 7], new double[4]);
                live.Flush(new double[4]);
            });
            Assert.True(error is null or InvalidDataException, $"Byte {at}: {error}");
        }
    }

    private static double Rms(double[] values) => Math.Sqrt(values.Average(value => value * value));
}
