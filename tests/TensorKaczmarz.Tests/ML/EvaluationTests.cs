using FsCheck;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.ML;

public sealed class EvaluationTests
{
    private readonly MLContext ml = new(seed: 1);

    [Seeded(MaxTest = 20)]
    public Property Scalar_floats_get_the_metrics_that_ML_NET_gives(RandomSystem s) =>
        s.Holds(() =>
        {
            // ML.NET squares in single precision, which is exact for multiples of 1/128 of this size.
            static float Coarse(double value) => (float)Math.Round(128 * value) / 128;
            float[] labels = [.. Tensor3.Random(10 * s.Rows, 1, 1, s.Seed).Values.Select(value => Coarse(value + s.Depth))];
            double[] noise = Tensor3.Random(labels.Length, 1, 1, s.Seed + 1).Values;
            float[] scores = [.. labels.Zip(noise, (label, error) => Coarse(label + (s.Eta * error)))];
            labels[2] = float.NaN;
            scores[5] = float.NaN;
            var data = new DataFrame(new SingleDataFrameColumn("Label", labels), new SingleDataFrameColumn("Score", scores));

            RegressionMetrics stock = ml.Regression.Evaluate(data);
            ChannelMetrics ours = ml.Regression.EvaluateChannels(data);
            Assert.Equal(stock.RSquared, ours.RSquared, 1e-6);
            Assert.Equal(stock.RootMeanSquaredError, ours.RootMeanSquaredError, 1e-6);
            Assert.Equal(stock.MeanAbsoluteError, ours.MeanAbsoluteError, 1e-6);
            Assert.Equal((labels.Length - 2, 2), (ours.Rows, ours.SkippedRows));
        });

    [Fact]
    public void Scalars_and_vectors_of_either_precision_are_scored_by_output_and_overall()
    {
        var data = new DataFrame(
            new SingleDataFrameColumn("y", [0f, 2f, 7f]),
            new DoubleDataFrameColumn("y_out", [1.0, 2.0, 7.0]),
            Tensor3.FromArray([10, 5, 14, 5, 0, 0], 3, 2, 1).ToDataFrameColumn("v"),
            Tensor3.FromArray([10, 6, 14, 2, 0, double.NaN], 3, 2, 1).ToDataFrameColumn("v_out")
        );
        ChannelMetrics metrics = ml.Regression.EvaluateChannels(data, ["y", "v"], ["y_out", "v_out"]);
        Assert.Equal(
            [
                "y: R² 0.5000, RMS error 0.7071, mean absolute error 0.5",
                "v[0]: R² 1.0000, RMS error 0, mean absolute error 0",
                "v[1]: R² NaN, RMS error 2.236, mean absolute error 2",
            ],
            metrics.Outputs.Select(output => output.ToString())
        );
        Expect.Close(1 - (11.0 / 10), metrics.RSquared);
        Expect.Close(Math.Sqrt(11.0 / 6), metrics.RootMeanSquaredError);
        Expect.Close(5.0 / 6, metrics.MeanAbsoluteError);
        Assert.EndsWith("(2 rows used, 1 skipped)", metrics.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1e15, 1)]
    [InlineData(0, 1e200)]
    [InlineData(0, 1e-200)]
    public void Neither_an_offset_nor_the_unit_changes_R_squared(double offset, double unit)
    {
        // Whole numbers stay exact on the offset.
        DataFrame Data(double shift, double by) =>
            Scored(
                Tensor3.Create(5000, 2, 1, (i, j, _) => shift + (by * ((i + j) % 17))),
                Tensor3.Create(5000, 2, 1, (i, j, _) => shift + (by * (((i + j) % 17) + (i % 3))))
            );

        ChannelMetrics plain = ml.Regression.EvaluateChannels(Data(0, 1));
        ChannelMetrics moved = ml.Regression.EvaluateChannels(Data(offset, unit));
        Expect.Close(plain.RSquared, moved.RSquared);
        Expect.Close(unit * plain.RootMeanSquaredError, moved.RootMeanSquaredError);
        Expect.Close(unit * plain.MeanAbsoluteError, moved.MeanAbsoluteError);
    }

    [Fact]
    public void Folds_of_vector_labels_are_scored_where_CrossValidate_refuses_them()
    {
        Tensor3 a = Tensor3.Random(300, 3, 4, 1);
        Tensor3 b = (a * Tensor3.Random(3, 2, 4, 2)) + (0.1 * Tensor3.Random(300, 2, 4, 3));
        DataFrame data = InterceptTests.Examples(a, b);
        TensorRegressionEstimator estimator = ml.Transforms.TensorRegression("Score", samples: 4);
        Assert.ThrowsAny<ArgumentException>(() => ml.Regression.CrossValidate(data, estimator));

        ChannelMetrics[] folds =
        [
            .. ml.Data.CrossValidationSplit(data, numberOfFolds: 3)
                .Select(fold => ml.Regression.EvaluateChannels(estimator.Fit(fold.TrainSet).Transform(fold.TestSet))),
        ];
        Assert.Equal(300, folds.Sum(fold => fold.Rows));
        Assert.All(folds, fold => Assert.InRange(fold.RootMeanSquaredError, 0.09, 0.11));
    }

    [Fact]
    public void Bad_input_is_refused_by_cause()
    {
        Tensor3 pairs = Tensor3.Random(4, 2, 1, 1);
        Tensor3 infinite = pairs.Clone();
        infinite[2, 1, 0] = double.PositiveInfinity;
        DataFrame good = Scored(pairs, pairs);
        var ragged = new VBufferDataFrameColumn<double>("Score", [new(2, [1, 2]), new(2, [1, 2]), new(1, [1]), new(1, [1])]);
        (IDataView Data, string Cause)[] cases =
        [
            (new DataFrame(good["Label"]), "score column 'Score' is not in the data"),
            (new DataFrame(good["Score"], new StringDataFrameColumn("Label", 4)), "label column 'Label' holds String"),
            (Scored(pairs, Tensor3.Random(4, 3, 1, 1)), "'Label' has 2 values a row, but its score column 'Score' has 3"),
            (new DataFrame(good["Label"], ragged), "'Score', row 2"),
            (Scored(pairs, infinite), "'Score', row 2, is infinite"),
            (Scored(pairs, Tensor3.Create(4, 2, 1, (_, _, _) => double.NaN)), "each of the 4"),
            (ml.Data.SkipRows(good, 4), "the data has none"),
        ];
        Assert.All(cases, one => Expect.Refused<ArgumentException>(() => ml.Regression.EvaluateChannels(one.Data), one.Cause));
        Expect.Refused<ArgumentException>(() => ml.Regression.EvaluateChannels(good, ["Label"], ["Score", "Score"]), "one score");
        Expect.Refused<ArgumentException>(() => ml.Regression.EvaluateChannels(good, [], []), "At least one column");
        Assert.Throws<ArgumentNullException>("data", () => ml.Regression.EvaluateChannels(null!));
    }

    private static DataFrame Scored(Tensor3 labels, Tensor3 scores) =>
        new(labels.ToDataFrameColumn("Label"), scores.ToDataFrameColumn("Score"));
}
