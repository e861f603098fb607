using FsCheck;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace TensorKaczmarz.Tests.Properties;

public sealed class LaggedFilterProperties
{
    [Seeded(MaxTest = 40)]
    public void The_weights_are_those_of_least_squares_on_the_lagged_rows_of_each_group(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int past = random.Next(6);
        int future = random.Next(4);
        double ridge = random.Next(2) * 10 * random.NextDouble();
        FirRecording[] groups = Groups(random, random.Next(1, 5), missingShare: random.Next(2) * 0.2);
        var options = new LaggedFilterOptions { Past = past, Future = future, Ridge = ridge, GroupColumnName = "group" };

        LaggedFilterTransformer model = groups[0].Estimator(options).Fit(FirRecording.Joined(groups));
        (Tensor3 expected, int rows) = LeastSquares(groups, past, future, ridge);
        Expect.Close(expected, model.Coefficients, 1e-9);
        Assert.Equal((rows, groups.Sum(group => group.Rows) - rows), (model.RowsUsed, model.RowsSkipped));
    }

    [Seeded(MaxTest = 15)]
    public void Saved_statistics_merge_in_any_order_into_those_of_one_pass(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        FirRecording[] shards = Groups(random, 3, missingShare: random.Next(2) * 0.2);
        LaggedFilterEstimator estimator = shards[0].Estimator(new() { Past = random.Next(6), Future = random.Next(4) });
        LaggedFilterTransformer whole = estimator.Fit(estimator.Gather(shards.Select(shard => ("", (IDataView)shard.Frame))));

        LaggedStatistics[] parts = [.. shards.Select(shard => Reloaded(estimator.Gather(shard.Frame)))];
        random.Shuffle(parts);
        LaggedFilterTransformer merged = estimator.Fit(parts[0].Merge(parts[1].Merge(parts[2])));
        Expect.Close(whole.Coefficients, merged.Coefficients, 1e-11);
        IDataView first = shards[0].Frame;
        Expect.Close(whole.Transform(first).ToTensor("out0"), merged.Transform(first).ToTensor("out0"), 1e-10);
        Expect.Close(whole.Targets[0].Error, merged.Targets[0].Error, 1e-9);
    }

    [Seeded(MaxTest = 15)]
    public void Statistics_that_reach_further_merge_with_shorter_ones(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        FirRecording[] shards = [new(random.Next(150, 250), random.Next()), new(random.Next(400, 900), random.Next())];
        for (int row = 0; row < shards[1].Rows; row += random.Next(1, 20))
        {
            shards[1].Y[0][row] = double.NaN;
        }

        LaggedFilterEstimator estimator = shards[0].Estimator();
        LaggedFilterTransformer model = estimator.Fit(estimator.Gather(shards[0].Frame).Merge(estimator.Gather(shards[1].Frame)));
        Expect.Close(shards[0].Taps, model.Coefficients, 1e-9);
    }

    [Seeded(MaxTest = 30)]
    public void Live_output_is_that_of_Transform_however_the_rows_are_split(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        FirRecording train = Groups(random, 1, missingShare: 0)[0];
        LaggedFilterTransformer model = train.Fit(new() { Past = random.Next(12), Future = random.Next(8) });
        LiveFilter live = model.StartLive();
        Assert.Equal(model.Future, live.Delay);

        // The second recording shows that the first leaves nothing behind.
        foreach (int rows in (int[])[random.Next(1, 12), random.Next(1, 200)])
        {
            var test = new FirRecording(rows, random.Next(), train.X.Length, train.Y.Length);
            test.X[0][random.Next(rows)] = double.NaN;
            IDataView expected = model.Transform(test.Frame);
            double[] actual = RunInBlocks(live, test, random);
            foreach ((int output, string name) in test.Outputs.Index())
            {
                Assert.Equal(expected.GetColumn<double>(name), actual.Where((_, at) => at % live.Outputs == output));
            }

            Assert.Equal(live.Outputs, actual.Count(double.IsNaN));
        }
    }

    [Seeded(MaxTest = 15)]
    public void No_result_depends_on_a_unit_an_offset_or_another_target(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        var plain = new FirRecording(300, seed.Item, inputs: 3, outputs: 2, noise: 2);
        var moved = new FirRecording(300, seed.Item, inputs: 3, outputs: 2, noise: 2);
        double Unit() => Math.Pow(10, random.Next(-60, 60));
        Array.ForEach(moved.X, input => FirRecording.Shift(input, 1e3 * random.NextDouble(), Unit()));
        double unit = Unit();
        FirRecording.Shift(moved.Y[0], 0, unit);
        moved.Y[1] = [.. moved.Y[1].Select(_ => 1e9 * random.NextDouble())];

        Tensor3 expected = plain.Fit().Transform(plain.Frame).ToTensor("out0");
        Tensor3 actual = 1 / unit * moved.Fit().Transform(moved.Frame).ToTensor("out0");

        // The rows that are guessed beyond the ends follow the longest filter of all.
        Expect.Close(expected[30..^30, .., ..], actual[30..^30, .., ..], 1e-8);
    }

    private static FirRecording[] Groups(Random random, int count, double missingShare)
    {
        int inputs = random.Next(1, 4);
        int outputs = random.Next(1, 3);
        FirRecording Make()
        {
            // Some are longer than the pieces in which rows are read.
            int rows = random.Next(12) == 0 ? random.Next(8000, 9000) : random.Next(90, 300);
            var recording = new FirRecording(rows, random.Next(), inputs, outputs, noise: 0.5);
            Array.ForEach([.. recording.X, .. recording.Y], channel => FirRecording.Shift(channel, 100 * random.NextDouble()));
            recording.Y[0] = [.. recording.Y[0].Select(value => random.NextDouble() < missingShare ? double.NaN : value)];
            return recording;
        }

        return [.. Enumerable.Range(0, count).Select(_ => Make())];
    }

    private static (Tensor3 Weights, int Rows) LeastSquares(FirRecording[] groups, int past, int future, double ridge)
    {
        int taps = past + future + 1;
        int unknowns = groups[0].X.Length * taps;
        Matrix<double> Centred(FirRecording group)
        {
            IEnumerable<double> Lags(double[] x, int t) => Enumerable.Range(0, taps).Select(k => x[t + future - k]);
            double[] Row(int t) => [.. group.X.SelectMany(x => Lags(x, t)), .. group.Y.Select(y => y[t])];
            IEnumerable<double[]> rows = Enumerable.Range(past, group.Rows - taps + 1).Select(Row);
            Matrix<double> known = Matrix<double>.Build.DenseOfRowArrays(rows.Where(row => row.All(double.IsFinite)));
            Vector<double> means = known.ColumnSums() / known.RowCount;
            return known.MapIndexed((_, column, value) => value - means[column]);
        }

        Matrix<double> all = groups.Select(Centred).Aggregate((above, below) => above.Stack(below));
        Matrix<double> damped = all.Stack(Matrix<double>.Build.DenseDiagonal(unknowns, all.ColumnCount, Math.Sqrt(ridge)));
        Matrix<double> targets = damped.SubMatrix(0, damped.RowCount, unknowns, all.ColumnCount - unknowns);
        Matrix<double> solved = damped.SubMatrix(0, damped.RowCount, 0, unknowns).QR().Solve(targets);
        return (Tensor3.Create(unknowns / taps, solved.ColumnCount, taps, (i, j, k) => solved[(i * taps) + k, j]), all.RowCount);
    }

    private static double[] RunInBlocks(LiveFilter live, FirRecording recording, Random random)
    {
        double[] rows = [.. Enumerable.Range(0, recording.Rows).SelectMany(t => recording.X.Select(x => x[t]))];
        var outputs = new double[recording.Rows * live.Outputs];
        int written = 0;
        for (int given = 0; given < recording.Rows;)
        {
            int count = Math.Min(random.Next(20), recording.Rows - given);
            written += live.Push(rows.AsSpan(given * live.Inputs, count * live.Inputs), outputs.AsSpan(written * live.Outputs));
            given += count;
            Assert.Equal(Math.Max(0, given - live.Delay), written);
        }

        Assert.Equal(recording.Rows - written, live.Flush(outputs.AsSpan(written * live.Outputs)));
        return outputs;
    }

    private static LaggedStatistics Reloaded(LaggedStatistics statistics)
    {
        using var stream = new MemoryStream();
        statistics.Save(stream);
        stream.Position = 0;
        return LaggedStatistics.Load(stream);
    }
}
