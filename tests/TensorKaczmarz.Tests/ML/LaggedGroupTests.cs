using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.ML;

public sealed class LaggedGroupTests
{
    private static readonly LaggedFilterOptions Grouped = new() { GroupColumnName = "group" };

    public enum Baselines
    {
        OnInputsAlone,
        ThroughTheFilter,
        SharedWithOneInput,
    }

    [Theory]
    [InlineData(Baselines.OnInputsAlone, 0.25)]
    [InlineData(Baselines.ThroughTheFilter, 1e-8)]
    [InlineData(Baselines.SharedWithOneInput, 0.25)]
    public void A_new_recording_gets_the_baseline_that_the_fitted_ones_imply(Baselines kind, double limit)
    {
        FirRecording[] subjects = [.. Enumerable.Range(1, 7).Select(seed => Subject(seed, kind))];
        LaggedFilterTransformer model = subjects[0].Estimator(Grouped).Fit(FirRecording.Joined(subjects[..6]));
        Expect.Close(subjects[0].Taps, model.Coefficients, 1e-9);
        Expect.AtMost(subjects[6].ErrorOf(model), limit);
    }

    [Fact]
    public void A_level_that_the_inputs_do_not_tell_is_warned_of()
    {
        FirRecording[] subjects = [.. Enumerable.Range(1, 4).Select(seed => new FirRecording(500, seed, noise: 0.5))];
        Array.ForEach(subjects[..2], subject => FirRecording.Shift(subject.Y[1], 20));
        LaggedFilterTransformer model = subjects[0].Estimator(Grouped).Fit(FirRecording.Joined(subjects));
        Assert.Matches("level of y1 .* about (10|9.9)", Assert.Single(model.Warnings));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(300)]
    public void A_wild_value_does_not_move_a_baseline(int row)
    {
        FirRecording[] subjects = [.. Enumerable.Range(1, 3).Select(seed => Subject(seed, Baselines.OnInputsAlone))];
        LaggedFilterTransformer model = subjects[0].Estimator(Grouped).Fit(FirRecording.Joined(subjects));
        double before = model.Transform(subjects[0].Frame).ToTensor("out0")[700, 0, 0];
        subjects[0].X[0][row] = 1e6;
        Assert.Equal(before, model.Transform(subjects[0].Frame).ToTensor("out0")[700, 0, 0], 0.03);
    }

    [Fact]
    public void Each_group_is_filtered_as_if_it_were_alone()
    {
        FirRecording[] subjects = [.. Enumerable.Range(1, 3).Select(seed => Subject(seed, Baselines.OnInputsAlone))];
        LaggedFilterTransformer model = subjects[0].Estimator(Grouped).Fit(FirRecording.Joined(subjects));

        FirRecording[] tests = [subjects[0], new(1, seed: 8), new(3, seed: 9), subjects[1]];
        IEnumerable<double> Alone(FirRecording test) =>
            model.Transform(new DataFrame(test.Frame["x0"], test.Frame["x1"])).GetColumn<double>("out1");
        Assert.Equal(tests.SelectMany(Alone), model.Transform(FirRecording.Joined(tests)).GetColumn<double>("out1"));
    }

    [Fact]
    public void Live_output_joins_that_of_Transform_once_the_baseline_is_settled()
    {
        FirRecording[] subjects = [.. Enumerable.Range(1, 3).Select(seed => Subject(seed, Baselines.OnInputsAlone))];
        LaggedFilterTransformer model = subjects[0].Estimator(Grouped).Fit(FirRecording.Joined(subjects));
        var test = new FirRecording(66_000, seed: 5);
        FirRecording.Shift(test.X[0], 500);

        double[] live = [.. test.X[0].Zip(test.X[1]).SelectMany(row => new[] { row.First, row.Second })];
        int rows = model.StartLive().Push(live, live);
        double[] expected = model.Transform(test.Frame).ToTensor("out0").Values;
        Assert.Equal(expected[2000], live[2 * 2000], 0.3);
        Assert.Equal(expected[65_600..rows], Enumerable.Range(65_600, rows - 65_600).Select(row => live[2 * row]));
    }

    [Fact]
    public void CrossValidate_holds_back_whole_recordings()
    {
        var ml = new MLContext(seed: 1);
        FirRecording[] subjects = [.. Enumerable.Range(1, 12).Select(seed => Subject(seed, Baselines.OnInputsAlone))];
        var pipeline = ml
            .Transforms.LaggedFilter(["Score"], ["x0", "x1"], ["y0"], Grouped)
            .Append(ml.Transforms.Conversion.ConvertType([new("Score"), new("Label", "y0")]));
        var folds = ml.Regression.CrossValidate(FirRecording.Joined(subjects), pipeline, 3, samplingKeyColumnName: "group");
        Assert.All(folds, fold => Assert.InRange(fold.Metrics.RSquared, 0.98, 1));
    }

    [Fact]
    public void Interleaved_groups_are_refused_and_short_ones_are_counted()
    {
        var mixed = new FirRecording(300, seed: 1);
        LaggedFilterTransformer model = mixed.Estimator(Grouped).Fit(FirRecording.Joined(mixed, new FirRecording(20, seed: 2)));
        Assert.Contains("Left out 1 of the recordings", Assert.Single(model.Warnings), StringComparison.Ordinal);

        Enumerable.Range(0, 300).Select(row => row % 3).ToArray().CopyTo(mixed.Groups, 0);
        Expect.Refused<ArgumentException>(() => mixed.Fit(Grouped), "'group'", "sort");
        Expect.Refused<ArgumentException>(() => model.Transform(mixed.Frame).ToTensor("out0"), "'group'", "sort");
    }

    private static FirRecording Subject(int seed, Baselines kind)
    {
        var subject = new FirRecording(1000, seed);
        double[] offsets = (50 * Tensor3.Random(2, 1, 1, seed)).Values;
        FirRecording.Shift(subject.X[0], offsets[0]);
        FirRecording.Shift(subject.X[1], offsets[1]);
        for (int k = 0; k < 2; k++)
        {
            double passed = offsets.Select((offset, i) => offset * subject.Taps[i..(i + 1), k..(k + 1), ..].Values.Sum()).Sum();
            double own = kind switch
            {
                Baselines.ThroughTheFilter => passed,
                Baselines.SharedWithOneInput => offsets[k],
                _ => 0,
            };
            FirRecording.Shift(subject.Y[k], own);
        }

        return subject;
    }
}
